"""How often each move is made, how large it is, and what a breach costs at first."""

import numpy as np

from lrpdsl.backends.search.kernels.moves import random_move
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.snapshot import EXCESSES
from lrpdsl.problem import RoutedSupply, ShuttledSupply
from lrpdsl.runtime.compiled.structs import Instance

BLINK = 0.01
LIGHTEST = 0.02  # times the usual penalty


def move_odds(layout: Layout, depots_free: bool) -> np.ndarray:
    """The cumulative chance of each move. One that the model has no use for gets none."""
    model, count = layout.model, len(layout.customers)
    # In a small problem these few choices are most of the plan.
    rare = max(0.015, 0.5 / count)
    odds = np.zeros(len(random_move.MOVES))
    odds[random_move.DROP_ROUTE] = rare
    odds[random_move.ADD_ROUTE] = rare
    odds[random_move.MOVE_ROUTE] = 2 * rare
    odds[random_move.TAILS] = 4 * rare
    odds[random_move.TYPE] = 2 * rare * (len(model.vehicles) > 1)
    odds[random_move.CALL] = rare * bool(model.stations) * min(2, 20 / count)
    odds[random_move.RELOAD] = 3 * rare * bool(model.reload)
    shuttles = isinstance(model.supply, ShuttledSupply) and len(model.plants) > 1
    opened = model.places.opening_cost
    odds[random_move.WAYPOINT] = rare * (bool(model.facilities) or opened[model.stations].any())
    odds[random_move.SUPPLY] = rare * (
        isinstance(model.supply, RoutedSupply) or opened[model.plants].any() or shuttles
    )
    if depots_free and (len(layout.usable_depots) > 1 or layout.may_go_unserved.any()):
        # In a larger problem one move cannot mend so many routes, and other stages choose depots.
        odds[random_move.DEPOTS] = min(0.2, 10 / count**2 + 0.0005)
    odds[random_move.STRINGS] = max(1 - odds.sum(), 0.5)
    cumulative = np.cumsum(odds)
    return np.asarray(cumulative / cumulative[-1])


def tune(state: Instance, layout: Layout) -> None:
    count, unit = len(layout.customers), layout.unit
    demand = layout.places["demand"][layout.customers].mean() or 1.0
    state.part("tuning").set(
        rejoining_share=0.0 if layout.model.reload else 0.7,
        mendable=3 * demand,
        windows=layout.has_windows,
        long_route=30 if count <= 1000 else 14,
        usual_blink=BLINK,
        exploring_share=min(0.3, 2 / count),
        mending_share=min(0.3, count / 3000),
        mean_removed=min(8.0, max(count / 2, 2)),
        longest_string=8.0,
    )
    demand = layout.places["demand"][layout.customers].mean() or 1.0
    state.part("usual_weights").set(
        load=10 * unit / demand,
        depot=3 * unit / demand,
        time=3 * unit / layout.step_time,
        count=10 * unit + layout.vehicles["fixed_cost"].max(),
        rule=3 * unit,
        row=3 * unit,
    )
    usual = state.fields["usual_weights"]
    state.set(weights=usual)
    state.part("least_weights").set(**{kind: LIGHTEST * usual[kind] for kind in EXCESSES})

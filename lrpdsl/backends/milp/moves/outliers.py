"""Keeping a number such as 1e9, which stands for "never", away from the solver.

No cost is negative but for the depots'. So a plan in which one part costs more than a ceiling
costs more than `least_cost` plus that ceiling, and a cheaper best plan among the rest is optimal.
"""

import math

import numpy as np
from attrs import evolve

from lrpdsl.backends.milp.moves.selection import Selection
from lrpdsl.ir import Facts, Horizon, Model, PiecewiseCost, Sites
from lrpdsl.problem import Floats
from lrpdsl.problem.tolerances import typical

HEADROOM = 64  # of the first ceiling, over a rough cost of the routes
WIDE = 2.0**20  # a range of a quantity, in a model whose usual steps are below 2**13


def usual_ceiling(selection: Selection) -> float:
    model, moves = selection.model, selection.moves
    cheapest = np.full(model.node_count, math.inf)
    np.minimum.at(cheapest, moves.end, moves.cost + model.clock.rate[moves.vehicle] * moves.time)
    return HEADROOM * len(model.customers) * max(1.0, typical(cheapest))


def stands_out(selection: Selection) -> bool:
    moves, sites, skips = selection.moves, selection.model.sites, selection.model.places.skip_cost
    costs = np.r_[moves.cost, skips[skips < math.inf], sites.closed_cost - sites.open_cost]
    ranges = [np.ptp(np.r_[each.lower, each.upper, 0.0]) for each in selection.budgets]
    return bool(costs.max() > max(WIDE, usual_ceiling(selection)) or max(ranges) > WIDE)


def least_paid(sites: Sites | Horizon) -> Floats:
    either = np.minimum(sites.open_cost, sites.closed_cost)
    paid = np.where(sites.must_open, sites.open_cost, either)
    return np.where(sites.may_open, paid, sites.closed_cost)


def least_cost(facts: Facts) -> float:
    """What every plan pays for its depots and vehicles."""
    sites, vehicles = facts.model.sites, facts.model.vehicles
    paid = least_paid(sites)
    if not (facts.required.any() and facts.usable_depots.any()):
        return float(paid.sum())
    routes = max(1, facts.fewest(facts.largest_vehicle) * facts.single_trips)
    first_depot = (sites.open_cost - paid)[facts.usable_depots].min()
    return float(paid.sum() + first_depot + routes * vehicles.fixed_cost.min())


def under(model: Model, ceiling: float) -> Model:
    """The model with limits that only a plan with a dearer part breaks."""
    clock, sites, skips = model.clock, model.sites, model.places.skip_cost
    wages = PiecewiseCost.single(0.0, 0.0, clock.rate)
    longest = [clock.longest, _affordable(wages, ceiling), _affordable(clock.surcharge, ceiling)]
    closes = np.minimum(clock.closes, _affordable(clock.lateness, ceiling))
    stays = sites.may_open & (sites.closed_cost - sites.open_cost > ceiling)
    model = model.amend("clock", longest=np.min(longest, axis=0), closes=closes)
    model = model.amend("places", skip_cost=np.where(skips > ceiling, math.inf, skips))
    return evolve(
        model.amend("sites", must_open=sites.must_open | stays),
        resources=tuple(
            evolve(each, limit=np.minimum(each.limit, _affordable(each.cost, ceiling)))
            if each.cost
            else each
            for each in model.resources
        ),
        rows=tuple(
            evolve(row, upper=min(row.upper, *_affordable(row.cost, ceiling))) if row.cost else row
            for row in model.rows
        ),
    )


def _affordable(cost: PiecewiseCost, ceiling: float) -> Floats:
    """By owner, an amount beyond which it pays more than the ceiling."""
    most = np.full(len(cost.thresholds), math.inf)
    for owner in np.flatnonzero(cost.charged).tolist():
        kinks = cost.kinks(owner)
        if (slope := sum(kink.slope for kink in kinks)) > 0:
            most[owner] = np.ceil(kinks[-1].threshold + ceiling / slope)
    return most

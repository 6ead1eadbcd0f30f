"""Moving the clock's zero to where the work is, so that no solver meets a Unix time."""

import numpy as np
from attrs import evolve

from lrpdsl.ir import Model
from lrpdsl.passes.rewrite import Rewrite
from lrpdsl.problem import Floats

# Nearer to its zero than this many tolerances, a clock is left as the spec has it.
NEAR = 1e11
CELLS_AT_ONCE = 1_000_000


def shift_clock(model: Model) -> Rewrite[Model]:
    clock = model.clock
    if max(clock.opens.max(), clock.shift_opens.max()) <= NEAR * clock.tolerance:
        return Rewrite(model)
    origin = max(clock.opens[model.depots].min(), clock.shift_opens.min())
    # Rules in Python see the departure, so for them it must stay the earliest.
    if not model.opaque:
        origin = max(origin, np.floor(_last_free_departure(model)))
    model = model.amend(
        "clock",
        opens=(clock.opens - origin).clip(0),
        closes=clock.closes - origin,
        gaps=None if clock.gaps is None else clock.gaps - origin,
        lateness=evolve(clock.lateness, thresholds=clock.lateness.thresholds - origin),
        shift_opens=(clock.shift_opens - origin).clip(0),
        shift_closes=clock.shift_closes - origin,
    )
    return Rewrite(model.amend("frame", origin=model.frame.origin + origin * model.frame.time))


def _last_free_departure(model: Model) -> float:
    """A route that leaves by now is done before anything closes, unless it waits for an opening.

    So leaving no earlier loses nothing.
    """
    clock = model.clock
    closings = np.r_[clock.closes, clock.shift_closes, clock.lateness.thresholds[:, 0]]
    closings = np.append(closings, () if clock.gaps is None else clock.gaps)
    first_closing = min(closings.min(), max(clock.opens.max(), clock.shift_opens.max()))
    return float(first_closing - min(most_work(model), clock.longest.max()))


def _longest_leg(model: Model) -> Floats:
    """The greatest distance and the greatest time, of those that are not forbidden."""
    if model.travel.slack is not None:
        return np.array(model.travel.longest())
    nodes, longest = np.arange(model.routed_count), np.zeros(2)
    for origins in np.array_split(nodes[:, None], len(nodes) ** 2 // CELLS_AT_ONCE + 1):
        for way in model.travel.ways or [model.travel]:
            arcs = np.array(way.arcs(0, origins, nodes))
            longest = np.maximum(longest, arcs.max((1, 2), where=np.isfinite(arcs), initial=0.0))
    return longest


def most_work(model: Model) -> float:
    """No route drives and dwells for longer."""
    (distance, time), speeds = _longest_leg(model), model.vehicles.speed
    longest = np.where(speeds < np.inf, distance / speeds, time).max()
    visits = model.places.most_visits[model.customers].sum()
    legs = (1 + bool(model.reload)) * (1 + bool(model.stations)) * (visits + 1)
    if model.clock.break_after is not None and model.clock.break_time is not None:
        longest *= 1 + (model.clock.break_time / model.clock.break_after).max()
    return float(legs * (longest + model.clock.dwell.max()))

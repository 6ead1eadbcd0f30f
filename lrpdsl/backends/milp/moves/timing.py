"""The clock's two budgets: the time since departure, and the start of service."""

import math
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.milp.moves.budgets import Budget, propagate
from lrpdsl.backends.milp.moves.effects import ROUNDING, Effect, Fold, grace
from lrpdsl.backends.milp.moves.listing import Moves, legs
from lrpdsl.ir import Clock, Facts, Model
from lrpdsl.problem import Floats

UNSEEN_COST = 5e-5


class Timing(NamedTuple):
    busy: Budget  # the time since departure, without waiting
    starts: Budget  # without windows the same, as every route leaves at 0 and never waits


def last_opening(clock: Clock) -> float:
    """No route gains by leaving later."""
    return float(np.r_[clock.opens, clock.shift_opens, _gap_ends(clock)].max())


def _gap_ends(clock: Clock) -> Floats:
    return np.zeros(0) if clock.gaps is None else clock.gaps[np.isfinite(clock.gaps)]


def moments(clock: Clock) -> Floats:
    """In order, those at which something opens, closes or is due."""
    shifts, due = (clock.shift_opens, clock.shift_closes), clock.lateness.thresholds[:, 0]
    found = np.unique(np.r_[0.0, clock.opens, clock.closes, *shifts, due, _gap_ends(clock)])
    return np.asarray(found[np.isfinite(found)])


def longest_span(clock: Clock) -> float:
    """The longest stretch of time that any limit or cost tells from a longer one."""
    growing = clock.lateness.slopes.any(axis=1)
    priced = clock.closes[growing] - clock.lateness.thresholds[growing, 0]
    limits = np.append(clock.longest, () if clock.longest_rides is None else clock.longest_rides)
    return float(np.r_[0.0, priced, clock.longest[clock.is_paid], limits[limits < math.inf]].max())


def timing(facts: Facts, moves: Moves, *, true_times: bool) -> Timing:
    """Without `true_times`, a move that ends after all that matters may be made shorter."""
    model, clock = facts.model, facts.model.clock
    time = moves.time if true_times else np.minimum(moves.time, _end_of_interest(clock))
    rides = () if clock.longest_rides is None else clock.longest_rides
    limits = clock.closes, clock.shift_closes, clock.longest, rides, _gap_ends(clock)
    thresholds = clock.lateness.thresholds, clock.surcharge.thresholds
    forgiven = grace(time, clock.dwell, clock.opens, clock.shift_opens, *limits, *thresholds)
    limit = np.minimum(clock.longest[moves.vehicle] - time, _ride_limits(model, moves))
    if clock.longest_rides is not None:
        forgiven = forgiven or grace(limit)
    if clock.has_windows and clock.is_paid.any():
        # The solver would use the grace to leave later, which must not show in the wages.
        rate = (clock.rate + clock.surcharge.slopes.clip(0).sum(axis=1)).max()
        forgiven /= max(1.0, forgiven * rate * len(model.customers) / UNSEEN_COST)
    folded = Fold(Effect(time, np.full(len(moves), -math.inf)), limit + forgiven, [], forgiven)
    busy = propagate(facts, moves, folded, *np.zeros((2, len(moves))))
    if not clock.has_windows:
        return Timing(busy, busy)
    driven = model.vehicles.returns[moves.vehicle] | ~moves.homeward
    closes = np.where(driven, clock.closes[moves.end], math.inf)
    effect = Effect(time, np.where(moves.homeward, -math.inf, clock.opens[moves.end]))
    limit = effect.before(np.minimum(closes, clock.shift_closes[moves.vehicle]) + forgiven)
    latest = np.full(len(moves), last_opening(clock))
    folded = Fold(effect, np.minimum(limit, latest + busy.allowed), [], forgiven)
    first = np.maximum(clock.opens[moves.origin], clock.shift_opens[moves.vehicle])

    def when_open(times: Floats) -> Floats:
        for closes, opens in () if clock.gaps is None else clock.gaps.transpose(1, 2, 0):
            is_shut = times > closes[moves.end] + forgiven + ROUNDING
            times = np.where(is_shut, np.maximum(times, opens[moves.end]), times)
        return times

    return Timing(busy, propagate(facts, moves, folded, first, latest, when_open))


def _ride_limits(model: Model, moves: Moves) -> Floats:
    """By move, the most time since departure at its origin, for the stops from there on."""
    clock = model.clock
    if (rides := clock.longest_rides) is None:
        return np.full(len(moves), math.inf)
    limit = np.where(moves.departs, math.inf, rides[moves.kind, moves.origin])
    spent = clock.dwell[moves.origin] * ~moves.departs
    for number, leg in enumerate(legs(model, moves)):
        spent[leg.moves] += leg.time + moves.resting[leg.moves, number : number + 1].sum(axis=1)
        ride = np.where(leg.stops, rides[moves.kind[leg.moves], leg.end], math.inf)
        limit[leg.moves] = np.minimum(limit[leg.moves], ride - spent[leg.moves])
        spent[leg.moves] += clock.dwell[leg.end]
    return limit


def _end_of_interest(clock: Clock) -> float:
    """A time after which every limit is broken and no cost grows any more."""
    return float(np.ceil(max(moments(clock)[-1], last_opening(clock) + longest_span(clock)))) + 1

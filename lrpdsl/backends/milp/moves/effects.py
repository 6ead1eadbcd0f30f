"""What a move does to a track: all its legs and stops, folded into one step."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lrpdsl.backends.milp.moves.listing import Moves, legs
from lrpdsl.ir import Model, Steps, Track
from lrpdsl.problem import TOLERANCE, Floats, Integers

ROUNDING = 0.04 * TOLERANCE  # what floating point may add to a sum
GRACE = 0.95 * TOLERANCE


class Effect(NamedTuple):
    """By move, `x` at its origin becomes `max(x + adds, floor)`. A reset adds minus infinity."""

    adds: Floats
    floor: Floats

    @np.errstate(invalid="ignore")
    def after(self, values: Floats) -> Floats:
        return np.asarray(np.fmax(values + self.adds, self.floor))

    @np.errstate(invalid="ignore")
    def before(self, limits: Floats) -> Floats:
        """The most at the origin that stays within the limits."""
        return np.where(self.floor > limits + ROUNDING, -math.inf, limits - self.adds)


class Fold(NamedTuple):
    effect: Effect
    limit: Floats  # on the value at the origin
    prices: list[tuple[Floats, Effect]]  # rates, each with the amount that it is paid for
    grace: float


def grace(*amounts: ArrayLike) -> float:
    """What to add to a limit on sums of `amounts`, for the language's tolerance.

    Sums of round numbers cannot fall within the tolerance of a limit, and round coefficients
    give the solver stronger cuts.
    """
    numbers = np.concatenate([np.ravel(each) for each in amounts])
    multiples = (numbers[np.isfinite(numbers)] * parts for parts in (1e6, 2.0**20))
    is_round = any((np.abs(each - np.round(each)) < 1e-4).all() for each in multiples)
    return 0.0 if is_round else GRACE


def fold(model: Model, moves: Moves, track: Track) -> Fold:
    count, prices = len(moves), []
    effect = adds, floor = Effect(np.zeros(count), np.full(count, -math.inf))
    limit, forgiven = np.full(count, math.inf), grace(track.start)
    for _, step, distance in _steps(model, moves, track):
        forgiven = forgiven or grace(_added(step, distance), step["floor"], step["limit"])
    for rows, step, distance in _steps(model, moves, track):
        keeps, added = step["keeps"] > 0, _added(step, distance)
        adds[rows] = np.where(keeps, adds[rows] + added, -math.inf)
        floor[rows] = np.maximum(np.where(keeps, floor[rows], 0.0) + added, step["floor"])
        so_far = Effect(adds[rows], floor[rows])
        limit[rows] = np.minimum(limit[rows], so_far.before(step["limit"] + forgiven))
        rate, free = np.zeros((2, count))
        rate[rows], free[rows] = step["price"] + step["price_per_distance"] * distance, step["free"]
        if rate.any():
            prices.append((rate, Effect(adds - free, np.maximum(floor - free, 0.0))))
    return Fold(effect, limit, prices, forgiven)


def summed(model: Model, moves: Moves, track: Track | None) -> Floats:
    """By move, its share of a track that only adds up."""
    if track is None:
        return np.zeros(len(moves))
    shares = track.start[moves.kind] * moves.departs
    for rows, step, distance in _steps(model, moves, track):
        shares[rows] += _added(step, distance)
    return np.asarray(shares)


def _added(step: Steps, distance: Floats | float) -> Floats:
    return np.asarray(step["adds"] + step["per_distance"] * distance)


def _steps(
    model: Model, moves: Moves, track: Track
) -> Iterator[tuple[Integers, Steps, Floats | float]]:
    """A customer's stop belongs to the move that reaches it."""
    for leg in legs(model, moves):
        kinds = moves.kind[leg.moves]
        yield leg.moves, track.leg(kinds, leg.origin, leg.end), leg.distance
        yield leg.moves[leg.stops], track.stops[kinds[leg.stops], leg.end[leg.stops]], 0.0

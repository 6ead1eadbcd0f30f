"""The range that a quantity can have on each move, by propagating intervals along the moves."""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen

from lrpdsl.backends.milp.moves.effects import ROUNDING, Effect, Fold, fold, grace
from lrpdsl.backends.milp.moves.listing import Moves
from lrpdsl.backends.milp.moves.shares import least_shares
from lrpdsl.ir import Facts, Mask, Resource
from lrpdsl.problem import TOLERANCE, Floats

TIGHTENINGS = 6


@frozen(eq=False)
class Budget:
    """By move, the quantity at its origin."""

    fold: Fold
    lower: Floats
    reached: Floats  # no way there brings more
    allowed: Floats  # with more, no way on keeps the limits

    @property
    def effect(self) -> Effect:
        return self.fold.effect

    @property
    def upper(self) -> Floats:
        return np.maximum(self.lower, np.minimum(self.reached, self.allowed))

    @property
    def possible(self) -> Mask:
        return _fits(self.lower, self.allowed)

    @property
    def binds(self) -> bool:
        """Whether some chain of possible moves may break a limit."""
        return bool((self.reached > self.allowed + ROUNDING).any())


def _fits(lower: Floats, allowed: Floats) -> Mask:
    return np.asarray(np.isfinite(lower) & (lower <= allowed + ROUNDING))


def propagate(
    facts: Facts,
    moves: Moves,
    folded: Fold,
    first: Floats,
    last: Floats,
    lifted: Callable[[Floats], Floats] = np.asarray,
) -> Budget:
    """A route begins with a value between its first move's `first` and `last`.

    At a move's end it is `lifted`, which keeps the order of values and lifts none above `last`.
    """
    model, effect = facts.model, folded.effect
    here, there = (moves.kind * model.node_count + nodes for nodes in (moves.origin, moves.end))
    slots, longest = (model.kinds.max() + 1) * model.node_count, len(model.customers) + 1

    def greatest(values: Floats, at: np.ndarray) -> Floats:
        by_slot = np.full(slots, -math.inf)
        np.maximum.at(by_slot, at, values)
        return by_slot

    def back(allowed: Floats) -> Floats:
        onward = np.where(moves.homeward, math.inf, greatest(allowed, here)[there])
        return np.minimum(folded.limit, effect.before(onward))

    def forth(lower: Floats) -> Floats:
        arriving = np.where(_fits(lower, allowed), lifted(effect.after(lower)), math.inf)
        return np.where(moves.departs, first, -greatest(-arriving, there)[here])

    def tighten(reached: Floats) -> Floats:
        arriving = lifted(effect.after(np.minimum(reached, allowed)))
        return np.where(moves.departs, last, np.minimum(reached, greatest(arriving, there)[here]))

    # No route has more moves than `longest`, so even a loop that gains ends the rounds.
    allowed = _settled(back, np.full(len(moves), -math.inf), longest)
    lower = _settled(forth, np.full(len(moves), math.inf), longest)
    base = np.r_[last[moves.departs], effect.floor[~moves.homeward]].max(initial=-math.inf)
    most = base + _most_gained(facts, moves, effect.adds)
    reached = _settled(tighten, np.where(moves.departs, last, most), TIGHTENINGS)
    return Budget(folded, lower, reached, allowed)


def _settled(improve: Callable[[Floats], Floats], values: Floats, rounds: int) -> Floats:
    for _ in range(rounds):
        earlier, values = values, improve(values)
        if np.array_equal(earlier, values):
            break
    return values


def _most_gained(facts: Facts, moves: Moves, adds: Floats) -> float:
    """No route's `adds` up to a customer sum to more."""
    model, gains = facts.model, np.zeros(facts.model.node_count)
    np.maximum.at(gains, moves.end, adds)
    least = facts.demand * least_shares(model)[model.customers]
    fitting = np.cumsum(np.sort(least)) <= facts.largest_vehicle + 2 * TOLERANCE
    visits = int(fitting.sum()) if facts.single_trips else len(model.customers)
    return float(np.sort(gains[model.customers])[::-1][:visits].sum())


def _saturated(folded: Fold, start: Floats) -> Effect:
    """If a track falls only by resets, any value above all its limits is as good as another."""
    adds, floor = folded.effect
    if (adds[np.isfinite(adds)] < 0).any():
        return folded.effect
    least = np.r_[start, floor[np.isinf(adds)]].min(initial=0.0)
    above = np.ceil(folded.limit[np.isfinite(folded.limit)].max(initial=0.0)) + 1
    return Effect(np.minimum(adds, above - np.floor(least)), np.minimum(floor, above))


def resource_budgets(facts: Facts, moves: Moves, resource: Resource) -> list[Budget]:
    """By track. At a route's end, each may have what the others' least leaves of the limit."""
    folds = [fold(facts.model, moves, track) for track in resource.tracks]
    thresholds = resource.cost.thresholds if resource.cost else ()
    forgiven = max(grace(resource.limit, thresholds), *(each.grace for each in folds))

    def within(number: int, limits: Floats) -> Budget:
        own, start = folds[number], resource.tracks[number].start[moves.kind]
        at_end = own.effect.before(np.where(moves.homeward, limits + forgiven, math.inf))
        limited = own._replace(limit=np.minimum(own.limit, at_end), grace=forgiven)
        if len(folds) == 1 and not (resource.cost or own.prices):
            limited = limited._replace(effect=_saturated(limited, start))
        return propagate(facts, moves, limited, start, start)

    least = np.zeros((len(folds), len(moves)))
    for number in range(len(folds)) if len(folds) > 1 else ():
        alone = within(number, np.full(len(moves), math.inf))
        least[number] = np.where(alone.possible, alone.effect.after(alone.lower), 0.0)
    others = (np.delete(least, number, axis=0).sum(axis=0) for number in range(len(folds)))
    return [within(number, resource.limit[moves.kind] - rest) for number, rest in enumerate(others)]

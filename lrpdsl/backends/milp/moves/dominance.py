"""Calls at stations that a best plan can do without."""

import math

import numpy as np

from lrpdsl.backends.milp.moves.budgets import Budget
from lrpdsl.backends.milp.moves.effects import summed
from lrpdsl.backends.milp.moves.listing import Moves
from lrpdsl.backends.milp.moves.timing import Timing
from lrpdsl.ir import Mask, Model
from lrpdsl.problem import Floats


def needless_calls(
    model: Model, moves: Moves, timing: Timing, resources: list[list[Budget]]
) -> Mask:
    """By move, whether another, which differs only in its stations, is in no way worse."""
    marks = _marks(model, moves, timing, [budget for each in resources for budget in each])
    alike = np.c_[moves.kind, moves.origin, moves.via, moves.end]
    calls = moves.places[:, [1, 3]]
    is_free = (calls < 0) | (model.places.opening_cost[calls] == 0)
    # In this order a move comes after all that beat it, and of equals the first is kept.
    order = np.lexsort([(calls >= 0).sum(axis=1), *marks.T, *alike.T])
    needless = np.zeros(len(moves), bool)
    for gap in range(1, len(moves)):
        better, worse = order[:-gap], order[gap:]
        if not (paired := (alike[better] == alike[worse]).all(axis=1)).any():
            break
        better, worse = better[paired], worse[paired]
        opened = (calls[better, :, None] == calls[worse, None, :]).any(axis=2) | is_free[better]
        needless[worse] |= opened.all(axis=1) & (marks[better] <= marks[worse]).all(axis=1)
    return needless


def _marks(model: Model, moves: Moves, timing: Timing, tracks: list[Budget]) -> Floats:
    """By move, numbers of which less is never worse."""
    marks = [moves.cost]
    if model.clock.matters:
        marks += [moves.time, -timing.busy.allowed]
    if model.clock.break_after is not None:
        # Less driving may put a break off to a worse moment.
        least, most, change = moves.stint.T
        marks += [least, -most, change, -change]
    for budget in tracks:
        # Between the two ends of its range, an effect has no freedom.
        ends = budget.lower, budget.reached
        marks += [-budget.upper, *map(budget.effect.after, ends)]
        for rate, amount in budget.fold.prices:
            marks += [rate, *(np.where(rate > 0, amount.after(end), 0.0) for end in ends)]
    for row in model.other_rows:
        driven = summed(model, moves, row.driven)
        marks += [driven, -driven] if row.lower > -math.inf else [driven]
    return np.stack(marks, axis=1)

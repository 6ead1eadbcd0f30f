"""Breaks, as a copy of each move for each number of them that may fall on it.

So every move has one time. Which copy a route takes follows from its stint: the driving time at
the move's origin, less `break_after` for each break so far.
"""

import math

import numpy as np
from attrs import evolve

from lrpdsl.backends.milp.moves.budgets import Budget, propagate
from lrpdsl.backends.milp.moves.effects import GRACE, ROUNDING, Effect, Fold
from lrpdsl.backends.milp.moves.listing import Moves, legs
from lrpdsl.ir import Facts, Mask, Model
from lrpdsl.problem import TOLERANCE, Floats, LeftOutError

SHORTEST_STINT = 1000 * TOLERANCE


def with_breaks(model: Model, moves: Moves) -> Moves:
    clock = model.clock
    if clock.break_after is None or clock.break_time is None:
        return moves
    if clock.break_after.min() < SHORTEST_STINT:
        raise LeftOutError("the breaks are too close together for a solver to count them")
    rests = np.isfinite(clock.break_after)[moves.vehicle]
    after = np.where(rests, clock.break_after[moves.vehicle], 1.0)
    driven, is_timed = _driving(model, moves)
    driven *= rests[:, None]
    within, beyond = _margins(np.append(driven, after))
    # By copy: its move, its breaks up to the end of each leg, and the range of its stint.
    rows, counts = np.arange(len(moves)), np.zeros((len(moves), 4))
    least, most = np.zeros(len(moves)), np.where(rests & ~moves.departs, after + within, 0.0)
    for leg in range(4):
        copies = np.repeat(np.arange(len(rows)), np.where(is_timed[rows, leg], 3, 1))
        further = np.arange(len(copies)) - copies.searchsorted(copies)
        rows, counts, least, most = rows[copies], counts[copies], least[copies], most[copies]
        timed, time, stint = is_timed[rows, leg], driven[rows, leg], after[rows]
        count = (np.ceil((time - within - ROUNDING) / stint) - 1).clip(0) + further
        counts[timed, leg:] = count[timed, None]
        least = np.maximum(least, np.where(timed & (count > 0), count * stint + beyond - time, 0))
        most = np.minimum(most, np.where(timed, (count + 1) * stint + within - time, math.inf))
        kept = (least <= most + ROUNDING) & ((time > 0) | (further == 0))
        rows, counts, least, most = rows[kept], counts[kept], least[kept], most[kept]
    moves, change = moves.only(rows), driven[rows, -1] - counts[:, -1] * after[rows]
    resting = np.diff(counts, prepend=0.0) * clock.break_time[moves.vehicle, None]
    time = moves.time + resting.sum(axis=1)
    return evolve(moves, time=time, resting=resting, stint=np.c_[least, most, change])


def _driving(model: Model, moves: Moves) -> tuple[Floats, Mask]:
    """By move and leg, the driving up to its end, and whether the time there matters."""
    drives, is_timed = np.zeros((len(moves), 4)), np.zeros((len(moves), 4), bool)
    is_timed[:, -1] = True
    for number, leg in enumerate(legs(model, moves)):
        drives[leg.moves, number] = leg.time
        if (rides := model.clock.longest_rides) is not None:
            is_timed[leg.moves, number] |= np.isfinite(rides[moves.kind[leg.moves], leg.end])
    return drives.cumsum(axis=1), is_timed


def _margins(times: Floats) -> tuple[float, float]:
    """How far past a multiple driving may go with no break, and must go to have one.

    An early break may be free, during a wait, so the solver must tell the two apart. Round times
    leave a wide gap between them.
    """
    for parts in 1, 10, 60, 600, 6000:
        if (np.abs(times * parts - np.round(times * parts)) < 1e-10 * parts).all():
            return 0.0, 1 / parts
    return GRACE, GRACE


def stint_budgets(facts: Facts, moves: Moves) -> list[Budget]:
    """None without breaks. Unlike a track, a stint has a lower limit too."""
    if facts.model.clock.break_after is None:
        return []
    least, most, change = moves.stint.T
    folded = Fold(Effect(change, np.full(len(moves), -math.inf)), most, [], 0.0)
    budget = propagate(facts, moves, folded, *np.zeros((2, len(moves))))
    allowed = np.where(budget.reached + ROUNDING < least, -math.inf, budget.allowed)
    return [evolve(budget, lower=np.maximum(budget.lower, least), allowed=allowed)]

"""Trying a move: the search prices it, and it stays in the working plan only if it is wanted."""

import math

from lrpdsl.backends.search.kernels.anneal import accept, is_record
from lrpdsl.backends.search.kernels.data.basics import below
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import KEPT, WORKING, State
from lrpdsl.backends.search.kernels.moves.depots import close_idle
from lrpdsl.backends.search.kernels.moves.fleet import refit_touched
from lrpdsl.backends.search.kernels.moves.random_move import settle
from lrpdsl.backends.search.kernels.plans.journal import undo
from lrpdsl.backends.search.kernels.plans.prices import breaks_more, value
from lrpdsl.backends.search.kernels.routes.python_rules import add_plan_rules
from lrpdsl.papers.common.kernels.kinds import TYPE
from lrpdsl.papers.common.kernels.moves import choice_count, make
from lrpdsl.papers.common.kernels.work import Move, Work
from lrpdsl.runtime.compiled import helper, routine


@helper
def weigh(state: State, factor: float) -> None:
    weights, usual = state.weights, state.usual_weights
    weights.load, weights.depot = factor * usual.load, factor * usual.depot
    weights.time, weights.count = factor * usual.time, factor * usual.count
    weights.rule, weights.row = factor * usual.rule, factor * usual.row


@helper
def present(state: State) -> float:
    return value(state, state.totals[KEPT])


@helper
def change_of(state: State) -> float:
    return value(state, state.totals[WORKING]) - present(state)


@helper
def noise(state: State) -> float:
    """A change of value below this is rounding."""
    return 1e-10 * (1 + abs(present(state)))


@routine
def price(state: State) -> None:
    close_idle(state)
    settle(state)
    if state.python.plan_rule_count:
        add_plan_rules(state)


@routine
def attempt(state: State, work: Work, move: Move, bar: float) -> float:
    """What a move adds. Infinite, and undone, unless that is below `bar` or gives a record."""
    work.tried += 1
    move.chance = state.chance
    if not make(state, work, move, bar):
        return math.inf
    state.move.shunned = NONE
    if state.vehicle_count > 1 and move.kind != TYPE:
        refit_touched(state)
    price(state)
    total, kept = state.totals[WORKING], state.totals[KEPT]
    change = change_of(state)
    # Penalties are set for small steps, so an overload could seem to pay for closing a depot.
    reckless = total.open_depots < kept.open_depots and breaks_more(total, kept)
    if (change < bar and not reckless) or is_record(state):
        return change
    undo(state)
    return math.inf


@helper
def draw(state: State, work: Work) -> Move:
    move = work.move
    move.kind = work.kinds[below(state, work.kind_count)]
    move.first = state.depot_count + below(state, state.first_anchor - state.depot_count)
    move.choice = below(state, choice_count(state, work, move.kind))
    return move


@helper
def choose(state: State, work: Work, change: float, allowed: bool) -> None:
    """Undo the move just attempted, and remember it if it is the best so far."""
    if change < math.inf:
        undo(state)
        if allowed and change < work.chosen_change:
            work.chosen, work.chosen_change = work.move, change


@routine
def make_chosen(state: State, work: Work) -> None:
    chance, state.chance = state.chance, work.chosen.chance
    attempt(state, work, work.chosen, math.inf)
    accept(state)
    state.chance = chance

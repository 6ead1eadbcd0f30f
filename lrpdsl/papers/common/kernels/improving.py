"""One step each of descent, annealing and tabu search."""

import math

from lrpdsl.backends.search.kernels.anneal import accept, is_record
from lrpdsl.backends.search.kernels.data.basics import below, uniform
from lrpdsl.backends.search.kernels.data.state import BEST, KEPT, State
from lrpdsl.backends.search.kernels.plans.journal import undo
from lrpdsl.backends.search.kernels.plans.prices import is_feasible
from lrpdsl.papers.common.kernels.kinds import MOVE_ROUTE, SUPPLY, TWO_OPT
from lrpdsl.papers.common.kernels.moves import choice_count
from lrpdsl.papers.common.kernels.runs import follow, reverse_between
from lrpdsl.papers.common.kernels.trials import (
    attempt,
    change_of,
    choose,
    draw,
    make_chosen,
    noise,
    present,
    price,
    weigh,
)
from lrpdsl.papers.common.kernels.work import STIFF, Work
from lrpdsl.runtime.compiled import helper, routine

LIGHTEST = 0.01


@routine
def descend(state: State, work: Work) -> bool:
    """Make one customer's best move of one kind, if it gains. True at the end of the sequence."""
    move, customers = work.move, state.first_anchor - state.depot_count
    move.kind = work.sequence[work.position // customers]
    move.first = state.depot_count + work.position % customers
    bar = work.chosen_change = -noise(state)
    # A route's first customer stands for all of it.
    leads = state.visits[move.first].previous >= state.first_anchor
    if leads or not MOVE_ROUTE <= move.kind <= SUPPLY:
        for choice in range(choice_count(state, work, move.kind)):
            move.choice = choice
            choose(state, work, attempt(state, work, move, work.chosen_change), True)
    if work.chosen_change < bar:
        make_chosen(state, work)
        work.gained = True
    work.position = (work.position + 1) % (work.sequence_count * customers)
    return work.position == 0


@helper
def is_tabu(work: Work) -> bool:
    return work.tabu[work.attribute] > work.clock


@routine
def note_move(state: State, work: Work) -> None:
    """After a move is accepted: forbid its like for a while, and let the penalties oscillate."""
    work.clock += 1
    tenure = work.least_tenure + below(state, work.most_tenure - work.least_tenure + 1)
    work.tabu[work.attribute] = work.clock + tenure
    work.feasible_count += is_feasible(state.totals[KEPT])
    if work.clock % work.window == 0:
        mostly_feasible = 2 * work.feasible_count > work.window
        factor = 1 / work.oscillation if mostly_feasible else work.oscillation
        work.penalty, work.feasible_count = min(max(work.penalty * factor, LIGHTEST), STIFF), 0
        weigh(state, work.penalty)
    if present(state) < work.least - noise(state):
        work.least, work.idle = present(state), 0


@helper
def leeway(state: State, work: Work) -> float:
    return -work.temperature * math.log(1.0 - uniform(state))


@routine
def anneal_within(state: State, work: Work, slot: int) -> None:
    """Anneal one route alone, by 2-opt."""
    anchor, size = state.first_anchor + slot, state.routes[slot].size
    for _ in range(work.within if size > 2 else 0):
        one, _load = follow(state, anchor, below(state, size + 1), anchor)
        other, _load = follow(state, anchor, below(state, size + 1), anchor)
        bar = leeway(state, work)
        work.tried += 1
        if reverse_between(state, work, one, other, bar):
            price(state)
            if change_of(state) < bar:
                accept(state)
            else:
                undo(state)


@routine
def anneal(state: State, work: Work) -> None:
    """Try one random move, and cool after every `length` of them."""
    move = draw(state, work)
    source = state.visits[move.first].route
    if attempt(state, work, move, math.inf if work.shaking else leeway(state, work)) < math.inf:
        if is_tabu(work) and not is_record(state):
            undo(state)
        else:
            accept(state)
            work.shaking = False
            note_move(state, work)
            target = state.visits[move.first].route
            if work.within and move.kind <= TWO_OPT and source != target:
                anneal_within(state, work, source)
                anneal_within(state, work, target)
    work.idle, work.cursor = work.idle + 1, work.cursor + 1
    if work.cursor == work.length:
        work.cursor, work.rounds = 0, work.rounds - 1
        work.temperature *= work.cooling
    work.done = work.rounds == 0 or work.idle >= work.patience


@routine
def tabu(state: State, work: Work) -> None:
    """Try one move of the sample; after its last, make the best that is allowed."""
    if work.polishing:
        weigh(state, STIFF)
        work.polishing = not descend(state, work)
        weigh(state, work.penalty)
        return
    if work.cursor == 0:
        work.chosen_change = math.inf
    change = attempt(state, work, draw(state, work), work.chosen_change)
    if change < math.inf:
        aspires = is_record(state) or present(state) + change < work.least - noise(state)
        # A move that changes nothing, such as turning a route round, would stall the search.
        choose(state, work, change, abs(change) > noise(state) and (aspires or not is_tabu(work)))
    work.cursor = (work.cursor + 1) % work.length
    if work.cursor:
        return
    work.idle, work.rounds, record = work.idle + 1, work.rounds - 1, state.totals[BEST].cost
    if work.chosen_change < math.inf:
        make_chosen(state, work)
        note_move(state, work)
    due = work.rounds % work.polish_every == 0 and is_feasible(state.totals[KEPT])
    if state.totals[BEST].cost < record:
        work.idle, due = 0, True
    work.polishing = due and work.sequence_count > 0
    work.done = work.rounds == 0 or work.idle >= work.patience

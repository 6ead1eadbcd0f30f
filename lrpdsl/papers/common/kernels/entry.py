"""The one entry point to the papers' kernels."""

from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.entry import as_state
from lrpdsl.backends.search.kernels.moves.random_move import reset_move
from lrpdsl.papers.common.kernels import kinds
from lrpdsl.papers.common.kernels.building import (
    append,
    clear_plan,
    complete,
    insert,
    merge,
)
from lrpdsl.papers.common.kernels.genetic import evolve
from lrpdsl.papers.common.kernels.improving import anneal, descend, tabu
from lrpdsl.papers.common.kernels.trials import weigh
from lrpdsl.papers.common.kernels.work import Work
from lrpdsl.runtime.compiled import kernel, routine
from lrpdsl.runtime.compiled.lowering import at_address

as_work = at_address(Work.numba_type)


@routine
def step(state: State, work: Work, method: int) -> None:
    if method == kinds.ANNEAL:
        anneal(state, work)
    elif method == kinds.TABU:
        tabu(state, work)
    elif method == kinds.EVOLVE:
        evolve(state, work)
    elif method == kinds.INSERT:
        insert(state, work)
    elif method == kinds.DESCEND:
        if descend(state, work):
            work.done, work.gained = not work.gained, False
    elif method == kinds.CLEAR:
        clear_plan(state, work)
        work.done = True
    elif method == kinds.COMPLETE:
        complete(state)
        work.done = True
    elif work.cursor == work.order_count:
        work.done = True
    elif method == kinds.MERGE:
        merge(state, work, work.order[work.cursor], work.order[work.cursor + 1])
        work.cursor += 2
    else:
        append(state, work, work.order[work.cursor], method == kinds.SCATTER)
        work.cursor += 1


@kernel
def advance(state_address: int, work_address: int, method: int, until: int) -> None:
    """Take steps until the method is done, or has tried `until` moves in all."""
    state, work = as_state(state_address), as_work(work_address)
    reset_move(state, False)
    state.move.blink = 0.0
    weigh(state, work.penalty)
    while not work.done and work.tried < until and state.python.failed_rule == NONE:
        step(state, work, method)
    # So that the penalties of any two plans can be compared.
    weigh(state, 1.0)

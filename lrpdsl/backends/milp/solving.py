"""A run of the MILP: build it while the solver starts, then trade plans and bounds."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import TYPE_CHECKING

from lrpdsl.backends.milp.cuts import strengthen
from lrpdsl.backends.milp.formulations import Formulation, named
from lrpdsl.backends.milp.plans import read, settings
from lrpdsl.backends.milp.selection import select_moves
from lrpdsl.backends.milp.solvers import start_solver
from lrpdsl.backends.milp.variants.encoding.moves import Moves
from lrpdsl.problem import Floats, LeftOutError, Link, Problem
from lrpdsl.runtime.highs import Assignment

if TYPE_CHECKING:
    from lrpdsl.backends.milp.arrays import Arrays

POLL = 0.02  # seconds
# A plan that is better by less than this is the solver's own, as the verifier priced it.
WORTH_SUGGESTING = 1e-6


def run(
    problem: Problem,
    link: Link,
    *,
    formulation: str = "default",
    solver: str = "highs",
    threads: int = 1,
    seed: int = 0,
) -> None:
    """Solve until there is a proof, or no time."""
    if (seconds := link.remaining()) <= 0:
        return
    chosen = named(formulation)
    moves = select_moves(problem, chosen, seconds)
    with start_solver(solver, threads, seed) as (worker, options):
        arrays = _build_in_time(problem, chosen, moves, link.remaining)
        if arrays is None:
            link.note("the run ended while the model was being built")
            return
        exchange = _Exchange(arrays, link)
        # A paper's formulation is solved as it stands, so that it can be compared.
        with_cuts = (solver, formulation) == ("highs", "default")
        outcome = worker.solve(
            strengthen(arrays, worker, link) if with_cuts else arrays.program,
            link.remaining,
            on_solution=exchange.solution,
            on_bound=link.offer_bound,
            suggest=exchange.suggestion,
            options=options(link.remaining()),
        )
    if outcome.status == "failed":
        if outcome.values is None and outcome.bound == -math.inf:
            raise LeftOutError(outcome.message)
        link.note(f"it stopped early: {outcome.message}")


def _build_in_time(
    problem: Problem, formulation: Formulation, moves: Moves, remaining: Callable[[], float]
) -> "Arrays | None":
    """Build in a thread, which is left to stop at its next checkpoint if the time runs out."""
    built: Future[Arrays] = Future()

    def checkpoint() -> None:
        if remaining() <= 0:
            raise CancelledError

    def task() -> None:
        try:
            from lrpdsl.backends.milp.arrays import Arrays
            from lrpdsl.backends.milp.model import build

            built.set_result(Arrays(build(problem, formulation, moves, checkpoint), checkpoint))
        except BaseException as error:
            built.set_exception(error)

    threading.Thread(target=task, daemon=True, name="lrpdsl-milp-builder").start()
    while remaining() > 0 and not built.done():
        wait([built], POLL)
    try:
        return built.result() if built.done() else None
    except CancelledError:
        return None


class _Exchange:
    """Between the solver's columns and the runner's plans."""

    def __init__(self, arrays: "Arrays", link: Link) -> None:
        self.arrays, self.link = arrays, link
        self.known = math.inf  # the cost of the best plan that the solver has, or was sent

    def solution(self, values: Floats, objective: float) -> None:
        self.known = min(self.known, objective)
        self.link.offer_plan(read(self.arrays.model, self.arrays.reader(values)), objective)

    def suggestion(self) -> Assignment | None:
        incumbent = self.link.incumbent()
        if incumbent is None or incumbent.cost > self.known - WORTH_SUGGESTING:
            return None
        self.known = incumbent.cost
        chosen = settings(self.arrays.model, incumbent.plan)
        return None if chosen is None else self.arrays.assignment(chosen)

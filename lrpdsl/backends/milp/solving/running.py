"""A run of the MILP: build it while the solver starts, then trade plans and bounds."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import TYPE_CHECKING, Any

from lrpdsl.backends.milp.formulation import DEFAULT, Formulation
from lrpdsl.backends.milp.moves.horizon import Selections, select
from lrpdsl.backends.milp.parts import days
from lrpdsl.backends.milp.solving.cuts import strengthen
from lrpdsl.backends.milp.solving.networks import solve_by_network
from lrpdsl.backends.milp.solving.plans import read, settings
from lrpdsl.backends.milp.solving.solvers import start_solver
from lrpdsl.ir import Horizon, Model
from lrpdsl.problem import Floats, LeftOutError, Link
from lrpdsl.runtime.highs import Assignment, Outcome, Program, Worker
from lrpdsl.runtime.highs.worker import EXACT

if TYPE_CHECKING:
    from lrpdsl.backends.milp.solving.arrays import Arrays

POLL = 0.02  # seconds
# A plan that is better by less than this is the solver's own, as the verifier priced it.
WORTH_SUGGESTING = 1e-6
# Beside more than this in a row, ordinary amounts are lost in the solver's tolerances.
WIDEST = 2.0**25
# HiGHS's presolve now and then calls a model infeasible whose limits are met with no room to spare.
SECOND_OPINION = {"presolve": "off", "time_limit": 1.0}
# On many small programs, these take longer than the proofs.
NO_HEURISTICS = {
    f"mip_heuristic_run_{name}": False
    for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
}


def run(
    model: Model | Horizon,
    link: Link,
    *,
    formulation: Formulation = DEFAULT,
    solver: str = "highs",
    threads: int = 1,
    seed: int = 0,
) -> None:
    """Solve until there is a proof, or no time. Under a ceiling, that may take a second round."""
    if (seconds := link.remaining()) <= 0:
        return
    whole = select(model, formulation, seconds)
    ceiling, least = whole.first_ceiling, whole.least_cost
    with start_solver(solver, threads, seed) as (worker, options):
        for _ in range(2):
            part = select(model, formulation, seconds, ceiling) if ceiling < math.inf else whole
            outcome = _solve(part, least + ceiling, link, worker, options, solver)
            if outcome.status in ("stopped", "failed") or outcome.bound <= least + ceiling:
                break
            ceiling = outcome.objective - least + 1
    if outcome.status == "failed":
        if outcome.values is None and outcome.bound == -math.inf:
            raise LeftOutError(outcome.message)
        link.note(f"it stopped early: {outcome.message}")


def _solve(
    selection: Selections,
    cost_of_the_rest: float,
    link: Link,
    worker: Worker,
    options: Callable[[float], dict[str, Any]],
    solver: str,
) -> Outcome:
    """No plan that the selection leaves out is cheaper than `cost_of_the_rest`."""
    if (arrays := _build_in_time(selection, link.remaining)) is None:
        link.note("the run ended while the model was being built")
        return Outcome()
    if not (is_sound := all(day.graph.widest <= WIDEST for day in days(arrays.milp))):
        link.note(
            "its loads, times or tracks differ too much in size for a solver to prove a bound"
        )

    def offer_bound(bound: float) -> None:
        if is_sound and bound < math.inf:
            link.offer_bound(min(bound, cost_of_the_rest))

    exchange, program = _Exchange(arrays, link), arrays.program

    def solve(part: Program, tuning: dict[str, Any], **listeners: Any) -> Outcome:
        chosen = options(link.remaining()) | tuning
        outcome = worker.solve(part, link.remaining, options=chosen, **listeners)
        if outcome.status == "infeasible" and solver == "highs":
            listeners["suggest"] = lambda: None
            second = worker.solve(
                part, link.remaining, options=chosen | SECOND_OPINION, **listeners
            )
            return outcome if second.values is None else second
        return outcome

    def solve_part(part: Program, seconds: float) -> Outcome:
        gap = EXACT["mip_abs_gap"] / len(selection.blocks)
        return solve(part, NO_HEURISTICS | {"time_limit": seconds, "mip_abs_gap": gap})

    outcome, horizon = None, selection.horizon
    # A paper's formulation is solved as it stands, so that it can be compared.
    if solver == "highs" and selection.blocks[0].formulation is DEFAULT:
        program = strengthen(arrays, worker, link.remaining, offer_bound)
        if horizon and horizon.blocks[1:] and not horizon.couples_routes:
            outcome = solve_by_network(
                arrays, program, solve_part, link, exchange.offer, offer_bound
            )
    outcome = outcome or solve(
        program,
        {},
        on_solution=exchange.solution,
        on_bound=offer_bound,
        suggest=exchange.suggestion,
    )
    if outcome.status == "infeasible" and is_sound:
        link.offer_bound(cost_of_the_rest)
    return outcome


def _build_in_time(selection: Selections, remaining: Callable[[], float]) -> "Arrays | None":
    """Build in a thread, which is left to stop at its next checkpoint if the time runs out."""
    built: Future[Arrays] = Future()

    def checkpoint() -> None:
        if remaining() <= 0:
            raise CancelledError

    def task() -> None:
        try:
            from lrpdsl.backends.milp.encoding.model import build
            from lrpdsl.backends.milp.solving.arrays import Arrays

            built.set_result(Arrays(build(selection, checkpoint), checkpoint))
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
        self.offer(values, objective)

    def offer(self, values: Floats, objective: float) -> None:
        self.link.offer_plan(read(self.arrays.milp, self.arrays.reader(values)), objective)

    def suggestion(self) -> Assignment | None:
        incumbent = self.link.incumbent()
        if incumbent is None or incumbent.cost > self.known - WORTH_SUGGESTING:
            return None
        self.known = incumbent.cost
        chosen = settings(self.arrays.milp, incumbent.plan)
        return None if chosen is None else self.arrays.assignment(chosen)

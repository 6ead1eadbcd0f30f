"""The parent's side of a solver process."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from attrs import asdict, evolve

from lrpdsl.problem import Floats
from lrpdsl.runtime.highs.program import Assignment, Outcome, Program
from lrpdsl.runtime.process import WorkerProcess

POLL = 0.02  # seconds between looks at the clock
HIGHS_SCRIPT = Path(__file__).with_name("solve.py")

# The default relative gap would hide poor routes behind a large fixed cost, and the default
# tolerance would let a big-M row leak.
EXACT = {"mip_rel_gap": 1e-12, "mip_abs_gap": 1e-5, "mip_feasibility_tolerance": 1e-9}


class Worker(WorkerProcess):
    """A solver process. It solves one program after another, until it is stopped or closed.

    Its `script` has `solve(program, options, start, suggested, send)`, which sends ("solution",
    values, objective) and ("bound", bound), and returns a status and a message.
    """

    def __init__(self, script: Path = HIGHS_SCRIPT) -> None:
        super().__init__(script, silent=True)

    def solve(
        self,
        program: Program,
        remaining: Callable[[], float],
        *,
        on_solution: Callable[[Floats, float], None] = lambda values, objective: None,
        on_bound: Callable[[float], None] = lambda bound: None,
        suggest: Callable[[], Assignment | None] = lambda: None,
        options: Mapping[str, Any] | None = None,
        resume: bool = False,
    ) -> Outcome:
        """Solve until the end, or until `remaining()` is 0, which kills the process.

        `suggest` is asked for a start, and then often for a further solution; None means that
        it has nothing new. `options` are HiGHS's own. With its `time_limit` the process lives on.
        With `resume`, a linear program that only adds rows to the last one starts from its basis.
        """
        if remaining() <= 0:
            self.close()
            return Outcome()
        if self.exit_status is not None:
            return self._crashed(Outcome())
        start = suggest()
        settings = {"threads": 1, **EXACT, **(options or {}), "resume": resume}
        self.send("solve", asdict(program, recurse=False), settings, start and (*start,))
        outcome = Outcome()
        while remaining() > 0:
            match self.receive(POLL):
                case ("solution", values, objective) if objective < outcome.objective:
                    outcome = evolve(outcome, values=values, objective=objective)
                    on_solution(values, objective)
                case ("bound", bound) if bound > outcome.bound:
                    outcome = evolve(outcome, bound=bound)
                    on_bound(bound)
                case ("done", "infeasible", _):
                    on_bound(math.inf)
                    return Outcome("infeasible", bound=math.inf)
                case ("done", status, message):
                    return evolve(outcome, status=status, message=message)
                case ("exited",):
                    return self._crashed(outcome)
                case () if (suggestion := suggest()) is not None:
                    self.send("suggestion", *suggestion)
        self.close()
        return outcome

    def _crashed(self, outcome: Outcome) -> Outcome:
        self.close()
        code = self.exit_status or 0
        cause = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
        return evolve(outcome, status="failed", message=f"the solver's process {cause}")

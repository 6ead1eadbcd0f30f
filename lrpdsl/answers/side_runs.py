"""Short runs on the side, which complete a plan within a part of the time limit."""

import threading
import time

from attrs import define, evolve

from lrpdsl.problem import Problem
from lrpdsl.report import Progress, Result
from lrpdsl.run.back_ends import back_ends
from lrpdsl.run.reporter import Listener
from lrpdsl.run.runner import run
from lrpdsl.run.settings import RunSettings

SHORTEST = 0.5  # seconds
LOADING = 5.0  # seconds that loading the libraries may take from the first run


@define
class SideRuns:
    settings: RunSettings  # of the run that they serve
    progress: Listener | None = None
    stop: threading.Event | None = None
    compiling: float = 0.0  # seconds, which count towards no time limit
    _is_warm: bool = False

    def solve(self, problem: Problem, share: float, *, is_small: bool = False) -> Result:
        """`iterations` ask for a repeatable run. One that `is_small` is so by its proof."""
        seconds = max(SHORTEST, share * self.settings.time_limit)
        was_cold, self._is_warm = not self._is_warm, True
        result = self._run(problem, seconds, is_small)
        if result.status == "unknown" and not result.stopped and seconds < LOADING:
            if is_small:  # it ends with its proof, so more time costs nothing
                return self._run(problem, LOADING, is_small)
            return self._run(problem, seconds, is_small) if was_cold else result
        return result

    def _run(self, problem: Problem, seconds: float, is_small: bool) -> Result:
        given, began = self.settings, time.monotonic()
        # Periods that must only be feasible are routed as cheaply as any.
        if problem.periods and not any(period.weight for period in problem.periods):
            problem = evolve(problem, periods=tuple(evolve(x, weight=1.0) for x in problem.periods))
        iterations = None if is_small else given.iterations
        settings = RunSettings(
            given.threads,
            method="heuristic" if iterations else "all",
            time_limit=seconds,
            seed=given.seed,
            iterations=iterations,
        )
        ends = back_ends(problem, settings)
        result = run(problem, settings, ends, progress=self._pass_on, stop=self.stop, started=began)
        self.compiling += time.monotonic() - began - result.seconds
        return result

    def _pass_on(self, progress: Progress) -> None:
        """Only its news: its figures are of another problem."""
        if progress.message and self.progress:
            self.progress(Progress(0.0, None, None, None, progress.message))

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
LOADING = 5.0  # seconds that loading the libraries, or a busy machine, may take from a run
FEWEST_ITERATIONS = 5_000  # of a search that must get as far on a busy machine as on an idle one


@define
class SideRuns:
    settings: RunSettings  # of the run that they serve
    progress: Listener | None = None
    stop: threading.Event | None = None
    compiling: float = 0.0  # seconds, which count towards no time limit

    def solve(self, problem: Problem, share: float, *, is_small: bool = False) -> Result:
        """`iterations` ask for a repeatable run. One that `is_small` is so by its proof."""
        seconds = max(SHORTEST, share * self.settings.time_limit)
        iterations = None if is_small else self.settings.iterations
        result = self._run(problem, seconds, iterations)
        if result.status == "unknown" and not result.stopped and seconds < LOADING:
            # The second try ends with its proof or its iterations, so more time costs nothing.
            iterations = None if is_small else iterations or FEWEST_ITERATIONS
            return self._run(problem, LOADING, iterations)
        return result

    def _run(self, problem: Problem, seconds: float, iterations: int | None) -> Result:
        given, began = self.settings, time.monotonic()
        # Periods that must only be feasible are routed as cheaply as any.
        if problem.periods and not any(period.weight for period in problem.periods):
            problem = evolve(problem, periods=tuple(evolve(x, weight=1.0) for x in problem.periods))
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

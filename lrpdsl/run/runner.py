"""One run, from the obstacles to the result."""

import threading
import time
from collections.abc import Callable, Mapping

from lrpdsl.features import obstacles
from lrpdsl.problem import Plan, Problem
from lrpdsl.report import Result
from lrpdsl.run.call import GRACE, BackEnd
from lrpdsl.run.clock import RunClock
from lrpdsl.run.launcher import Launcher
from lrpdsl.run.ledger import Ledger
from lrpdsl.run.outcome import conclude
from lrpdsl.run.reporter import Listener, ProgressReporter
from lrpdsl.run.settings import RunSettings
from lrpdsl.run.sharing import policy
from lrpdsl.run.signals import catching_signals
from lrpdsl.verifier import verify

TICK = 0.05
# How long back ends get to wind up. One that overruns is left to finish on its own.
PATIENCE = 1.0
BRIEF_PATIENCE = 0.25


def run(
    problem: Problem,
    settings: RunSettings,
    back_ends: Mapping[str, BackEnd],
    *,
    start: Plan | None = None,
    progress: Listener | None = None,
    stop: threading.Event | None = None,
    started: float | None = None,
) -> Result:
    """Solve `problem`. `started` is when the time limit began, by `time.monotonic`."""
    if started is not None and problem.travel.roads:
        started = min(started + problem.travel.roads.seconds, time.monotonic())
    ledger = Ledger(problem, RunClock(started))
    launcher = Launcher(back_ends, settings, ledger)
    reporter = ProgressReporter(ledger, progress)
    with catching_signals() as signals:

        def is_stopped() -> bool:
            return bool(signals) or (stop is not None and stop.is_set())

        ledger.warnings += settings.unused()
        if start is not None:
            _take_start(start, settings, ledger)
        reasons = obstacles(problem)
        if reasons and ledger.best is not None:
            ledger.add_fault("counting", "bound", f"ruled out a valid start: {reasons[0]}")
            reasons = []
        if not reasons:
            _supervise(launcher, reporter, is_stopped)
        if ledger.bad_input is not None:
            raise ledger.bad_input
        reporter.tell()
        return conclude(launcher, reasons, reporter.history, is_stopped())


def _take_start(start: Plan, settings: RunSettings, ledger: Ledger) -> None:
    verdict = verify(ledger.problem, start)
    if verdict.valid:
        ledger.start = verdict
        ledger.keep(verdict)
        ledger.add_routes(verdict.scheduled.plan.routes)
        return
    ledger.hint = verdict.scheduled.plan
    ledger.warnings += [f"the start plan is invalid: {broken}" for broken in verdict.violations]
    if settings.method not in ("all", "heuristic"):
        ledger.warnings.append(
            f"an invalid start plan has no effect under the method '{settings.method}'"
        )


def _supervise(
    launcher: Launcher, reporter: ProgressReporter, is_stopped: Callable[[], bool]
) -> None:
    ledger, patience = launcher.ledger, BRIEF_PATIENCE
    try:
        reporter.tell()
        for _ in () if is_stopped() else policy(launcher):
            ledger.changed.wait(TICK)
            ledger.changed.clear()
            reporter.tell()
            if ledger.bad_input or launcher.remaining < -GRACE:
                break
            if is_stopped():
                patience = min(PATIENCE, launcher.remaining + GRACE + BRIEF_PATIENCE)
                break
    finally:
        launcher.dismiss(patience)

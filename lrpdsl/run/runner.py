"""One run, from the obstacles to the result."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from lrpdsl.problem import Plan, Problem
from lrpdsl.report import Progress, Result, finite, gap_between
from lrpdsl.run.clock import Clock
from lrpdsl.run.crew import Crew
from lrpdsl.run.ledger import Ledger
from lrpdsl.run.outcome import conclude
from lrpdsl.run.settings import Settings
from lrpdsl.run.sharing import policy
from lrpdsl.run.turn import OVERTIME, BackEnd
from lrpdsl.variants import obstacles
from lrpdsl.verify import verify

Listener = Callable[[Progress], object]

TICK = 0.05
HEARTBEAT = 1.0  # the longest silence towards a listener
# How long back ends get to wind up. One that overruns is left to finish on its own.
PATIENCE = 1.0
BRIEF_PATIENCE = 0.25

COMPILING = "compiling the kernels: this happens once, and does not count towards the time limit"


def run(
    problem: Problem,
    settings: Settings,
    back_ends: Mapping[str, BackEnd],
    *,
    start: Plan | None = None,
    progress: Listener | None = None,
    stop: threading.Event | None = None,
    started: float | None = None,
) -> Result:
    """Solve `problem`. `started` is when the time limit began, by `time.monotonic`."""
    ledger = Ledger(problem, Clock(started))
    crew = Crew(back_ends, settings, ledger)
    herald = _Herald(ledger, progress)
    with _catching_interrupt() as interrupt:

        def is_stopped() -> bool:
            return bool(interrupt) or (stop is not None and stop.is_set())

        ledger.warnings += settings.unused()
        start_cost = None if start is None else _take_start(start, settings, ledger)
        reasons = obstacles(problem)
        if reasons and ledger.best is not None:
            ledger.add_fault("counting", "bound", f"ruled out a valid start: {reasons[0]}")
            reasons = []
        if not reasons:
            _supervise(crew, herald, is_stopped)
        if ledger.bad_input is not None:
            raise ledger.bad_input
        herald.tell()
        return conclude(crew, reasons, start_cost, is_stopped())


def _take_start(start: Plan, settings: Settings, ledger: Ledger) -> float | None:
    """Put the start plan into the ledger, and return its cost if it is valid."""
    verdict = verify(ledger.problem, start)
    if verdict.valid:
        ledger.keep(verdict)
        ledger.add_routes(verdict.scheduled.plan.routes)
        return verdict.cost
    ledger.hint = verdict.scheduled.plan
    ledger.warnings += [f"the start plan is invalid: {broken}" for broken in verdict.violations]
    if settings.method not in ("all", "heuristic"):
        ledger.warnings.append(
            f"an invalid start plan has no effect under the method '{settings.method}'"
        )
    return None


def _supervise(crew: Crew, herald: "_Herald", is_stopped: Callable[[], bool]) -> None:
    ledger, patience = crew.ledger, BRIEF_PATIENCE
    try:
        herald.tell()
        for _ in () if is_stopped() else policy(crew):
            ledger.changed.wait(TICK)
            ledger.changed.clear()
            herald.tell()
            if ledger.bad_input or ledger.is_settled(crew.settings.gap):
                break
            if crew.remaining < -OVERTIME:
                break
            if is_stopped():
                patience = min(PATIENCE, crew.remaining + OVERTIME + BRIEF_PATIENCE)
                break
    finally:
        crew.dismiss(patience)


class _Herald:
    """Calls the listener, on the caller's own thread, with whatever is new."""

    def __init__(self, ledger: Ledger, listener: Listener | None) -> None:
        self._ledger = ledger
        self._listener = listener
        self._told: set[str] = set()
        self._last = Progress(0.0, None, None, None)

    def tell(self) -> None:
        if self._listener is None:
            return
        ledger, last = self._ledger, self._last
        cost, bound = ledger.cost, ledger.bound
        state = (ledger.clock.elapsed(), finite(cost), finite(bound), gap_between(cost, bound))
        messages = [f"warning: {warning}" for warning in ledger.warnings]
        messages += [COMPILING] * ledger.compiled
        for message in messages:
            if message not in self._told:
                self._told.add(message)
                self._listener(Progress(*state, message))
        now = Progress(*state)
        improved = (now.cost, now.lower_bound) != (last.cost, last.lower_bound)
        if improved or now.seconds - last.seconds >= HEARTBEAT:
            self._last = now
            self._listener(now)


@contextmanager
def _catching_interrupt() -> Iterator[list[int]]:
    """A list that Ctrl-C adds to, unless the program handles that signal itself."""
    caught: list[int] = []
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, lambda number, frame: caught.append(number))
    try:
        yield caught
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)

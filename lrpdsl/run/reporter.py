"""Passing on what is new in a run: to a listener, on the caller's own thread, and to a history."""

from collections.abc import Callable

from attrs import evolve

from lrpdsl.report import Progress, finite, gap_between
from lrpdsl.run.ledger import Ledger

Listener = Callable[[Progress], object]

HEARTBEAT = 1.0  # the longest silence towards a listener
COMPILING = "compiling the kernels: this happens once, and does not count towards the time limit"


class ProgressReporter:
    def __init__(self, ledger: Ledger, listener: Listener | None) -> None:
        self.history: list[Progress] = []
        self._ledger = ledger
        self._listener = listener or (lambda progress: None)
        self._told: set[str] = set()
        self._last = Progress(0.0, None, None, None)

    def tell(self) -> None:
        ledger, last = self._ledger, self._last
        best, cost, bound = ledger.best, ledger.cost, ledger.bound
        state = Progress(
            ledger.clock.elapsed(),
            finite(cost),
            finite(bound),
            gap_between(cost, bound, ledger.unit),
        )
        opened = sorted(best.scheduled.plan.open_depots) if best else []
        now = evolve(state, open_depots=tuple(ledger.problem.depots.ids[each] for each in opened))
        messages = [f"warning: {warning}" for warning in ledger.warnings]
        for message in messages + [COMPILING] * ledger.compiled:
            if message not in self._told:
                self._told.add(message)
                self._listener(evolve(now, message=message))
        improved = (now.cost, now.lower_bound) != (last.cost, last.lower_bound)
        if improved:
            self.history.append(state)
        if improved or now.seconds - last.seconds >= HEARTBEAT:
            self._last = now
            self._listener(now)

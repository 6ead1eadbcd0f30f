"""One call of a back end, in a thread of its own. It is that back end's `Link`."""

import math
import os
import threading
import traceback
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from attrs import frozen

from lrpdsl.problem import Incumbent, LeftOutError, Link, NodePlan, NodeRoute, SpecError
from lrpdsl.run.effort import Effort
from lrpdsl.run.ledger import TITLES, Ledger

# Loading can use up a very short time limit. While there is no plan, or a proof to check, a call
# still gets a moment, up to this far past the limit.
MOMENT = 0.3
GRACE = 1.0


@frozen
class BackEnd:
    run: Callable[[Link, int, int], None]  # with its threads and its seed
    effort: Effort
    prepare: Callable[[Link], None] = lambda link: None


class BackEndCall:
    def __init__(
        self, name: str, ledger: Ledger, limit: Callable[[], float], threads: int, alone: bool
    ) -> None:
        """If it works `alone`, it sees no plan that another back end finds."""
        self.name = name
        self.threads = threads
        self.began = ledger.clock.elapsed()
        self.ended: float | None = None
        self.dismissed = False
        self.left_out = False
        self.time_to_spare = False  # it returned before its time was up
        self.exhausted = False  # it failed, declined or finished early: do not call it again
        self._ledger = ledger
        self._alone = alone
        self._ready_at = math.inf
        self._limit = limit
        self._deadline = math.inf
        self._moment_ends = 0.0
        self._bounds: list[tuple[float, float]] = [(-math.inf, -math.inf)]  # by time

    def start(self, back_end: BackEnd, seconds: float, seed: int) -> None:
        """Run `back_end` for `seconds`, counted from when its kernels are ready."""
        arguments = (back_end, seconds, seed)
        self.thread = threading.Thread(
            target=self._work, args=arguments, name=f"lrpdsl-{self.name}"
        )
        self.thread.start()

    @property
    def running(self) -> bool:
        return self.ended is None

    @property
    def age(self) -> float:
        return self._ledger.clock.elapsed() - self.began

    @property
    def worked(self) -> float:
        """Its age without the time that it took to load."""
        return max(0.0, self._ledger.clock.elapsed() - self._ready_at)

    def bound_at(self, moment: float) -> float:
        """The best bound that this call had proved by `moment` on the run's clock."""
        return self._bounds[bisect_right(self._bounds, (moment, math.inf)) - 1][1]

    def remaining(self) -> float:
        deadline = max(min(self._deadline, self._limit()), self._moment_ends)
        return 0.0 if self.dismissed else max(0.0, deadline - self._ledger.clock.elapsed())

    def cores(self) -> int:
        return self.threads

    def offer_plan(self, plan: NodePlan, cost: float) -> None:
        self._ledger.add_plan(self.name, plan, cost)

    def offer_attempt(self, plan: NodePlan) -> None:
        self._ledger.add_attempt(plan)

    def offer_bound(self, bound: float) -> None:
        if bound > self._bounds[-1][1]:
            self._bounds.append((self._ledger.clock.elapsed(), bound))
            self._ledger.add_bound(self.name, bound)

    def offer_routes(self, routes: Iterable[NodeRoute]) -> None:
        self._ledger.add_routes(routes)

    def incumbent(self) -> Incumbent | None:
        ledger = self._ledger
        best = ledger.account(self.name).best if self._alone else ledger.best
        if best is None or (ledger.start and ledger.start.cost <= best.cost):
            best = ledger.start
        return None if best is None else Incumbent(best.scheduled.plan, best.cost)

    def hint(self) -> NodePlan | None:
        return self._ledger.hint

    def routes(self, since: int = 0) -> Sequence[NodeRoute]:
        return self._ledger.routes(since)

    def note(self, sentence: str) -> None:
        self._ledger.add_note(f"{TITLES[self.name]}: {sentence}")

    @contextmanager
    def compiling(self) -> Iterator[None]:
        self._ledger.compiled = True
        self._ledger.changed.set()
        with self._ledger.clock.paused():
            yield

    def _work(self, back_end: BackEnd, seconds: float, seed: int) -> None:
        ledger, finished = self._ledger, True
        try:
            back_end.prepare(self)
            allowed = self._set_deadline(seconds)
            if self.remaining() > 0:
                back_end.run(self, self.threads, seed)
            self.time_to_spare = self.remaining() > 0
            finished = self.remaining() > 0.1 * allowed
        except LeftOutError as reason:
            self.left_out = True
            ledger.leave_out(self.name, str(reason))
        except SpecError as error:
            ledger.bad_input = ledger.bad_input or error
        except BaseException as error:
            show_traceback(error)
            ledger.add_fault(self.name, "failure", f"failed: {summarise(error)}")
        self.exhausted = finished
        self.ended = ledger.clock.elapsed()
        ledger.changed.set()

    def _set_deadline(self, seconds: float) -> float:
        now = self._ready_at = self._ledger.clock.elapsed()
        self._deadline = now + seconds
        if self._ledger.best is None or self._ledger.is_settled(0):
            self._moment_ends = min(now + MOMENT, self._limit() + GRACE)
        return self.remaining()


def summarise(error: BaseException) -> str:
    """An unexpected exception in one line, with the place where it was raised."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno}"
    message = str(error).strip().partition("\n")[0]
    return f"{type(error).__name__}{': ' * bool(message)}{message} (at {place})"


def show_traceback(error: BaseException) -> None:
    if os.environ.get("LRPDSL_TRACEBACK"):
        traceback.print_exception(error)

"""The calls of one run, and the cores that they hold."""

import math
import time
from collections.abc import Mapping

from lrpdsl.run.call import BackEnd, BackEndCall
from lrpdsl.run.ledger import Ledger
from lrpdsl.run.settings import LARGEST_WHOLE, Settings

# Added for each further call of a back end; far apart, since a search derives its threads' seeds.
SEED_STRIDE = 1_000_003


class Launcher:
    def __init__(self, back_ends: Mapping[str, BackEnd], settings: Settings, ledger: Ledger):
        self.settings = settings
        self.ledger = ledger
        self.calls: list[BackEndCall] = []
        self._back_ends = back_ends

    def start(self, name: str, threads: int, seconds: float = math.inf) -> BackEndCall:
        seed = (self.settings.seed + SEED_STRIDE * len(self.calls_of(name))) & LARGEST_WHOLE
        call = BackEndCall(name, self.ledger, self.settings.time_limit, threads)
        call.start(self._back_ends[name], seconds, seed)
        self.calls.append(call)
        return call

    def has(self, name: str) -> bool:
        return name in self._back_ends

    def calls_of(self, *names: str) -> list[BackEndCall]:
        return [call for call in self.calls if call.name in names]

    def running(self, *names: str) -> list[BackEndCall]:
        return [call for call in self.calls_of(*names or self._back_ends) if call.running]

    @property
    def idle_cores(self) -> int:
        return self.settings.threads - sum(call.threads for call in self.running())

    @property
    def remaining(self) -> float:
        return self.settings.time_limit - self.ledger.clock.elapsed()

    def seconds_of(self, *names: str) -> float:
        """For how long at least one call of these back ends was running."""
        now, total, covered = self.ledger.clock.elapsed(), 0.0, 0.0
        for call in self.calls_of(*names):
            end = now if call.ended is None else call.ended
            total += max(0.0, end - max(call.began, covered))
            covered = max(covered, end)
        return total

    def dismiss(self, patience: float) -> None:
        """Ask every call to stop, and give them `patience` seconds to hand in what they have."""
        for call in self.calls:
            call.dismissed = True
        deadline = time.monotonic() + patience
        for call in self.calls:
            call.thread.join(max(0.0, deadline - time.monotonic()))

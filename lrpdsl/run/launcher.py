"""The calls of one run, and the cores that they hold."""

import math
import time
from collections.abc import Mapping
from functools import cached_property
from typing import TypeVar

from lrpdsl.run.call import BackEnd, BackEndCall
from lrpdsl.run.effort import Assisting
from lrpdsl.run.ledger import Ledger
from lrpdsl.run.settings import LARGEST_WHOLE, RunSettings

# Added for each further call of a back end; far apart, since a search derives its threads' seeds.
SEED_STRIDE = 1_000_003
# Times as long as a plan takes to verify: to make and print a result, and to write the files.
CLOSING, WRITING = 12, 30
SLOWEST_VISIT = 4e-5  # seconds to verify one; any more is due to rules, which need no writing
SEARCHING = 0.4  # of the limit, at least: a first plan may cost several times as much as the next
ENDING, ENDING_SHARE = 0.6, 0.04  # seconds for each of the two at any size; at most, of the limit

Kind = TypeVar("Kind")


class Launcher:
    def __init__(self, back_ends: Mapping[str, BackEnd], settings: RunSettings, ledger: Ledger):
        self.settings = settings
        self.ledger = ledger
        self.calls: list[BackEndCall] = []
        self._back_ends = back_ends

    def start(self, name: str, threads: int, seconds: float = math.inf) -> BackEndCall:
        seed = (self.settings.seed + SEED_STRIDE * len(self.calls_of(name))) & LARGEST_WHOLE
        back_end, settings = self._back_ends[name], self.settings
        method = back_end.effort.assists if isinstance(back_end.effort, Assisting) else name
        # A bound stays its own whatever plans it sees, but a pipeline's or a MILP's plan does not.
        alone = settings.method == "all" and method != "bound" and settings.is_named(method)
        call = BackEndCall(name, self.ledger, self.limit, threads, alone)
        call.start(back_end, seconds, seed)
        self.calls.append(call)
        return call

    def efforts(self, kind: type[Kind]) -> dict[str, Kind]:
        """By back end, the efforts of this kind."""
        ends = self._back_ends.items()
        return {name: each.effort for name, each in ends if isinstance(each.effort, kind)}

    def assistants_of(self, name: str) -> list[str]:
        return [each for each, effort in self.efforts(Assisting).items() if effort.assists == name]

    @property
    def is_settled(self) -> bool:
        return self.ledger.is_settled(self.settings.gap)

    def calls_of(self, *names: str) -> list[BackEndCall]:
        return [call for call in self.calls if call.name in names]

    def running(self, *names: str) -> list[BackEndCall]:
        return [call for call in self.calls_of(*names or self._back_ends) if call.running]

    @property
    def idle_cores(self) -> int:
        return self.settings.threads - sum(call.threads for call in self.running())

    @property
    def remaining(self) -> float:
        return self.limit() - self.ledger.clock.elapsed()

    def limit(self) -> float:
        """The time limit, less what the result will take. Verifying a plan is the gauge."""
        limit, writes = self.settings.time_limit, self.settings.writes_files
        if not self.ledger.verifying:
            return limit
        judged, written = self._visits
        gauge = min(self.ledger.verifying / judged, SLOWEST_VISIT) * written
        ending = min(ENDING * (1 + writes), ENDING_SHARE * limit)
        return max(limit - ending - (CLOSING + WRITING * writes) * gauge, SEARCHING * limit)

    @cached_property
    def _visits(self) -> tuple[int, int]:
        """Of the distinct periods, which the verifier judges once, and of all."""
        days = [period.problem for period in self.ledger.problem.days]
        judged, written = (sum(len(day.customers) for day in each) for each in ({*days}, days))
        return max(judged, 1), written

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

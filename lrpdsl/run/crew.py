"""The turns of one run, and the cores that they hold."""

import math
import time
from collections.abc import Mapping

from lrpdsl.run.ledger import Ledger
from lrpdsl.run.settings import LARGEST_WHOLE, Settings
from lrpdsl.run.turn import BackEnd, Turn

# Added for each further turn of a back end; far apart, since a search derives its threads' seeds.
SEED_STRIDE = 1_000_003


class Crew:
    def __init__(self, back_ends: Mapping[str, BackEnd], settings: Settings, ledger: Ledger):
        self.settings = settings
        self.ledger = ledger
        self.turns: list[Turn] = []
        self._back_ends = back_ends

    def start(self, name: str, threads: int, seconds: float = math.inf) -> Turn:
        seed = (self.settings.seed + SEED_STRIDE * len(self.turns_of(name))) & LARGEST_WHOLE
        turn = Turn(name, self.ledger, self.settings.time_limit, threads)
        turn.start(self._back_ends[name], seconds, seed)
        self.turns.append(turn)
        return turn

    def has(self, name: str) -> bool:
        return name in self._back_ends

    def turns_of(self, *names: str) -> list[Turn]:
        return [turn for turn in self.turns if turn.name in names]

    def running(self, *names: str) -> list[Turn]:
        return [turn for turn in self.turns_of(*names or self._back_ends) if turn.running]

    @property
    def idle_cores(self) -> int:
        return self.settings.threads - sum(turn.threads for turn in self.running())

    @property
    def remaining(self) -> float:
        return self.settings.time_limit - self.ledger.clock.elapsed()

    def seconds_of(self, *names: str) -> float:
        """For how long at least one turn of these back ends was running."""
        now, total, covered = self.ledger.clock.elapsed(), 0.0, 0.0
        for turn in self.turns_of(*names):
            end = now if turn.ended is None else turn.ended
            total += max(0.0, end - max(turn.began, covered))
            covered = max(covered, end)
        return total

    def dismiss(self, patience: float) -> None:
        """Ask every turn to stop, and give them `patience` seconds to hand in what they have."""
        for turn in self.turns:
            turn.dismissed = True
        deadline = time.monotonic() + patience
        for turn in self.turns:
            turn.thread.join(max(0.0, deadline - time.monotonic()))

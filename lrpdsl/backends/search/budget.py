"""How much work is left, whether it is counted in seconds or in iterations."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from lrpdsl.problem import Link

GUESSED_RATE = 20_000.0  # iterations a second, until some have been timed
LONGEST = 1e7  # seconds; stands in for no limit
CAUTION, UNNOTICED = 1.5, 0.5  # times as long as the last plan took, less so many seconds
MEMORY = 0.7  # the weight of earlier timings in the rate


class WorkBudget:
    """The search's work, and the part of it that the present stage may use."""

    def __init__(self, link: Link, iterations: int | None) -> None:
        self._link, self._limit = link, iterations
        # For this stage and for later ones, in the unit of `_left`.
        self._allowed = self._reserved = 0.0
        self._timed_iterations, self._timed_seconds = GUESSED_RATE * 1e-3, 1e-3
        self._closing = 0.0
        self.iterations = 0

    @property
    def repeatable(self) -> bool:
        """Whether nothing may depend on the clock, unless it runs out."""
        return self._limit is not None

    def out_of_time(self) -> bool:
        return self._seconds() <= 0

    def reserve_for_closing(self, seconds: float) -> None:
        """End early enough to hand in the last plan, if one takes so long."""
        self._closing = max(CAUTION * seconds - UNNOTICED, 0.0)

    def begin_stage(self, fraction: float) -> None:
        self._allowed = max(self._left(), 0) * fraction
        self._reserved = self._left() - self._allowed

    @contextmanager
    def part(self, fraction: float) -> Iterator[None]:
        """For a while, the stage is only this part of what is left of it."""
        reserved = self._reserved
        self._allowed = max(self._left() - reserved, 0) * fraction
        self._reserved = self._left() - self._allowed
        yield
        self._allowed, self._reserved = max(self._left() - reserved, 0), reserved

    def progress(self) -> float:
        if self.out_of_time() or self._allowed <= 0:
            return 1.0
        return min(max(1 - (self._left() - self._reserved) / self._allowed, 0.0), 1.0)

    def spend(self, iterations: int, seconds: float = 0.0) -> None:
        self.iterations += iterations
        if iterations and seconds:
            self._timed_iterations = MEMORY * self._timed_iterations + iterations
            self._timed_seconds = MEMORY * self._timed_seconds + seconds

    def iterations_left(self) -> int:
        """For this stage, over all threads; an estimate if the work is counted in seconds."""
        if self.out_of_time():
            return 0
        left = max(self._left() - self._reserved, 0.0)
        return math.ceil(left if self.repeatable else left * self._rate())

    def seconds_left(self) -> float:
        if self.repeatable:
            return max(self._seconds(), 0.0)
        return max(self._left() - self._reserved, 0.0)

    def _seconds(self) -> float:
        return self._link.remaining() - self._closing

    def _rate(self) -> float:
        return self._timed_iterations / self._timed_seconds

    def _left(self) -> float:
        if self._limit is None:
            return min(self._seconds(), LONGEST)
        return self._limit - self.iterations

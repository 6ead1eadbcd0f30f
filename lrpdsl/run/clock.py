"""The run's time, which stands still while kernels are compiled."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class RunClock:
    def __init__(self, started: float | None = None) -> None:
        """`started` is a reading of `time.monotonic`, if the run's time began before now."""
        # One tuple, so that readers need no lock: the origin, and when the clock was stopped.
        self._state: tuple[float, float | None] = (
            time.monotonic() if started is None else started,
            None,
        )
        self._pauses = 0
        self._lock = threading.Lock()

    def elapsed(self) -> float:
        origin, stopped = self._state
        return (time.monotonic() if stopped is None else stopped) - origin

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock. The pauses of several threads may overlap."""
        with self._lock:
            self._pauses += 1
            if self._pauses == 1:
                self._state = (self._state[0], time.monotonic())
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if self._pauses == 0:
                    self._state = (time.monotonic() - self.elapsed(), None)

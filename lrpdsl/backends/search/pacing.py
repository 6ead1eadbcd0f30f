"""How often long work stops for other things: for Python, and to hand in a plan."""

import math
import time
from collections.abc import Callable, Iterator

# Long enough that waiting for the GIL between slices costs little, and short enough for Ctrl-C.
SLICE_SECONDS = 0.05
FIRST_SLICE = 50
ADAPTATION = 0.005  # the penalties' relative change in an iteration
FASTEST = 0.05
SETTLING = 40.0  # that change over a whole run, at least
PUBLISHING_PAUSE = 20  # times as long as the last plan took to hand in


class Slicer:
    """Cuts a kernel's iterations into calls of about equal time."""

    def __init__(self, must_stop: Callable[[], bool]) -> None:
        self._must_stop, self._size = must_stop, FIRST_SLICE

    def __call__(self, iterations: int) -> Iterator[int]:
        while iterations > 0 and not self._must_stop():
            count, started = min(iterations, self._size), time.perf_counter()
            yield count
            fitting = count * SLICE_SECONDS / (time.perf_counter() - started + 1e-9)
            self._size, iterations = max(1, int(min(fitting, 10 * self._size))), iterations - count


def weight_changes(iterations: float, feasible_share: float) -> dict[str, float]:
    """Factors for the penalties that leave a kind of rule unbroken for this share of the time.

    Penalties must settle early in a run, so they move faster in a short one.
    """
    pace = min(max(SETTLING / max(iterations, 1), ADAPTATION), FASTEST)
    return {
        "weight_rise": math.exp(pace * feasible_share),
        "weight_fall": math.exp(-pace * (1 - feasible_share)),
    }


def next_publication(started: float) -> float:
    """When to hand in another plan, by the clock, after one that has taken since `started`."""
    return started + (1 + PUBLISHING_PAUSE) * (time.perf_counter() - started)

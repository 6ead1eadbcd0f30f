"""Word of the slow steps, for whoever listens to the logger `lrpdsl.roads`."""

import logging
import time
from collections.abc import Callable

LOG = logging.getLogger("lrpdsl.roads")
Report = Callable[[float], None]  # takes the share that is done

PAUSE = 3.0


def pause(started: float) -> float:
    """The seconds between two reports, which grow as a step goes on."""
    return max(PAUSE, (time.monotonic() - started) / 10)


def reporter(step: str) -> Report:
    """A quick step is never mentioned."""
    started = last = time.monotonic()

    def report(share: float) -> None:
        nonlocal last
        if (now := time.monotonic()) - last >= pause(started) and share < 1:
            LOG.info("%s: %d%%", step, 100 * share)
            last = now

    return report

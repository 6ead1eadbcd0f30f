"""Progress as plain lines."""

import math
from collections.abc import Callable

from lrpdsl.report.layout import money, percent, printable
from lrpdsl.report.result import Progress


class ProgressLines:
    """Writes each message, and improvements at a pace that slows as the run gets longer."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write
        self._figures = ""
        self._written_at = -math.inf

    def __call__(self, progress: Progress) -> None:
        if progress.message:
            self._write(printable(progress.message))
            return
        if progress.cost is None and progress.lower_bound is None:
            return
        figures = (
            f"cost {money(progress.cost):>13}   bound {money(progress.lower_bound):>13}"
            f"   gap {percent(progress.gap):>7}"
        )
        is_due = progress.seconds - self._written_at >= max(1.0, progress.seconds / 10)
        if is_due and figures != self._figures:
            self._figures, self._written_at = figures, progress.seconds
            self._write(f"{progress.seconds:7.1f} s   {figures}")

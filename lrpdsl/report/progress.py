"""Progress on standard error: a live view in a terminal, and plain lines elsewhere."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from lrpdsl.report.layout import money, percent, printable
from lrpdsl.report.record import Progress


@contextmanager
def watching(stream: TextIO, time_limit: float) -> Iterator[Callable[[Progress], None]]:
    """A listener that shows a run on `stream`. The live view is gone afterwards."""
    if not stream.isatty():
        yield ProgressLines(lambda line: print(line, file=stream, flush=True))
        return
    from rich.console import Console, Group
    from rich.live import Live
    from rich.text import Text

    with Live(console=Console(file=stream), transient=True, auto_refresh=False) as live:

        def show(progress: Progress) -> None:
            if progress.message:
                live.console.print(Text(printable(progress.message)))
            elapsed = f"{progress.seconds:.0f} of {time_limit:g} s   "
            depots = f"open depots ({len(progress.open_depots)}): "
            lines = [
                Text.assemble((elapsed, "cyan"), (_figures(progress), "bold")),
                Text.assemble((depots, "cyan"), printable(", ".join(progress.open_depots))),
            ]
            for line in lines:
                line.no_wrap, line.overflow = True, "ellipsis"
            live.update(Group(*lines), refresh=True)

        yield show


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
        figures = _figures(progress)
        is_due = progress.seconds - self._written_at >= max(1.0, progress.seconds / 10)
        if is_due and figures != self._figures:
            self._figures, self._written_at = figures, progress.seconds
            self._write(f"{progress.seconds:7.1f} s   {figures}")


def _figures(progress: Progress) -> str:
    cost, bound = money(progress.cost), money(progress.lower_bound)
    return f"cost {cost:>13}   bound {bound:>13}   gap {percent(progress.gap):>7}"

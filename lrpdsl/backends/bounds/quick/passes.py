"""Passes over all pairs of a customer and a depot, which end when the time does."""

from collections.abc import Callable, Iterator

from lrpdsl.ir.nearness import blocks

Remaining = Callable[[], float]
PAIRS_ANYWAY = 10_000_000  # so that a short limit still gives a bound


def timely_blocks(rows: int, columns: int, remaining: Remaining) -> Iterator[slice]:
    """Raises `TimeoutError` instead of keeping a finished run waiting."""
    for block in blocks(rows, columns):
        if rows * columns > PAIRS_ANYWAY and remaining() <= 0:
            raise TimeoutError
        yield block

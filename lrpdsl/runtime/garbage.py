"""Pausing Python's collector, whose passes over millions of live objects find nothing."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uncollected() -> Iterator[None]:
    if not gc.isenabled():  # whoever paused it, perhaps on another thread, will resume it
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()

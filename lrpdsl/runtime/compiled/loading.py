# mypy: allow-subclassing-any
"""Getting kernels ready before they are timed."""

import gc
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, ExitStack
from functools import cache
from typing import Any

import numba
from numba.core.event import Listener, install_listener


def load_kernels(
    calls: Iterable[tuple[Any, Sequence[Any]]],
    compiling: Callable[[], AbstractContextManager[None]],
) -> None:
    """Load each kernel for arguments like those given; inside `compiling()` if it is not cached."""
    with ExitStack() as stack:

        @cache
        def announce_once() -> None:
            stack.enter_context(compiling())
            # Compiling makes millions of objects, and collecting them takes a tenth of its time.
            if gc.isenabled():
                gc.disable()
                stack.callback(gc.enable)

        for kernel, arguments in calls:
            with install_listener("numba:compile", _OnCompiling(kernel, announce_once)):
                kernel.compile(tuple(map(numba.typeof, arguments)))


class _OnCompiling(Listener):
    """Hears of the kernel's whole package, since it waits while another thread compiles any."""

    def __init__(self, kernel: Any, announce: Callable[[], None]) -> None:
        self._package, self._announce = _package(kernel), announce

    def on_start(self, event: Any) -> None:
        if _package(event.data["dispatcher"]) == self._package:
            self._announce()

    def on_end(self, event: Any) -> None:
        pass


def _package(dispatcher: Any) -> str:
    return str(dispatcher.__module__).partition(".")[0]

"""The three kinds of compiled function."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from lrpdsl.compiled.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counts, passing arrays costs nothing; such code cannot allocate.
_INNER = {
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
}
_CONFIGURING = threading.Lock()


def helper(function: Function) -> Function:
    """A small function, inlined into its callers. It cannot allocate or be called from Python."""
    return cast(Function, numba.njit(forceinline=True, **_INNER)(function))


def routine(function: Function) -> Function:
    """Like `helper`, but too large to inline: each copy would add to the compilation time."""
    return cast(Function, numba.njit(**_INNER)(function))


def kernel(function: Function) -> Function:
    """An entry point from Python. It releases the GIL, and is cached on disk if possible."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy")(function)
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    if folder is not None:
        # Numba reads its folder from a global setting, which other libraries use too.
        with _CONFIGURING:
            usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                dispatcher.enable_caching()
            finally:
                numba.config.CACHE_DIR = usual
    return cast(Function, dispatcher)

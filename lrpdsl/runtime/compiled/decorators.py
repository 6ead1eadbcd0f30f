"""The three kinds of compiled function."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from lrpdsl.runtime.compiled.cache import KernelCache, cache_folder
from lrpdsl.runtime.compiled.link_only import PlainLinkOnly

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counts, passing arrays costs nothing; such code cannot allocate.
_INNER = {
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "pipeline_class": PlainLinkOnly,
}
_CONFIGURING = threading.Lock()


def helper(function: Function) -> Function:
    """A small function, inlined into its callers. It cannot allocate or be called from Python."""
    return cast(Function, _inner(function, forceinline=True))


def routine(function: Function) -> Function:
    """Like `helper`, but too large to inline: each copy would add to the compilation time."""
    # Said outright, since a callee would inherit `forceinline` from a helper that calls it.
    return cast(Function, _inner(function, forceinline=False))


def kernel(function: Function) -> Function:
    """An entry point from Python. It releases the GIL, and is cached on disk if possible."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy")(function)
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    if folder is not None:
        # Numba reads its folder from a global setting, which other libraries use too.
        with _CONFIGURING:
            usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                dispatcher._cache = KernelCache(function)
            finally:
                numba.config.CACHE_DIR = usual
    return cast(Function, dispatcher)


def _inner(function: Callable[..., Any], **options: bool) -> Any:
    dispatcher = numba.njit(**_INNER, **options)(function)
    template = dispatcher.get_call_template

    def without_literals(arguments: Any, keywords: Any) -> Any:
        # Numba would compile a further copy for each constant that a caller passes.
        return template(tuple(map(numba.types.unliteral, arguments)), keywords)

    dispatcher.get_call_template = without_literals
    return dispatcher

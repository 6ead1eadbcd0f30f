"""The three kinds of compiled function."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

from lrpdsl.runtime.compiled.cache import KernelCache, cache_folder
from lrpdsl.runtime.compiled.pipelines import PlainKernel, PlainLinkOnly

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counts, passing arrays costs nothing; so no kernel can allocate.
_PLAIN = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def helper(function: Function) -> Function:
    """A small function, inlined into its callers. It cannot be called from Python."""
    return cast(Function, _inner(function, forceinline=True))


def routine(function: Function) -> Function:
    """Like `helper`, but too large to inline: each copy would add to the compilation time."""
    # Said outright, since a callee would inherit `forceinline` from a helper that calls it.
    return cast(Function, _inner(function, forceinline=False))


def kernel(function: Function) -> Function:
    """An entry point from Python. It releases the GIL, and is cached on disk if possible."""
    dispatcher = numba.njit(**_PLAIN, nogil=True, pipeline_class=PlainKernel)(function)
    # It may call the kernels of another package, which then must count among its sources.
    callees = (each.py_func for each in function.__globals__.values() if is_jitted(each))
    folder = cache_folder(
        *{Path(each.__code__.co_filename).parent for each in (function, *callees)}
    )
    if folder is not None:
        dispatcher._cache = KernelCache(function, folder)
    return cast(Function, dispatcher)


def _inner(function: Callable[..., Any], **options: bool) -> Any:
    dispatcher = numba.njit(
        **_PLAIN, **options, no_cpython_wrapper=True, pipeline_class=PlainLinkOnly
    )(function)
    template = dispatcher.get_call_template

    def without_literals(arguments: Any, keywords: Any) -> Any:
        # Numba would compile a further copy for each constant that a caller passes.
        return template(tuple(map(numba.types.unliteral, arguments)), keywords)

    dispatcher.get_call_template = without_literals
    return dispatcher

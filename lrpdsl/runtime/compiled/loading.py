"""Getting kernels ready before they are timed."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numba


def load_kernels(
    calls: Iterable[tuple[Any, Sequence[Any]]],
    compiling: Callable[[], AbstractContextManager[None]],
) -> None:
    """Load each kernel for arguments like those given; inside `compiling()` if it is not cached."""
    for dispatcher, arguments in calls:
        signature = tuple(numba.typeof(argument) for argument in arguments)
        if signature not in dispatcher.overloads:
            with nullcontext() if _is_cached(dispatcher, signature) else compiling():
                dispatcher.compile(signature)


def _is_cached(dispatcher: Any, signature: tuple[Any, ...]) -> bool:
    # Numba has no public way to ask without compiling.
    cache = dispatcher._cache
    if not hasattr(cache, "_cache_file"):
        return False
    key = cache._index_key(signature, dispatcher.targetctx.codegen())
    return key in cache._cache_file._load_index()

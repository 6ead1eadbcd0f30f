# mypy: allow-subclassing-any
"""Where compiled kernels are kept between runs."""

import hashlib
import os
import pickle
import sys
import warnings
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from lrpdsl.runtime.compiled.lowering import CHECKED
from lrpdsl.runtime.files import make_writable_folder


class _WithChecksum(CompileResultCacheImpl):
    """Damaged machine code would crash the process, so it is stored with zlib's checksum."""

    def __init__(self, folder: Path) -> None:
        self._locator = SimpleNamespace(ensure_cache_path=lambda: make_writable_folder(folder))

    def reduce(self, compiled: Any) -> bytes:
        return zlib.compress(dumps(super().reduce(compiled)), level=0)

    def rebuild(self, context: Any, stored: bytes) -> Any:
        return super().rebuild(context, pickle.loads(zlib.decompress(stored)))


class KernelCache(FunctionCache):
    """Numba's cache, except that a damaged file or a full disk only costs a compilation.

    The folder's name alone says whether it is up to date, so installations can share it.
    """

    def __init__(self, function: Any, folder: Path) -> None:
        self._name, self._py_func, self._cache_path = repr(function), function, str(folder)
        name = f"{function.__module__}.{function.__name__}.{sys.implementation.cache_tag}"
        self._impl, self._cache_file = _WithChecksum(folder), IndexDataCacheFile(folder, name, 0)
        self.enable()

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Not the public method, which first imports all that Numba can compile.
            return self._load_overload(signature, context)
        except Exception:  # a damaged pickle may raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


@cache
def cache_folder(*sources: Path) -> Path | None:
    """A writable folder for the kernels in the folders `sources`, or None if there is none.

    Numba misses a change in a callee's file, or in a constant. So the name changes with any of
    those files, with the kernels of the packages around them, with this package and with
    the shared constants.
    """
    digest = hashlib.sha256(b"checked" * CHECKED)
    package = Path(__file__).parents[2]
    above = (folder for source in sources for folder in source.parents)
    around = (folder / "kernels" for folder in above if folder.is_relative_to(package))
    folders = {*sources, *around, Path(__file__).parent}
    files = sorted({source for folder in folders for source in folder.rglob("*.py")})
    for source in (*files, package / "problem" / "constants.py"):
        digest.update(source.read_bytes())
    root = Path(os.environ.get("LRPDSL_CACHE") or user_cache_path("lrpdsl"))
    folder = root / digest.hexdigest()[:16]
    try:
        make_writable_folder(folder)
    except OSError as error:
        cause = f"{root} cannot be written ({error.strerror})"
        warnings.warn(f"{cause}, so every run compiles; set LRPDSL_CACHE to a folder", stacklevel=2)
        return None
    return folder

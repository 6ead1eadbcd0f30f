# mypy: allow-subclassing-any
"""Where compiled kernels are kept between runs."""

import hashlib
import os
import pickle
import warnings
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from lrpdsl.runtime.compiled.lowering import CHECKED
from lrpdsl.runtime.files import make_writable_folder


class _WithChecksum(CompileResultCacheImpl):
    """Damaged machine code would crash the process, so it is stored with zlib's checksum."""

    def reduce(self, compiled: Any) -> bytes:
        return zlib.compress(dumps(super().reduce(compiled)), level=0)

    def rebuild(self, context: Any, stored: bytes) -> Any:
        return super().rebuild(context, pickle.loads(zlib.decompress(stored)))


class KernelCache(FunctionCache):
    """Numba's cache, except that a damaged file or a full disk only costs a compilation."""

    _impl_class = _WithChecksum

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle may raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


@cache
def cache_folder(sources: Path) -> Path | None:
    """A writable folder for the kernels in the folder `sources`, or None if there is none.

    Numba misses a change in a callee's file, or in a constant. So the name changes with any of
    those files, with the kernels of the packages around them, with this package and with
    the shared constants.
    """
    digest = hashlib.sha256(b"checked" * CHECKED)
    package = Path(__file__).parents[2]
    around = (folder / "kernels" for folder in sources.parents if folder.is_relative_to(package))
    folders = {sources, *around, Path(__file__).parent}
    files = sorted(source for folder in folders for source in folder.rglob("*.py"))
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

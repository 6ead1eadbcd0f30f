"""What is kept between runs, under names that follow from all that went into it."""

import atexit
import hashlib
import os
import shutil
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

from lrpdsl.io.files import ordinary_file
from lrpdsl.problem import Location

Arrays = dict[str, NDArray[Any]]

LAYOUT = 1  # raise it when what is stored changes
MOST_BYTES = 2_000_000_000  # of arrays, beyond which those longest unused are removed

_digests: dict[tuple[int, ...], str] = {}


def cache_folder() -> Path:
    return _writable(Path(os.environ.get("LRPDSL_CACHE") or user_cache_path("lrpdsl")) / "roads")


@cache
def _stand_in(wanted: Path) -> Path:
    message = f"{wanted} cannot be written, so every run builds the road graph"
    warnings.warn(f"{message}; set LRPDSL_CACHE to a folder", stacklevel=2)
    folder = tempfile.mkdtemp(prefix="lrpdsl-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _writable(folder: Path) -> Path:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return (
        folder.absolute() if folder.is_dir() and os.access(folder, os.W_OK) else _stand_in(folder)
    )


def key_of(*parts: object) -> str:
    digest = hashlib.sha256(b"%d" % LAYOUT)
    for part in parts:
        content = part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode()
        digest.update(b"%d:" % len(content) + content)
    return digest.hexdigest()[:24]


def digest_of(path: str | os.PathLike[str], named_at: Location | None = None) -> str:
    """Of the file's content. A process reads an unchanged file only once."""
    with ordinary_file(os.fspath(path), named_at) as file:
        status = os.fstat(file.fileno())
        stamp = status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        if stamp not in _digests:
            _digests[stamp] = hashlib.file_digest(file, "sha256").hexdigest()
    return _digests[stamp]


def cached(key: str | None, make: Callable[[], Arrays]) -> Arrays:
    """What `make` gave for this key. Without a key, nothing is kept."""
    if key is None:
        return make()
    path = cache_folder() / f"{key}.npz"
    # The archive has a checksum for each array, and a damaged one may raise anything.
    with suppress(Exception), path.open("rb") as file, np.load(file) as stored:
        arrays = {name: stored[name] for name in stored["contents"].tolist()}
        path.touch()
        return arrays
    arrays = make()
    draft = path.with_suffix(f".{os.getpid()}.npz")
    with suppress(OSError):  # a full disk only costs the next run its time
        try:
            np.savez(draft, allow_pickle=False, contents=np.array([*arrays]), **arrays)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        _prune(path.parent)
    return arrays


def _prune(folder: Path) -> None:
    files = sorted(folder.glob("*.npz"), key=lambda path: -path.stat().st_mtime)
    totals = np.cumsum([path.stat().st_size for path in files])
    for path in files[max(1, int(np.searchsorted(totals, MOST_BYTES))) :]:
        path.unlink()

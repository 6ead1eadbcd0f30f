"""Where compiled kernels are kept between runs."""

import hashlib
import os
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_folder(sources: Path) -> Path | None:
    """A writable folder for the kernels in the folder `sources`, or None if there is none.

    Its name changes with any of those files, since Numba misses a change in a callee's file.
    """
    digest = hashlib.sha256()
    for source in sorted([*sources.glob("*.py"), *Path(__file__).parent.glob("*.py")]):
        digest.update(source.read_bytes())
    root = Path(os.environ.get("LRPDSL_CACHE") or user_cache_path("lrpdsl"))
    folder = root / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder

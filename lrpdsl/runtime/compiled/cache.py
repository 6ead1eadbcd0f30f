"""Where compiled kernels are kept between runs."""

import hashlib
import os
import tempfile
import warnings
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_folder(sources: Path) -> Path | None:
    """A writable folder for the kernels in the folder `sources`, or None if there is none.

    Numba misses a change in a callee's file, or in a constant. So the name changes with any of
    those files, with the kernels of the packages around them, with this package and with
    the shared constants.
    """
    digest = hashlib.sha256()
    package = Path(__file__).parents[2]
    around = (folder / "kernels" for folder in sources.parents if folder.is_relative_to(package))
    folders = {sources, *around, Path(__file__).parent}
    files = sorted(source for folder in folders for source in folder.glob("*.py"))
    for source in (*files, package / "problem" / "constants.py"):
        digest.update(source.read_bytes())
    root = Path(os.environ.get("LRPDSL_CACHE") or user_cache_path("lrpdsl"))
    folder = root / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = f"{root} cannot be written ({error.strerror})"
        warnings.warn(f"{cause}, so every run compiles; set LRPDSL_CACHE to a folder", stacklevel=2)
        return None
    return folder

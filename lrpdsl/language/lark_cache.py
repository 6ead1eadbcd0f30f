"""The built-in grammar's tables, kept between runs: building them takes a fifth of a second."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import lark
from platformdirs import user_cache_path


def cached(recipe: str, build: Callable[[], lark.Lark]) -> lark.Lark:
    """`recipe` is all that `build` depends on. A cache that is damaged or read-only costs time."""
    digest = hashlib.sha256(f"{lark.__version__} {sys.version} {recipe}".encode()).hexdigest()
    # The tables are a pickle, so they stay in the user's own folder and never in a shared one.
    folder = Path(os.environ.get("LRPDSL_CACHE") or user_cache_path("lrpdsl"))
    path = folder / f"grammar-{digest[:16]}.pickle"
    with suppress(Exception), path.open("rb") as stored:
        return lark.Lark.load(stored)
    parser = build()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            draft = Path(scratch) / path.name
            with draft.open("wb") as file:
                parser.save(file)
            draft.replace(path)
    return parser

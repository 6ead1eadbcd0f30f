"""A digest of all that decides a run, to tell whether a saved result still stands."""

import hashlib
import inspect
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

import lrpdsl
from lrpdsl.problem import Problem, Stage, Variant
from lrpdsl.run.settings import RunSettings

# These say where or how something was written, which changes no result.
IMMATERIAL = {"origins", "warnings", "given", "location", "row_locations", "title", "defaults"}
IMMATERIAL |= {"scenario", "seconds", "own_columns", "files"}

Known = dict[int, tuple[object, bytes]]  # by id, an object that keeps it, and its digest


def fingerprint(problem: Problem, settings: RunSettings) -> str:
    return digest_of((lrpdsl.__version__, problem, settings))


def digest_of(value: object) -> str:
    return _digest(value, {}).hex()


def _digest(value: object, known: Known) -> bytes:
    """Periods share their matrices and whole days, which are read only once."""
    if id(value) in known:
        return known[id(value)][1]
    digest = hashlib.sha256()
    for part in _parts(value, known):
        digest.update(b"%d:" % len(part) + part)
    if isinstance(value, np.ndarray | Problem):
        known[id(value)] = value, digest.digest()
    return digest.digest()


def _parts(value: Any, known: Known) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        plain = value.dtype.kind == "O"
        yield f"{value.dtype}{value.shape}".encode()
        yield ascii(value.tolist()).encode() if plain else value.tobytes()
    elif isinstance(value, Variant | Stage):
        yield from _parts((value.name, value.settings), known)
        yield from _sources(type(value))
    elif attrs.has(type(value)):
        names = [name for name in attrs.fields_dict(type(value)) if name not in IMMATERIAL]
        yield from _parts({name: getattr(value, name) for name in names}, known)
    elif isinstance(value, Mapping | tuple | list | frozenset):
        items = sorted(value.items()) if isinstance(value, Mapping) else value
        yield b"%d items" % len(value)
        for item in sorted(items) if isinstance(items, frozenset) else items:
            yield _digest(item, known)
    else:
        yield ascii(value).encode()


def _sources(declared: type) -> Iterator[bytes]:
    """The files that hold an extension's code. Code without a file counts as changed."""
    for kind in declared.__mro__[:-1]:
        if not kind.__module__.startswith("lrpdsl."):
            members = (inspect.unwrap(each) for each in vars(kind).values() if callable(each))
            files = {each.__code__.co_filename for each in members if inspect.isfunction(each)}
            for file in map(Path, sorted(files)):
                yield file.read_bytes() if file.is_file() else uuid.uuid4().bytes

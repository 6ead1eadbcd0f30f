"""Reading a file, within the limit on its size."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from io import BufferedReader
from pathlib import Path

from lrpdsl.io import limits
from lrpdsl.io.memory import remembered, unsaved
from lrpdsl.io.text import decode
from lrpdsl.problem import Diagnostic, Location, SpecError, did_you_mean

WITH_SHEET = re.compile(r"(.+\.(?:xls[xmb]?|ods))\[([^][]+)\]", re.I)


_READ: ContextVar[set[str] | None] = ContextVar("files read", default=None)


def refusal(message: str, location: Location | None, suggestion: str = "") -> SpecError:
    return SpecError(Diagnostic(message, location, suggestion))


def split_sheet(path: str | os.PathLike[str]) -> tuple[str, str | None]:
    """The file, and the sheet if the path names one, as in `network.xlsx[Shops]`."""
    parts = WITH_SHEET.fullmatch(os.fspath(path))
    return (parts[1], parts[2]) if parts else (os.fspath(path), None)


def read_bytes(
    path: str | os.PathLike[str], named_at: Location | None = None, limit: int | None = None
) -> bytes:
    """The file's content. `named_at` is the place that asked for it."""
    name, limit = split_sheet(path)[0], limit or limits.FILE_BYTES
    with _reading(name, named_at):
        content = unsaved(name) or _content(name, named_at is not None, limit)
    if content is None or len(content) > limit:
        raise refusal(f"'{name}' is larger than the limit of {limit // 10**6:,} MB", named_at)
    return content


@contextmanager
def ordinary_file(name: str, named_at: Location | None) -> Iterator[BufferedReader]:
    """For a file that is too large to be read at once."""
    with _reading(name, named_at), _open(name, only_ordinary=True) as file:
        yield file


@contextmanager
def noting_files() -> Iterator[set[str]]:
    """The real paths of the files that are read meanwhile."""
    token = _READ.set(files := set[str]())
    try:
        yield files
    finally:
        _READ.reset(token)


@contextmanager
def _reading(name: str, named_at: Location | None) -> Iterator[None]:
    try:
        yield
        if (files := _READ.get()) is not None:
            files.add(os.path.realpath(name))
    except SpecError:
        raise
    except FileNotFoundError:
        raise refusal(f"there is no file '{name}'", named_at, _similar_file(Path(name))) from None
    except (OSError, ValueError) as error:
        cause = "it is a folder" if os.path.isdir(name) else getattr(error, "strerror", error)
        raise refusal(f"cannot read '{name}': {cause}", named_at) from None


def _open(name: str, only_ordinary: bool) -> BufferedReader:
    if only_ordinary and not stat.S_ISREG(os.stat(name).st_mode):  # a pipe might never end
        raise OSError(0, "it is not an ordinary file")
    return open(name, "rb")


@remembered
def _content(name: str, only_ordinary: bool, limit: int) -> bytes | None:
    """None if it is too large."""
    with _open(name, only_ordinary) as file:
        size = os.stat(name).st_size  # 0 for a pipe
        return None if size > limit else file.read(size or limit + 1)


def read_text(path: str | os.PathLike[str], named_at: Location | None = None) -> str:
    """The file's text, with plain line ends."""
    return decode(read_bytes(path, named_at), os.fspath(path))[0]


def _similar_file(path: Path) -> str:
    try:
        return did_you_mean(path.name, os.listdir(path.parent))
    except OSError:
        return ""

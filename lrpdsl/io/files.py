"""Reading a file, within the limit on its size."""

import os
import re
import stat
from pathlib import Path

from lrpdsl.io import limits
from lrpdsl.io.memory import remembered, unsaved
from lrpdsl.io.text import decode
from lrpdsl.problem import Diagnostic, Location, SpecError, did_you_mean

WITH_SHEET = re.compile(r"(.+\.(?:xls[xmb]?|ods))\[([^][]+)\]", re.I)


def refusal(message: str, location: Location | None, suggestion: str = "") -> SpecError:
    return SpecError(Diagnostic(message, location, suggestion))


def split_sheet(path: str | os.PathLike[str]) -> tuple[str, str | None]:
    """The file, and the sheet if the path names one, as in `network.xlsx[Shops]`."""
    parts = WITH_SHEET.fullmatch(os.fspath(path))
    return (parts[1], parts[2]) if parts else (os.fspath(path), None)


def read_bytes(path: str | os.PathLike[str], named_at: Location | None = None) -> bytes:
    """The file's content. `named_at` is the place that asked for it."""
    name, _ = split_sheet(path)
    try:
        content = unsaved(name) or _content(name, named_at is not None)
    except FileNotFoundError:
        raise refusal(f"there is no file '{name}'", named_at, _similar_file(Path(name))) from None
    except (OSError, ValueError) as error:
        cause = "it is a folder" if os.path.isdir(name) else getattr(error, "strerror", error)
        raise refusal(f"cannot read '{name}': {cause}", named_at) from None
    if content is None or len(content) > limits.FILE_BYTES:
        limit = limits.FILE_BYTES // 1_000_000
        raise refusal(f"'{name}' is larger than the limit of {limit} MB", named_at)
    return content


@remembered
def _content(name: str, only_ordinary: bool) -> bytes | None:
    """None if it is too large."""
    status = os.stat(name)
    if only_ordinary and not stat.S_ISREG(status.st_mode):  # reading a pipe might never end
        raise OSError(0, "it is not an ordinary file")
    with open(name, "rb") as file:
        return None if status.st_size > limits.FILE_BYTES else file.read(limits.FILE_BYTES + 1)


def read_text(path: str | os.PathLike[str], named_at: Location | None = None) -> str:
    """The file's text, with plain line ends."""
    return decode(read_bytes(path, named_at), os.fspath(path))[0]


def _similar_file(path: Path) -> str:
    try:
        return did_you_mean(path.name, os.listdir(path.parent))
    except OSError:
        return ""

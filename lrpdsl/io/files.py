"""Reading a file, in whatever encoding it was saved."""

import codecs
import os
import re
import stat
import unicodedata
from pathlib import Path

from lrpdsl.io import limits
from lrpdsl.problem import Diagnostic, Location, SpecError, did_you_mean

# UTF-32 comes first because its mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LOOKALIKES = dict.fromkeys("\ufeff\u200b\u200e\u200f", "") | dict.fromkeys("\u00a0\u202f", " ")
WITH_SHEET = re.compile(r"(.+\.(?:xls[xmb]?|ods))\[([^][]+)\]", re.I)
SAMPLE_BYTES = 4096
SAVE_AS_UTF8 = "save it again as UTF-8"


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
        status = os.stat(name)
        if named_at and not stat.S_ISREG(status.st_mode):  # reading a pipe might never end
            raise OSError(0, "it is not an ordinary file")
        too_large = status.st_size > limits.FILE_BYTES
        with open(name, "rb") as file:
            content = b"" if too_large else file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise refusal(f"there is no file '{name}'", named_at, _similar_file(Path(name))) from None
    except (OSError, ValueError) as error:
        cause = "it is a folder" if os.path.isdir(name) else getattr(error, "strerror", error)
        raise refusal(f"cannot read '{name}': {cause}", named_at) from None
    if too_large or len(content) > limits.FILE_BYTES:
        limit = limits.FILE_BYTES // 1_000_000
        raise refusal(f"'{name}' is larger than the limit of {limit} MB", named_at)
    return content


def read_text(path: str | os.PathLike[str], named_at: Location | None = None) -> str:
    """The file's text, with plain line ends."""
    return decode(read_bytes(path, named_at), os.fspath(path))


def decode(content: bytes, name: str) -> str:
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or content.startswith(codecs.BOM_UTF8):
            line = content.count(b"\n", 0, error.start) + 1
            message = "the file is cut short or mixes encodings"
            raise refusal(message, Location(name, line), SAVE_AS_UTF8) from None
        text = content.decode(_code_page(content), errors="replace")
    text = plain_lines(text).rstrip("\0\x1a")
    if "\0" in text:
        raise refusal("this is not a text file", Location(name), SAVE_AS_UTF8)
    return text


def guessed_code_page(content: bytes) -> str:
    """The code page that `decode` takes `content` to be in, or "" if it is Unicode."""
    try:
        content.decode(_wide_encoding(content) or "utf-8")
    except UnicodeDecodeError:
        return _code_page(content).replace("cp", "Windows-")
    return ""


def plain_lines(text: str) -> str:
    return plain_text(text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def plain_text(text: str) -> str:
    """Text that looks alike is made alike: accents composed, invisible marks dropped."""
    if text.isascii():
        return text
    for unusual, usual in LOOKALIKES.items():
        text = text.replace(unusual, usual)
    return unicodedata.normalize("NFC", text)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit and separator.
    even, odd = (content[first:SAMPLE_BYTES:2].count(0) for first in (0, 1))
    if max(even, odd) > 4 * min(even, odd) + 1:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(content: bytes) -> str:
    """The likeliest Windows code page: Cyrillic, Central European or Western."""
    sample = content[: 256 * SAMPLE_BYTES]
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if 2 * sum(length for length in runs if length > 3) > sum(runs):
        return "cp1251"
    # These are letters in Central Europe, and symbols that stand inside no Western word.
    central = re.search(rb"[A-Za-z][\xb3\xb9\xbe\xbf\x9d\x9f][a-z]|\xa3[a-z\xf3]", sample)
    return "cp1250" if central else "cp1252"


def _similar_file(path: Path) -> str:
    try:
        return did_you_mean(path.name, os.listdir(path.parent))
    except OSError:
        return ""

"""From bytes to plain text, and from text to JSON."""

import json
import re
import unicodedata
from typing import Any

import chardet

from lrpdsl.problem import Diagnostic, Location, SpecError

ENCODINGS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "cp1250", "cp1251"),
)
# The library weighs only the start of its input, and a table's few accents may stand anywhere.
FAR_FROM_ACCENTS = re.compile(rb"(?<=[\x01-\x7f]{20})[\x01-\x7f]+(?=[\x01-\x7f]{20})")
LOOKALIKES = dict.fromkeys("\ufeff\u200b\u200e\u200f", "") | dict.fromkeys("\u00a0\u202f", " ")
SAVE_AS_UTF8 = "save it again as UTF-8"


def decode(content: bytes, name: str) -> tuple[str, str]:
    """The text, with plain line ends, and its code page if it is not Unicode."""
    content = content.removesuffix(b"\x1a")  # the end of a file under DOS
    sample = FAR_FROM_ACCENTS.sub(b"", content)
    found = chardet.detect(sample, include_encodings=ENCODINGS, max_bytes=len(sample) + 1)
    if (encoding := found["encoding"]) is None:
        raise SpecError(Diagnostic("this is not a text file", Location(name), SAVE_AS_UTF8))
    try:
        text = plain_lines(content.decode(encoding).replace("\0", ""))  # as fixed-width exports pad
    except UnicodeDecodeError as error:
        place = Location(name, content.count(b"\n", 0, error.start) + 1)
        message = "the file is cut short or mixes encodings"
        raise SpecError(Diagnostic(message, place, SAVE_AS_UTF8)) from None
    return text, "" if encoding.lower().startswith("utf") or text.isascii() else encoding


def plain_lines(text: str) -> str:
    return plain_text(text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def plain_text(text: str) -> str:
    """Text that looks alike is made alike: accents composed, invisible marks dropped."""
    if text.isascii():
        return text
    for unusual, usual in LOOKALIKES.items():
        text = text.replace(unusual, usual)
    return unicodedata.normalize("NFC", text)


def parse_json(text: str, file: str, what: str, **hooks: Any) -> Any:
    try:
        return json.loads(text, **hooks)
    except json.JSONDecodeError as error:
        place = Location(file, error.lineno, error.colno, text=text.split("\n")[error.lineno - 1])
        raise SpecError(Diagnostic(f"{what} is not valid JSON: {error.msg}", place)) from None
    except (RecursionError, ValueError) as error:
        cause = (
            "is nested too deeply" if isinstance(error, RecursionError) else "has too long a number"
        )
        raise SpecError(Diagnostic(f"{what} {cause}", Location(file))) from None

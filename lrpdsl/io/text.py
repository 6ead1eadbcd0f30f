"""From bytes to plain text, and from text to JSON."""

import json
import re
import unicodedata
from typing import Any

import chardetng_py
import webencodings

from lrpdsl.problem import Diagnostic, Location, SpecError

LOOKALIKES = dict.fromkeys("\ufeff\u200b\u200e\u200f", "") | dict.fromkeys("\u00a0\u202f", " ")
NO_TEXT = re.compile("[\x01-\x08\x1a\ufffd]")
SAVE_AS_UTF8 = "save it again as UTF-8"


def decode(content: bytes, name: str) -> tuple[str, str]:
    """The text, with plain line ends, and its code page if it is not Unicode."""
    # As a browser does it: by the byte-order mark, or else by Firefox's detector.
    text, encoding = webencodings.decode(content, chardetng_py.detect(content, allow_utf8=True))
    text = text.removesuffix("\x1a").replace("\0", "")  # as DOS ends a file, and exports pad one
    if broken := NO_TEXT.search(text):
        place = Location(name, text.count("\n", 0, broken.start()) + 1)
        raise SpecError(Diagnostic("this is not a text file, or is damaged", place, SAVE_AS_UTF8))
    is_unicode = encoding.name.startswith("utf") or text.isascii()
    return plain_lines(text), "" if is_unicode else encoding.name.capitalize()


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

"""Formatting files in place, each in its own encoding and with its own line ends."""

import codecs
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

import webencodings

from lrpdsl.editor.formatting import formatted
from lrpdsl.io.files import refusal
from lrpdsl.io.text import SAVE_AS_UTF8, decode
from lrpdsl.language.syntax.parser import Parser
from lrpdsl.language.syntax.snippets import SpecText
from lrpdsl.problem import Location
from lrpdsl.runtime.files import replacing

MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16le", codecs.BOM_UTF16_BE: "utf-16be"}


def specs_in(paths: Iterable[Path]) -> list[Path]:
    """The files, and the specs in the folders but not in their hidden ones."""
    specs = []
    for path in paths:
        if path.is_dir():
            found = (spec for spec in sorted(path.rglob("*.[lL][rR][pP]")) if spec.is_file())
            specs += [s for s in found if not any(p[0] == "." for p in s.relative_to(path).parts)]
        elif path.suffix.lower() == ".lrp" or str(path) == "-" or not path.exists():
            specs.append(path)
        else:
            raise refusal(f"'{path}' is not a .lrp file, so it is not formatted", None)
    return list(dict.fromkeys(specs))


def formatted_bytes(content: bytes, name: str, parser: Parser) -> bytes:
    text, code_page = decode(content, name)
    mark = next((mark for mark in MARKS if content.startswith(mark)), b"")
    encoding = MARKS.get(mark) or code_page or "utf-8"
    line_end = "\r\n" if webencodings.encode("\r\n", encoding) in content else "\n"
    tidy = formatted(SpecText(name, text), parser).replace("\n", line_end)
    try:
        return mark + bytes(webencodings.encode(tidy, encoding))
    except UnicodeError:
        message = f"the file cannot be written in {encoding} again"
        raise refusal(message, Location(name), SAVE_AS_UTF8) from None


def rewrite(path: Path, content: bytes) -> None:
    if not os.access(path, os.W_OK):
        raise refusal(f"cannot write {path}: it is read-only", None)
    with replacing(path) as draft:
        shutil.copymode(path, draft)
        draft.write_bytes(content)

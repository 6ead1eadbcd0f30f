"""Telling an earlier run's workbook from the user's own, and replacing it without loss."""

import hashlib
import io
import shutil
import zlib
from itertools import count
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

from lrpdsl.problem import SpecError
from lrpdsl.runtime.files import replacing

AUTHOR = "lrpdsl"  # which a spreadsheet keeps when it saves the file again
UNREADABLE = (BadZipFile, KeyError, RuntimeError, zlib.error)


def sealed(buffer: io.BytesIO) -> bytes:
    """With a checksum of its parts as the archive's comment, which no edit leaves true."""
    with ZipFile(buffer, "a") as archive:
        archive.comment = _checksum(archive)
    return buffer.getvalue()


def is_ours(file: IO[bytes]) -> bool:
    try:
        with ZipFile(file) as archive, archive.open("docProps/core.xml") as properties:
            return f">{AUTHOR}</dc:creator>".encode() in properties.read(10_000)
    except UNREADABLE:
        return False


def replace_workbook(target: Path, content: bytes, has_plan: bool) -> list[str]:
    """An earlier one is kept beside it if it was edited, or may hold the only plan."""
    reason = ""
    try:
        if target.exists() and target.stat().st_size:
            reason = (
                "it has been edited"
                if _is_edited(target)
                else "this run has no plan" * (not has_plan)
            )
        with replacing(target) as draft:
            draft.write_bytes(content)
            earlier = _beside(target, "earlier")
            if reason:
                shutil.copy2(target, earlier)
    except (OSError, SpecError) as error:
        cause = (
            f"cannot replace {target}: {error.strerror}" if isinstance(error, OSError) else error
        )
        with replacing(spare := _beside(target, "new")) as draft:
            draft.write_bytes(content)
        raise SpecError(f"{cause}; the new workbook is {spare}") from None
    return [f"the earlier workbook is now {earlier}, since {reason}"] if reason else []


def _is_edited(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return archive.comment != _checksum(archive)
    except UNREADABLE:
        return True


def _checksum(archive: ZipFile) -> bytes:
    parts = [(part.filename, part.file_size, part.CRC) for part in archive.infolist()]
    return hashlib.sha256(repr(parts).encode()).hexdigest().encode()


def _beside(target: Path, word: str) -> Path:
    names = (target.with_stem(f"{target.stem}.{word}-{number}") for number in count(1))
    return next(name for name in names if not name.exists())

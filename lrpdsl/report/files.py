"""Replacing a set of files all together or not at all, without losing anybody's work."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from lrpdsl.problem import SpecError


def replace_files(folder: Path, texts: Mapping[str, str | bytes | None], plans: int) -> list[str]:
    """Put `texts` in place of the earlier files; None only removes one. They hold `plans` plans.

    If the earlier files were edited, or hold more plans, they move to a folder of their own, and
    the sentence that is returned says so.
    """
    contents = {
        name: text.encode(errors="replace") if isinstance(text, str) else text
        for name, text in texts.items()
        if text
    }
    checksums = {name: _checksum(content) for name, content in contents.items()}
    record = f".{next(iter(texts))}.checksums"
    contents[record] = json.dumps({"plans": plans, "files": checksums}).encode()
    try:
        drafts = _new_folder(folder, "new")
        for name, content in contents.items():
            (drafts / ".part").write_bytes(content)  # so that a full disk leaves no half file
            (drafts / ".part").rename(drafts / name)
    except OSError as error:
        raise SpecError(f"cannot write to {folder}: {error.strerror}") from None
    try:
        old = [name for name in (*texts, record) if (folder / name).is_file()]
        reason = _reason_to_keep(folder, record, [name for name in old if name != record], plans)
        earlier = _new_folder(folder, "earlier")
        try:
            leaving = [(folder / name, earlier / name) for name in old]
            _move_all([*leaving, *((drafts / name, folder / name) for name in contents)])
        except OSError:
            earlier.rmdir()
            raise
    except OSError as error:
        cause = f"cannot replace {error.filename}: {error.strerror}"
        raise SpecError(f"{cause}; the new files are in {drafts}") from None
    with suppress(OSError):
        drafts.rmdir()
        for name in () if reason else old:
            (earlier / name).unlink()
        earlier.rmdir()  # if that has emptied it
    return [f"the earlier files are now in {earlier}, since {reason}"] if reason else []


def _reason_to_keep(folder: Path, record: str, names: list[str], plans: int) -> str:
    found = {name: content for name in names if (content := (folder / name).read_bytes())}
    if not found:  # the shell makes an empty file for `>`
        return ""
    try:
        written = json.loads((folder / record).read_bytes())
        edited = [name for name in found if written["files"].get(name) != _checksum(found[name])]
        if edited:
            return f"{edited[0]} has been edited"
        loss = "fewer plans" if plans else "no plan"
        return f"this run has {loss}" if plans < written["plans"] else ""
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return "they may have been edited"


def _move_all(moves: Iterable[tuple[Path, Path]]) -> None:
    """If one move fails, as on Windows for a file that is open, undo the others."""
    done = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.rename(source)
        raise


def _new_folder(parent: Path, word: str) -> Path:
    parent.mkdir(parents=True, exist_ok=True)
    numbers = count(1)
    while True:
        with suppress(FileExistsError):
            (folder := parent / f"{word}-{next(numbers)}").mkdir()
            return folder


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()

"""What an editor keeps between two keys: its unsaved texts, and the files that it has read."""

import os
import threading
from collections.abc import Callable, Hashable, Mapping
from contextvars import ContextVar, copy_context
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from attrs import define, field

from lrpdsl.problem import SpecError

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
Stamp = tuple[int, ...]

MOST_FILES = 200


def stamp(file: str) -> Stamp:
    """It changes whenever the file does, or comes, or goes."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


@define
class _File:
    stamp: Stamp
    answers: dict[Hashable, Any] = field(factory=dict)
    lock: threading.RLock = field(factory=threading.RLock)


class FileMemory:
    def __init__(self) -> None:
        self.unsaved: Mapping[str, str] = {}  # by real path
        self._files: dict[str, _File] = {}  # the last used comes last
        self._lock = threading.Lock()

    def run(self, work: Callable[..., Answer], *arguments: Any) -> Answer:
        """Call `work`, whose reading of files goes through this memory."""
        context = copy_context()
        context.run(_ACTIVE.set, self)
        return context.run(work, *arguments)

    def forget_changed(self) -> bool:
        """Whether any file has changed since it was read."""
        stale = [name for name, file in self._files.copy().items() if file.stamp != stamp(name)]
        with self._lock:
            for name in stale:
                self._files.pop(name, None)
        return bool(stale)

    def about(self, name: str) -> _File:
        with self._lock:
            file = self._files.pop(name) if name in self._files else _File(stamp(name))
            self._files[name] = file
            if len(self._files) > MOST_FILES:
                del self._files[next(iter(self._files))]
            return file


_ACTIVE: ContextVar[FileMemory | None] = ContextVar("memory", default=None)


def in_editor() -> bool:
    """If so, work that takes many seconds whatever the edit, such as routing, is left out."""
    return _ACTIVE.get() is not None


def unsaved(file: str) -> bytes | None:
    memory = _ACTIVE.get()
    text = memory.unsaved.get(os.path.realpath(file)) if memory else None
    return None if text is None else text.encode("utf-8-sig", "replace")


def remembered(
    work: Callable[Concatenate[str, Arguments], Answer],
) -> Callable[Concatenate[str, Arguments], Answer]:
    """For a step of reading the file that is its first argument. Its answer must not be changed."""

    @wraps(work)
    def wrapper(file: str, /, *arguments: Arguments.args, **named: Arguments.kwargs) -> Answer:
        if (memory := _ACTIVE.get()) is None or os.path.realpath(file) in memory.unsaved:
            return work(file, *arguments, **named)
        known, key = memory.about(file), (work, *arguments, *named.items())
        with known.lock:
            if key not in known.answers:
                try:
                    known.answers[key] = work(file, *arguments, **named)
                except SpecError as error:
                    known.answers[key] = SpecError(*error.diagnostics)
        answer: Answer = known.answers[key]
        if isinstance(answer, SpecError):
            raise SpecError(*answer.diagnostics)
        return answer

    return wrapper

"""The open specs, and the checks that follow their edits. No check holds up a request."""

import asyncio
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

from lrpdsl.editor.server.checking import check, inert
from lrpdsl.editor.server.documents import Document
from lrpdsl.editor.server.outline import Outline
from lrpdsl.io.memory import FileMemory
from lrpdsl.language.extensions.loading import extended
from lrpdsl.language.syntax.snippets import SpecText
from lrpdsl.problem import Diagnostic

Answer = TypeVar("Answer")

# In seconds.
PAUSE = 0.03  # in which the next key may come
PATIENCE = 0.2  # after which the mistakes of syntax are told without waiting for the data's
WATCH = 1.0  # between two looks at the files that were read


class Checked(NamedTuple):
    document: Document
    outline: Outline
    diagnostics: list[Diagnostic]
    lacks: str = ""


class EditingSession:
    def __init__(self, extensions: Sequence[Any], publish: Callable[[Checked], None]) -> None:
        self.documents: dict[str, Document] = {}
        self.checked: dict[str, Checked] = {}
        self._loaded, self._inert = extensions, [inert(kind) for kind in extensions]
        self.extensions = extended(self._inert)
        self._publish, self._memory = publish, FileMemory()
        self._checks: dict[str, asyncio.Task[None]] = {}
        self._requests, self._checker = ThreadPoolExecutor(4), ThreadPoolExecutor(1)
        self._watcher: asyncio.TimerHandle | None = None

    def update(self, uri: str, document: Document | None, *, typed: bool = False) -> None:
        """A spec was opened, edited, saved, or closed. An extension's code waits for a save."""
        old = self.documents.pop(uri, None)
        if document:
            self.documents[uri] = document
        elif uri in self._checks:
            self._checks.pop(uri).cancel()
            self.checked.pop(uri, None)
        texts = {os.path.realpath(each.path): each.source.text for each in self.documents.values()}
        self._memory = self._memory if texts else FileMemory()  # the last spec frees its data
        self._memory.unsaved = texts
        self._watch()
        if document:
            self._start(document, self._inert if typed else self._loaded)
        paths = {os.path.realpath(each.path) for each in (old, document) if each}
        for other, checked in self.checked.items():
            if other != uri and paths & checked.outline.used_files():
                self._start(self.documents[other], self._inert)

    def run(self, work: Callable[..., Answer], *arguments: Any) -> "asyncio.Future[Answer]":
        pool = self._checker if work is check else self._requests
        return asyncio.wrap_future(pool.submit(self._memory.run, work, *arguments))

    def _watch(self) -> None:
        if self._watcher:
            self._watcher.cancel()
        self._watcher = asyncio.get_running_loop().call_later(WATCH, self._watch)
        for document in self.documents.values() if self._memory.forget_changed() else ():
            self._start(document, self._inert)

    def _start(self, document: Document, extensions: Sequence[Any]) -> None:
        """A check that is still waiting its turn is dropped, so keys never queue up."""
        if earlier := self._checks.get(document.uri):
            earlier.cancel()
        self._checks[document.uri] = asyncio.create_task(self._check(document, extensions))

    async def _check(self, document: Document, extensions: Sequence[Any]) -> None:
        await asyncio.sleep(PAUSE)
        try:
            outline = await self.run(Outline.of, document.source, self.extensions)
        except Exception:  # the check meets the same fault, and tells of it
            outline = Outline.of(SpecText(document.path, ""), self.extensions)
        whole = self.run(check, document.path, extensions)
        try:
            await asyncio.wait([whole], timeout=PATIENCE)
            shown = self.checked.get(document.uri)
            if not whole.done() and (outline.errors or (shown and shown.outline.errors)):
                self._tell(Checked(document, outline, outline.errors))
            self._tell(Checked(document, outline, *await whole))
        finally:
            whole.cancel()

    def _tell(self, checked: Checked) -> None:
        self.checked[checked.document.uri] = checked
        self._publish(checked)

"""An open spec, and the way between its editor's positions and those of the language."""

import os
import re
from bisect import bisect_right
from functools import cached_property

from attrs import frozen
from lsprotocol import types
from pygls.workspace import PositionCodec

from lrpdsl.io.text import plain_text
from lrpdsl.language.syntax.snippets import SpecText
from lrpdsl.problem import Location

LINE_END = re.compile(r"\r\n|\r|\n")


@frozen(eq=False, slots=False)
class Document:
    """The language drops invisible marks and composes accents, so its columns may be fewer."""

    uri: str
    path: str
    written: str
    version: int | None
    codec: PositionCodec

    @cached_property
    def lines(self) -> list[str]:
        return LINE_END.split(self.written)

    @cached_property
    def source(self) -> SpecText:
        return SpecText(self.path, plain_text("\n".join(self.lines)))

    def holds(self, place: Location | None) -> bool:
        return place is not None and os.path.realpath(place.file) == os.path.realpath(self.path)

    def offset(self, position: types.Position) -> int:
        number = min(position.line, len(self.lines) - 1)
        line = self.lines[number]
        column = bisect_right(
            range(1, len(line) + 1),
            position.character,
            key=lambda end: self.codec.client_num_units(line[:end]),
        )
        above = sum(map(len, self.source.lines[:number])) + number
        return above + len(plain_text(line[:column]))

    def range(self, place: Location) -> types.Range:
        """A place without a column is its whole line."""
        number = min(max(place.line, 1), len(self.lines)) - 1
        start = max(place.column - 1, 0)
        end = start + place.length if place.column else len(self.source.lines[number])
        return types.Range(self._position(number, start), self._position(number, end))

    def whole(self) -> types.Range:
        last = types.Position(len(self.lines) - 1, self.codec.client_num_units(self.lines[-1]))
        return types.Range(types.Position(0, 0), last)

    def _position(self, number: int, column: int) -> types.Position:
        line = self.lines[number]
        ends = range(1, len(line) + 1)
        column = bisect_right(ends, column, key=lambda end: len(plain_text(line[:end])))
        return types.Position(number, self.codec.client_num_units(line[:column]))

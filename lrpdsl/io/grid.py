"""A file's cells before any meaning is given to them, and where each one stands."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain

from attrs import frozen

from lrpdsl.io import limits
from lrpdsl.io.cells import MISSING, Mark, marks_shown, read_cell
from lrpdsl.io.column_titles import stem
from lrpdsl.problem import Location
from lrpdsl.problem.values import Ambiguous, Value, as_text, folded

PLAIN_DIGITS = re.compile(r"[-0-9.,\n]*")
DECIMAL_COMMA = re.compile(r",(\d\d?|\d{4,})$", re.M)
UNPOINTED = re.compile(r"-?\d+[ ']?\d{3}")  # thousands, with no point to mark them
POINTED = re.compile(r"-?[1-9]\d?\d?\.\d{3}")
# How to read 1.234 and 1,234 where nothing in the file tells. Semicolons go with decimal commas.
USUAL_MARKS: dict[tuple[str, Mark], Mark | None] = {
    (",", ","): ".",
    (";", ","): ",",
    (";", "."): None,
}


def heading(cell: Value) -> str:
    """A header as it is matched: whatever its letter case and spacing."""
    return folded(as_text(cell))


@frozen(eq=False, slots=False)
class Grid:
    """The rows that are not empty. Text is stripped, and a blank cell is None."""

    file: str
    cells: Sequence[Sequence[Value]]
    lines: Sequence[int]  # by row
    texts: Sequence[str] = ()  # by row, the line as written, if the file is text
    separator: str = ""
    inline: bool = False  # `|` rows in a spec, whose numbers are written as in an expression
    code_page: str = ""  # if the encoding had to be guessed
    merged: Sequence[tuple[int, int]] = ()  # the cells that were repeated in the rows below

    def locate(self, row: int, column: int | None = None) -> Location:
        """The place of a cell, or of the whole row."""
        text = self.texts[row] if self.texts else " | ".join(map(as_text, self.cells[row]))
        spans = [] if column is None else self._spans(text)
        start, end = spans[column] if column is not None and column < len(spans) else (0, len(text))
        written = text[start:end]
        indent = len(written) - len(written.lstrip()) if written.strip() else 0
        return Location(self.file, self.lines[row], start + indent + 1, len(written.strip()), text)

    def header_row(self, wanted: Collection[str]) -> int:
        """The row below any titles: the first that holds most of the `wanted` headings."""
        top = self.cells[: limits.TITLE_ROWS + 1]
        stems = set(map(stem, wanted))
        matches = [
            sum(name in wanted or (name[:1].isalpha() and stem(name) in stems) for name in names)
            for names in (set(map(heading, row)) for row in top)
        ]
        if not any(matches):
            matches = [sum(cell is not None for cell in row) for row in top]
        return matches.index(max(matches))

    def values(self, cells: Sequence[Value], small: bool = False) -> list[Value]:
        """`cells`, which belong together, with numbers and times read and other text left.

        `small` says that none reaches a thousand, so that any mark is a decimal mark.
        """
        texts = {cell for cell in cells if isinstance(cell, str)}
        read = self._plain_numbers(texts)
        if read is None:
            shown = marks_shown(texts)
            read = {text: self._value(text, shown, small) for text in texts}
            if any(map(UNPOINTED.match, texts)):  # so a point is unlikely to mark thousands
                doubtful = [text for text in texts if POINTED.fullmatch(text)]
                read |= {text: Ambiguous(text) for text in doubtful if read[text] != float(text)}
        return [read[cell] if isinstance(cell, str) else cell for cell in cells]

    def _plain_numbers(self, texts: set[str]) -> dict[str, Value] | None:
        """The quick way, for bare digits whose marks can only be decimal ones."""
        joined = "\n".join(texts)
        if not PLAIN_DIGITS.fullmatch(joined):
            return None
        if "," in joined:
            sure = "." not in joined and not self.inline and bool(DECIMAL_COMMA.search(joined))
        else:
            sure = "." not in joined or self._points_only
        with suppress(ValueError):
            return {text: float(text.replace(",", ".")) for text in texts} if sure else None
        return None

    def _value(self, text: str, shown: set[Mark], small: bool) -> Value:
        with_point = read_cell(text, ".")
        if self.inline:
            return text if with_point is None or "," in text else with_point
        with_comma = read_cell(text, ",") if "," in text or "." in text else None
        if with_point is None and with_comma is None:
            return None if text.casefold() in MISSING else text
        if with_point is None or with_comma is None:
            return with_comma if with_point is None else with_point
        written: Mark = "," if "," in text else "."
        mark = written if small else self._decimal_mark(written, shown)
        return Ambiguous(text) if mark is None else with_point if mark == "." else with_comma

    def _decimal_mark(self, written: Mark, shown: set[Mark]) -> Mark | None:
        """What the column shows; failing that the file; failing that its separator."""
        if shown:
            return next(iter(shown)) if len(shown) == 1 else None
        usual = USUAL_MARKS.get((self.separator, written), "." if written == "." else None)
        if len(self._marks) != 1:
            return usual
        (mark,) = self._marks
        # A decimal mark elsewhere can overrule the usual reading only towards a fraction.
        return mark if mark == written or usual in (None, mark) else None

    @cached_property
    def _marks(self) -> set[Mark]:
        return marks_shown(set(chain.from_iterable(self.cells)))

    @cached_property
    def _points_only(self) -> bool:
        if self.inline:
            return True
        commas = (c for row in self.cells for c in row if isinstance(c, str) and "," in c)
        return self.separator != ";" and "," not in marks_shown(commas)

    def _spans(self, text: str) -> list[tuple[int, int]]:
        separator = re.escape(self.separator or "|")
        quotes = "" if self.inline else r'(?: *"(?:[^"]|"")*+")?'
        gap = " +" if self.separator == " " else separator
        cells = re.finditer(rf"(?:^|{gap})({quotes}[^{separator}]*)", f" {text}")
        spans = [(max(cell.start(1) - 1, 0), cell.end(1) - 1) for cell in cells]
        return spans[1:] if self.inline or self.separator == " " else spans

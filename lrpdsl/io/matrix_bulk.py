"""A large matrix in a text file, read by whole columns and not cell by cell.

The usual reader settles the separator, the header and the form from the first rows.
"""

import csv
import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, count, repeat

import numpy as np
from attrs import evolve

from lrpdsl.io.cells import Mark, marks_shown, read_cell
from lrpdsl.io.delimited import read_delimited
from lrpdsl.io.grid import Grid
from lrpdsl.io.matrix_forms import Labels, MatrixCells, matrix_cells
from lrpdsl.io.matrix_numbers import Numbers
from lrpdsl.problem import Location
from lrpdsl.problem.values import Value

HEAD = re.compile(r"(?s:.{30000})(?:.*\n){20}")
SAMPLE_CELLS = 1000
BLOCK_CHARACTERS = 50_000  # so few rows die young, before the garbage collector walks them often


class IrregularError(Exception):
    """Only the usual reader can tell what the row at this place means."""

    def __init__(self, place: Location) -> None:
        self.place = place


def bulk_cells(
    text: str, file: str, labels: Labels, measures: Sequence[str]
) -> dict[str, MatrixCells]:
    first_rows = HEAD.match(text)
    head = read_delimited(first_rows[0] if first_rows else text, file, labels.headings)
    forms = {measure: matrix_cells(head, labels, measure) for measure in measures}
    form = forms[measures[0]]
    body = _Body(text, head, head.lines[form.header] + 1, form.width)
    names = [defaultdict[str, int](count().__next__) for _ in form.label_columns]
    codes: list[list[np.ndarray]] = [[] for _ in names]
    marks = {measure: _decimal_mark(head, each.cells) for measure, each in forms.items()}
    parts: dict[str, list[Numbers]] = {measure: [] for measure in measures}
    top = form.labels[: form.width] if form.column is None else ()
    unread = [column for column, name in enumerate(top) if not labels.count([name])]
    for cells in body.blocks():
        for column, known, found in zip(form.label_columns, names, codes, strict=True):
            found.append(np.fromiter(map(known.__getitem__, cells[column :: form.width]), np.int32))
        for column in unread:
            cells[column :: form.width] = ["0"] * (len(cells) // form.width)
        for measure, each in forms.items():
            own = cells if each.column is None else cells[each.column :: form.width]
            parts[measure].append(_numbers(own, marks[measure], body))
    ends, written = [], list[Value]()
    for column, known, found in zip(form.label_columns, names, codes, strict=True):
        texts, numbers = [name.strip() or None for name in known], np.concatenate(found)

        def locate(code: int, numbers: np.ndarray = numbers, column: int = column) -> Location:
            return body.locate(int(np.argmax(numbers == code)), column)

        ends.append(labels.nodes(texts, locate).astype(np.int32)[numbers])
        written += texts
    if form.column is None:
        across = form.destinations[: form.width].astype(np.int32)
        ends = [np.repeat(ends[0], form.width), np.tile(across, len(ends[0]))]
    whole = evolve(form, origins=ends[0], destinations=ends[1], labels=[*form.labels, *written])
    return {measure: body.cells(whole, forms[measure], parts.pop(measure)) for measure in measures}


class _Body:
    """The lines below the header. Each is a row, even if it is blank."""

    def __init__(self, text: str, head: Grid, first_line: int, width: int) -> None:
        self._text, self._head, self._first_line, self._width = text, head, first_line, width
        start = 0
        for _ in range(first_line - 1):
            start = text.index("\n", start) + 1
        self._starts, self._rows = [start], [0]  # of each block

    def blocks(self) -> Iterator[list[str]]:
        """The cells of some rows, in one list."""
        while (start := self._starts[-1]) < len(self._text):
            lines = self._lines(start)
            yield self._split(lines)
            self._starts.append(start + sum(map(len, lines)) + len(lines))
            self._rows.append(self._rows[-1] + len(lines))

    def cells(self, whole: MatrixCells, form: MatrixCells, parts: list[Numbers]) -> MatrixCells:
        def locate(entry: int) -> Location:
            if form.column is None:
                return self.locate(*divmod(entry, self._width))
            return self.locate(entry, form.column)

        return evolve(whole, numbers=Numbers.joined(parts), locate=locate, unit=form.unit)

    def locate(self, row: int, column: int | None) -> Location:
        block = bisect(self._rows, row) - 1
        line = self._lines(self._starts[block])[row - self._rows[block]]
        alone = evolve(self._head, lines=[self._first_line + int(row)], texts=[line])
        return alone.locate(0, column)

    def irregular(self, row: int) -> IrregularError:
        """`row` counts within the block in hand."""
        return IrregularError(self.locate(self._rows[-1] + row, None))

    def row_of(self, cell: int, cells: int) -> int:
        """Of one among so many cells, evenly from each row of the block in hand."""
        return cell * len(self._lines(self._starts[-1])) // cells

    def _lines(self, start: int) -> list[str]:
        end = self._text.find("\n", start + BLOCK_CHARACTERS)
        return self._text[start : end if end >= 0 else None].split("\n")

    def _split(self, lines: list[str]) -> list[str]:
        rows, width, separator = list[list[str]](), self._width, self._head.separator
        joined, counts = separator.join(lines), set(map(str.count, lines, repeat(separator)))
        if counts == {width - 1} and '"' not in joined and separator != " ":
            return joined.split(separator)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        with suppress(csv.Error):
            rows.extend(reader)
        if len(rows) < len(lines):
            raise self.irregular(
                next((n for n, s in enumerate(lines) if s.count('"') % 2), len(rows))
            )
        for number, row in enumerate(rows) if set(map(len, rows)) != {width} else ():
            if "".join(row[width:]).strip():
                raise self.irregular(number)
            rows[number] = (row + [""] * width)[:width]
        return list(chain.from_iterable(rows))


def _decimal_mark(head: Grid, cells: Sequence[Value]) -> Mark | None:
    """None if the first rows leave it open."""
    if len(shown := marks_shown(cells[:SAMPLE_CELLS])) == 1:
        return shown.pop()
    elsewhere = marks_shown(cell for row in head.cells for cell in row if "," in str(cell))
    return None if head.separator == ";" or "," in elsewhere else "."


def _numbers(cells: list[str], mark: Mark | None, body: _Body) -> Numbers:
    joined = "\n".join(cells)
    for other in {".", ","} - {mark}:
        if other in joined:
            raise body.irregular(
                body.row_of(joined.count("\n", 0, joined.index(other)), len(cells))
            )
    pointed = joined.replace(",", ".").split("\n") if mark == "," else cells
    if "_" not in joined:  # Python would take it for a mark of thousands
        with suppress(ValueError):
            return Numbers(np.array(pointed, float))
    read = {text: _value(text.strip(), mark or ".") for text in set(cells)}
    return Numbers.of(list(map(read.__getitem__, cells)))


def _value(text: str, mark: Mark) -> Value:
    if text.replace(mark, "", 1).isdecimal():
        return float(text.replace(mark, "."))
    value = read_cell(text, mark)
    return (text or None) if value is None else value

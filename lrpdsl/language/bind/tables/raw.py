"""`join` and `group by`: from lines as a business system exports them to a row for each place."""

import re
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches

import numpy as np

from lrpdsl.io import SourceRows, limits
from lrpdsl.io.files import refusal
from lrpdsl.io.joined import JoinedRows
from lrpdsl.language.bind.expressions.columns import Columns
from lrpdsl.language.bind.expressions.groups import GroupedRows, numbered
from lrpdsl.language.bind.expressions.keys import WHOLE, Keys, ambiguity, keys_of
from lrpdsl.language.findings import first_few, listed
from lrpdsl.language.syntax.layers import Join
from lrpdsl.problem import Diagnostic, SpecError, did_you_mean
from lrpdsl.problem.expressions import Name
from lrpdsl.problem.values import Value, as_text, quoted

Cells = tuple[Value, ...]
LEADING_ZEROS = re.compile(r"^0+(?=\d+$)")
# From the strictest to the loosest. A spreadsheet drops the zeros of 007.
SPELLINGS: tuple[Callable[[Keys, Value], str], ...] = (
    lambda keys, cell: as_text(cell),
    lambda keys, cell: keys.of[cell],
    lambda keys, cell: LEADING_ZEROS.sub("", keys.of[cell]),
)


def column_named(rows: SourceRows, name: Name) -> str:
    if found := rows.find(name.name):
        return found
    titles = list(rows.titles.values())
    remedy = did_you_mean(name.name, titles) or f"its columns are {listed(titles[:20], 'and')}"
    table = "the table" if rows.grid.inline or len(rows.sources) > 1 else f"'{rows.grid.file}'"
    raise refusal(f"{table} has no column '{name.name}'", name.location, remedy)


def joined(left: SourceRows, right: SourceRows, join: Join) -> SourceRows:
    """Each row with its one partner."""
    names = dict(_pair(left, right, *pair) for pair in join.keys)
    own, other = _Side(left, list(names)), _Side(right, list(names.values()))
    distinct = dict.fromkeys(own.cells)
    _check_dates(own, other)
    partners: dict[Cells, list[int]] = {}
    for spelling in SPELLINGS:
        index: dict[tuple[str, ...], list[int]] = {}
        for row, cells in enumerate(other.cells if len(partners) < len(distinct) else ()):
            index.setdefault(other.spelt(cells, spelling), []).append(row)
        for cells in [cells for cells in distinct if cells not in partners and None not in cells]:
            if found := index.get(own.spelt(cells, spelling)):
                partners[cells] = found
    if wrong := [cells for cells in distinct if len(partners.get(cells, ())) != 1]:
        shown = wrong[: limits.ERRORS_PER_COLUMN]
        errors = [_unmatched(own, other, cells, partners.get(cells, [])) for cells in shown]
        raise SpecError(*first_few(errors, len(wrong)))
    return JoinedRows.of(left, right.take([partners[cells][0] for cells in own.cells]), names)


def grouped(rows: SourceRows, columns: Sequence[Name]) -> GroupedRows:
    """A row for each distinct key, in the order of their first lines."""
    singly, numbers = GroupedRows.singly(rows), np.zeros(len(rows), np.int64)
    names = tuple(column_named(rows, column) for column in columns)
    for name in names:
        cells, keys = singly.lines.cells(name), keys_of(singly.lines, name)
        # A key has one spelling in all groups, since it may be an id.
        usual, has_dates = dict[str, Value](), bool(keys.dates) and not keys.unsure
        is_mixed = len(set(keys.of.values())) < len(keys.of)
        for cell, key in keys.of.items():
            is_date = has_dates and is_mixed and cell in keys.dates
            usual.setdefault(key, key if is_date or WHOLE.fullmatch(as_text(cell)) else cell)
        cells[:] = map({cell: usual[key] for cell, key in keys.of.items()}.__getitem__, list(cells))
        numbers = numbered((numbers * len(usual) + numbered(cells)).tolist())
    return singly.merged(numbers, names)


class _Side:
    """The keys of one of two joined tables."""

    def __init__(self, rows: SourceRows, names: Sequence[str]) -> None:
        columns = Columns(rows)
        self.rows, self.names = rows, names
        self.keys = [keys_of(columns, name) for name in names]
        self.cells: list[Cells] = list(zip(*map(columns.cells, names), strict=True))

    def spelt(self, cells: Cells, spelling: Callable[[Keys, Value], str]) -> tuple[str, ...]:
        return tuple(map(spelling, self.keys, cells))

    def words(self, cells: Cells) -> str:
        pairs = zip(self.names, cells, strict=True)
        return listed([f"{self.rows.titles[name]} {quoted(cell)}" for name, cell in pairs], "and")


def _pair(left: SourceRows, right: SourceRows, first: Name, second: Name) -> tuple[str, str]:
    """`on A == B` may name either table's column first."""
    fits = left.find(first.name) and right.find(second.name)
    if not fits and left.find(second.name) and right.find(first.name):
        first, second = second, first
    return column_named(left, first), column_named(right, second)


def _check_dates(own: _Side, other: _Side) -> None:
    """A doubtful date can meet only one that is written just like it, or is as doubtful."""
    for position, pair in enumerate(zip(own.keys, other.keys, strict=True)):
        for side, keys, rival in ((own, *pair), (other, *pair[::-1])):
            strangers = [cell for cell in keys.unsure if cell not in rival.of]
            if (
                strangers
                and rival.dates
                and not rival.unsure
                and pair[0].of.keys() - pair[1].of.keys()
            ):
                row = [cells[position] for cells in side.cells].index(strangers[0])
                error = ambiguity(strangers[0])
                place = side.rows.locate(row, side.names[position])
                raise refusal(error.message, place, error.suggestion)


def _unmatched(own: _Side, other: _Side, cells: Cells, partners: Sequence[int]) -> Diagnostic:
    name = own.names[cells.index(None) if None in cells else 0]
    place, file = own.rows.locate(own.cells.index(cells), name), other.rows.grid.file
    if None in cells:
        message = f"'{own.rows.titles[name]}' is blank, so this row has no partner in '{file}'"
        return Diagnostic(message, place, "fill it in, or remove the row")
    if partners:
        message = f"'{file}' has {len(partners)} rows with {other.words(cells)}"
        first, second = (other.rows.locate(row, other.names[0]) for row in partners[:2])
        related = ((first, "one is here"), (second, "and another here"))
        return Diagnostic(
            message, place, "keep one there, or join on more columns", related=related
        )
    remedy = _likeness(cells[0], other.keys[0].of) if len(cells) == 1 else ""
    message = f"'{file}' has no row with {other.words(cells)}"
    return Diagnostic(message, place, remedy or "add one there, or remove this row")


def _likeness(cell: Value, known: Mapping[Value, str]) -> str:
    """Numbers that are nearly alike name other things, so only a word gets a suggestion."""
    text, texts = as_text(cell), list(map(as_text, known))[:5000]
    if "e+" in text.lower():
        return "a spreadsheet seems to have rounded this long number; save the column as text"
    digits = [char for char in text if char.isdecimal()]
    alike = [other for other in texts if [char for char in other if char.isdecimal()] == digits]
    return "".join(f"did you mean '{close}'?" for close in get_close_matches(text, alike, 1, 0.5))

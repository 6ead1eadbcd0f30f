"""A user's tables, before anything is known of what they hold."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from attrs import frozen

from lrpdsl.editor.declarations import fields_of
from lrpdsl.editor.first_spec import headings
from lrpdsl.editor.spelling import as_column
from lrpdsl.io import SourceRows, limits
from lrpdsl.io.column_titles import BRACKETS
from lrpdsl.io.files import read_bytes, refusal, split_sheet
from lrpdsl.io.grid import Grid, heading
from lrpdsl.io.matrix_forms import END_HEADINGS
from lrpdsl.io.rows import table_rows
from lrpdsl.io.sources import read_grid, without_total
from lrpdsl.io.workbook import SIGNATURES, visible_sheets
from lrpdsl.language.bind.conversion import convert
from lrpdsl.language.bind.expressions.keys import plain_key
from lrpdsl.problem import Field
from lrpdsl.problem.values import Ambiguous, BadValueError, Value, as_text

SAMPLE = 1000  # cells that tell what a column holds
WIDEST = 200  # columns that are looked at; a matrix has thousands


def words_of(title: str) -> str:
    """`ShipTo_No.` is `ship to no`."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title))).casefold()


@frozen(eq=False, slots=False)
class Column:
    rows: SourceRows
    name: str  # its heading

    def __str__(self) -> str:
        """As an expression names it."""
        return as_column(self.title)

    @property
    def title(self) -> str:
        return " ".join(self.rows.titles[self.name].split())

    @property
    def unit(self) -> str:
        return self.rows.unit(self.name)

    @cached_property
    def keys(self) -> list[str]:
        """By row, what is alike for cells that name one thing."""
        cells = self.rows.cells(self.name)
        known = {cell: re.sub(r"^0+(?=\d+$)", "", plain_key(cell)) for cell in set(cells)}
        return [known[cell] for cell in cells]

    @cached_property
    def is_unique(self) -> bool:
        return len(set(self.keys) - {""}) == len(self.keys)

    @cached_property
    def sample(self) -> list[Value]:
        cells = [cell for cell in self.rows.cells(self.name) if cell is not None][:SAMPLE]
        return [value for value in self.rows.grid.values(cells) if value is not None]

    def says(self, pattern: str) -> bool:
        bracketed = BRACKETS.fullmatch(self.title)
        readings = [self.title, bracketed[1]] if bracketed else [self.title]
        return any(re.fullmatch(pattern, words_of(reading)) for reading in readings)

    def suits(self, entry: Field) -> bool:
        """Whether most of its cells would do for the field."""
        fitting = 0
        for value in self.sample:
            with suppress(BadValueError):
                convert(1.0 if isinstance(value, Ambiguous) else value, entry)
                fitting += 1
        return 2 * fitting >= len(self.sample) > 0

    def follows_from(self, *others: "Column", share: float = 1) -> bool:
        """Whether the rows that agree in `others` agree in this, or that `share` of them."""
        groups = list(zip(*(other.keys for other in others), strict=True))
        return len(set(groups)) >= share * len(set(zip(groups, self.keys, strict=True)))


def best(columns: Iterable[Column], patterns: Sequence[str]) -> list[Column]:
    """The columns that fit any of the patterns, in the order of the patterns."""
    columns = list(columns)
    return list(dict.fromkeys(c for pattern in patterns for c in columns if c.says(pattern)))


@frozen(eq=False, slots=False)
class Sheet:
    path: str  # as the spec will name it
    name: str | None  # in its workbook
    rows: SourceRows

    def __str__(self) -> str:
        """As a table's statement names it."""
        return f'"{self.path}"' + (f' sheet "{self.name}"' if self.name else "")

    @property
    def as_path(self) -> str:
        return f'"{self.path}[{self.name}]"' if self.name else f'"{self.path}"'

    @property
    def words(self) -> str:
        return words_of(self.name or Path(self.path).stem)

    @cached_property
    def columns(self) -> list[Column]:
        """Those that an expression can name."""
        names = [heading(cell) for cell in self.rows.grid.cells[self.rows.header][:WIDEST]]
        return [Column(self.rows, n) for n in names if n and names.count(n) == 1 and "`" not in n]

    @cached_property
    def axes(self) -> dict[str, Column]:
        """The columns of its coordinates, if it has any."""
        for pair in (("lat", "lon"), ("x", "y")):
            found = {axis: best(self.columns, headings.AXES[axis]) for axis in pair}
            if all(found.values()):
                return {axis: columns[0] for axis, columns in found.items()}
        return {}


def read_sheets(paths: Iterable[str], folder: Path) -> Iterator[Sheet]:
    """Every table in the files, for a spec in `folder`."""
    for path in dict.fromkeys(paths):
        file, name = split_sheet(path)
        content = read_bytes(file)
        grids: dict[str | None, Grid] = {}
        if content.startswith(SIGNATURES) and name is None:
            grids.update(visible_sheets(content, file).items())
        else:
            grids[name] = read_grid(path, _likely_headings(), table=True)
        written, sheets = _relative(file, folder), []
        for name, grid in [pair for pair in grids.items() if pair[1].cells]:
            if '"' in written + (name or ""):
                raise refusal(f"a spec cannot name {grid.file}, for its quote", None, "rename it")
            if rows := table_rows(grid, [heading(cell) for cell in _header(grid)]):
                sheets.append(Sheet(written, name, without_total(rows.without_units())))
        if not (sheets := [sheet for sheet in sheets if sheet.rows]):
            raise refusal(f"'{path}' has no rows under its headings", None)
        yield from sheets


def _likely_headings() -> set[str]:
    fields = (entry.name for table in headings.FIELDS for entry in fields_of(table))
    return {*fields, *END_HEADINGS, "latitude", "longitude", "date", "quantity"}


def _header(grid: Grid) -> Sequence[Value]:
    """Of the rows that are too full to be titles, the first with the most headings that we know."""
    top = grid.cells[: limits.TITLE_ROWS + 1]
    filled = [[as_text(cell) for cell in row if cell is not None] for row in top]
    patterns = [p for fields in headings.FIELDS.values() for each in fields.values() for p in each]
    patterns += [p for each in headings.AXES.values() for p in each] + headings.ids("customers")
    known = re.compile("|".join(f"(?:{pattern})" for pattern in patterns))
    widest = max(map(len, filled))
    full = [row for row in filled if 2 * len(row) > widest]
    return max(full, key=lambda row: sum(bool(known.fullmatch(words_of(c))) for c in row[:WIDEST]))


def _relative(file: str, folder: Path) -> str:
    with suppress(ValueError):  # on another drive
        return Path(
            os.path.relpath(Path(file).parent.resolve() / Path(file).name, folder.resolve())
        ).as_posix()
    return Path(file).resolve().as_posix()

"""A table's rows under their header."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import compress

from attrs import evolve, field, frozen

from lrpdsl.io import limits
from lrpdsl.io.column_titles import is_unit, stem, written_unit
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import Grid, heading
from lrpdsl.problem import Location
from lrpdsl.problem.values import Value, as_text

TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|totaal|totale)( ?:)?")


@frozen(eq=False, slots=False)
class SourceRows:
    """Columns are asked for by heading, in lower case. Rows count from 0, below the header."""

    grid: Grid
    header: int  # a row of the grid
    body: Sequence[int]
    units_below: Mapping[str, str] = field(factory=dict)  # by heading, from a row of units

    def __len__(self) -> int:
        return len(self.body)

    @cached_property
    def titles(self) -> dict[str, str]:
        """Each heading, and how it was written."""
        cells = self.grid.cells[self.header]
        return {heading(cell): as_text(cell) for cell in cells if cell is not None}

    @property
    def sources(self) -> tuple["SourceRows", ...]:
        """The tables, as they were read, that it draws on."""
        return (self,)

    @property
    def is_grouped(self) -> bool:
        return False

    def holder(self, name: str) -> tuple["SourceRows", str]:
        """Row for row, the source that gives a column, and its heading there."""
        return self, name

    def has(self, name: str) -> bool:
        return name in self.titles

    def find(self, name: str) -> str | None:
        """The heading that is `name`, or else that is but for its punctuation and unit."""
        if self.has(name := heading(name)):
            return name
        found = [title for title in self.titles if stem(title) == stem(name)]
        if "(" in name or "[" in name:
            return None
        if len(found) > 1:
            first, second = (self.titles[title] for title in found[:2])
            message = f"the columns '{first}' and '{second}' could both be '{name}'"
            raise refusal(message, self.locate_header(found[1]), f"name one, as in `{first}`")
        return found[0] if found else None

    def unit(self, name: str) -> str:
        """A column's unit as it is written, if it has one."""
        rows, name = self.holder(name)
        return rows.units_below.get(name) or written_unit(name)

    def cells(self, name: str) -> list[Value]:
        first, *others = self._positions[name]
        if others:
            place = self.grid.locate(self.header, others[0])
            raise refusal(f"two columns are named '{name}'", place, "rename or remove one")
        rows = map(self.grid.cells.__getitem__, self.body)
        return [row[first] if first < len(row) else None for row in rows]

    def texts(self, name: str) -> list[str]:
        return list(map(as_text, self.cells(name)))

    def values(self, name: str, small: bool = False, cells: Sequence[Value] = ()) -> list[Value]:
        """`cells` are the column's, if they are at hand."""
        return self.holder(name)[0].grid.values(cells or self.cells(name), small)

    def ends_in_total(self) -> bool:
        """Whether the last row is called a total, and its numbers mostly are the sums above."""
        last = [cell for cell in self.grid.cells[self.body[-1]] if cell is not None]
        if len(self) < 3 or not TOTAL.fullmatch(heading(last[0])):
            return False
        sums = []
        for name in [name for name in self.titles if len(self._positions[name]) == 1]:
            *above, total = self.values(name)
            if isinstance(total, float):
                numbers = [value for value in above if isinstance(value, float)]
                sums.append(math.isclose(sum(numbers), total, rel_tol=1e-6))
        return 2 * sum(sums) >= len(sums) > 0

    def without_units(self) -> "SourceRows":
        """Sets the first row apart, if it holds nothing but units and has no id."""
        cells = zip(self.grid.cells[self.header], self.grid.cells[self.body[0]], strict=False)
        units = {
            heading(t): heading(cell).strip("()[]") for t, cell in cells if cell not in (None, t)
        }
        if units.get("id", "-") != "-" or not units or not all(map(is_unit, units.values())):
            return self
        below = evolve(self, body=self.body[1:], units_below=units)
        if "id" not in self.titles and len(units) == 1:  # over text, a lone `T` is an id
            (name,) = units
            top = below.take(range(min(len(below), 100)))
            values = top.values(name) if name in self.titles else []
            if 2 * sum(not isinstance(value, str | None) for value in values) <= len(values):
                return self
        return below

    def take(self, rows: Sequence[int]) -> "SourceRows":
        return evolve(self, body=list(map(self.body.__getitem__, rows)))

    def only(self, kept: Sequence[bool]) -> "SourceRows":
        return self.take(list(compress(range(len(self)), kept)))

    def distinct(self, name: str) -> set[Value]:
        """A column's cells, even in the rows that were left out."""
        if name not in self._distinct:
            rows, title = self.holder(name)
            body = range(rows.header + 1 + bool(rows.units_below), len(rows.grid.cells))
            self._distinct[name] = set(evolve(rows, body=body).cells(title))
        return self._distinct[name]

    def locations(self) -> tuple[Location, ...]:
        places = {row: self.grid.locate(row) for row in set(self.body)}
        return tuple(map(places.__getitem__, self.body))

    def locate(self, row: int, name: str | None = None) -> Location:
        return self.grid.locate(self.body[row], self._positions[name][0] if name else None)

    def locate_header(self, name: str | None = None) -> Location:
        rows, name = self.holder(name) if name else (self, None)
        return rows.grid.locate(rows.header, rows._positions[name][0] if name else None)

    @cached_property
    def _distinct(self) -> dict[str, set[Value]]:
        return {}

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for position, cell in enumerate(self.grid.cells[self.header]):
            positions.setdefault(heading(cell), []).append(position)
        return positions


def rows_under(grid: Grid, header: int) -> SourceRows:
    """Refuses a row that spills over the header, since its cells may have shifted."""
    width = len(grid.cells[header])
    body = range(header + 1, len(grid.cells))
    for row in body:
        cells = grid.cells[row]
        if len(cells) > width and any(cell is not None for cell in cells[width:]):
            message = f"this row has {len(cells)} cells, but the header has {width}"
            remedy = f"put quotes round a cell that holds '{grid.separator}'"
            raise refusal(message, grid.locate(row, width), remedy)
    return SourceRows(grid, header, body)


def table_rows(grid: Grid, wanted: Collection[str]) -> SourceRows:
    """The table in a file, whose header is known by the `wanted` headings."""
    check_length(len(grid.cells) - 1, Location(grid.file))
    return rows_under(grid, grid.header_row(wanted))


def check_length(count: int, location: Location) -> None:
    if count > limits.TABLE_ROWS:
        raise refusal(f"the table has more than the limit of {limits.TABLE_ROWS:,} rows", location)

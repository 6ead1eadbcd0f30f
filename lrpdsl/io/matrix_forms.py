"""The two forms of a matrix, square or one pair a row, and the labels that name its places."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest

import numpy as np
from attrs import frozen

from lrpdsl.io.column_titles import stem, written_unit
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import Grid, heading
from lrpdsl.io.matrix_numbers import Numbers
from lrpdsl.io.rows import SourceRows, rows_under
from lrpdsl.problem import Integers, Location
from lrpdsl.problem.values import Value, as_text, quoted

# The stems of the long form's headings.
ENDS = [
    ({origin, f"{origin}id"}, {destination, f"{destination}id"})
    for origin, destination in map(
        str.split, ["from to", "origin destination", "source target", "input target"]
    )
]
MEASURES = {
    "distance": re.compile(r"(distance|dist)?(km|mi|miles|m|met(re|er)s)?"),
    "time": re.compile(r"(time|duration|traveltime)?(h|hours|min|minutes|s|sec|seconds)?"),
}
END_HEADINGS = {name for pair in ENDS for names in pair for name in names}
ABSENT = -1
WIDEST_LONG_FORM = 10  # columns


class Labels:
    """The ways to name each node: its id, or `depot:1` where two tables share the id."""

    def __init__(self, ids: Mapping[str, Sequence[str]]) -> None:
        self._places = [(kind, name) for kind, names in ids.items() for name in names]
        self._nodes: dict[str, list[int]] = {}
        for node, (_, name) in enumerate(self._places):
            self._nodes.setdefault(name, []).append(node)
        for node, (kind, name) in enumerate(self._places):
            self._nodes.setdefault(f"{kind}:{name}", [node])
        self.folded = set(map(heading, self._nodes))
        self.headings = END_HEADINGS | MEASURES.keys() | self.folded

    def __len__(self) -> int:
        return len(self._places)

    def name(self, node: int) -> str:
        kind, name = self._places[node]
        return name if len(self._nodes[name]) == 1 else f"{kind}:{name}"

    def count(self, cells: Sequence[Value]) -> int:
        """How many different places `cells` name."""
        return sum(heading(cell) in self.folded for cell in set(cells))

    def nodes(self, cells: Sequence[Value], locate: Callable[[int], Location]) -> Integers:
        """The node that each cell names, or ABSENT: a matrix may cover more than the spec."""
        texts = {cell: as_text(cell) for cell in dict.fromkeys(cells)}
        # An apostrophe keeps a spreadsheet from running an id as a formula.
        texts |= {c: t[1:] for c, t in texts.items() if t[:1] == "'" and t not in self._nodes}
        # Letter case counts only where it tells two ids apart.
        folded: dict[str, list[str]] = {}
        for name in self._nodes.keys() - set(texts.values()):
            folded.setdefault(heading(name), []).append(name)
        found = {}
        for cell, text in texts.items():
            names = [text] if text in self._nodes else folded.get(heading(text), [])
            found[cell] = self._nodes[names[0]] if len(names) == 1 else [ABSENT]
        for cell, nodes in found.items():
            if len(nodes) > 1:
                choices = " or ".join(map(self.name, nodes))
                place = locate(cells.index(cell))
                raise refusal(f"two tables have the id {quoted(cell)}", place, f"write {choices}")
        return np.array([found[cell][0] for cell in cells], np.int64)


@frozen(eq=False)
class MatrixCells:
    """A matrix's cells in one list, with the nodes at the ends of each."""

    origins: Integers
    destinations: Integers
    cells: Sequence[Value]
    labels: Sequence[Value]  # as the file has them
    locate: Callable[[int], Location]
    header: int  # a row of the grid
    width: int
    label_columns: tuple[int, ...]
    column: int | None = None  # of the cells, in the long form
    unit: str = ""  # as that column's heading gives it
    numbers: Numbers | None = None  # in place of `cells`, if they were read in bulk


def matrix_cells(grid: Grid, labels: Labels, measure: str) -> MatrixCells:
    header = grid.header_row(END_HEADINGS)
    titles = set(map(heading, grid.cells[header])) - (labels.folded - {"from", "to"})
    for pair in ENDS:
        origins, destinations = ([t for t in titles if stem(t) in stems] for stems in pair)
        if origins and destinations:
            return _long(rows_under(grid, header), labels, min(origins), min(destinations), measure)
    return _square(grid, labels, measure)


def _long(
    rows: SourceRows, labels: Labels, origin: str, destination: str, measure: str
) -> MatrixCells:
    others = [name for name in rows.titles if name not in (origin, destination)]
    units = {
        name: written_unit(name) or found[2] or ""
        for name in ([measure] if measure in others else others)
        if stem(name) and (found := MEASURES[measure].fullmatch(stem(name)))
    }
    if len(units) != 1:
        choices = ", ".join(rows.titles[name] for name in [*(units or others)][:10])
        remedy = f"give that name to one of: {choices}" if others else "add it"
        raise refusal(f"the matrix has no column '{measure}'", rows.locate_header(), remedy)
    ((column, unit),) = units.items()
    titles = list(map(heading, rows.grid.cells[rows.header]))
    origins, destinations = rows.cells(origin), rows.cells(destination)
    return MatrixCells(
        labels.nodes(origins, lambda row: rows.locate(row, origin)),
        labels.nodes(destinations, lambda row: rows.locate(row, destination)),
        rows.cells(column),
        list(dict.fromkeys(origins + destinations)),
        lambda row: rows.locate(row, column),
        rows.header,
        len(titles),
        (titles.index(origin), titles.index(destination)),
        titles.index(column),
        unit,
    )


def _square(grid: Grid, labels: Labels, measure: str) -> MatrixCells:
    _refuse_other_forms(grid, labels, measure)
    header = grid.header_row(labels.folded)
    top, body = list(grid.cells[header]), grid.cells[header + 1 :]
    # Some programs write no corner cell, which leaves the header one short.
    shift = int({len(row) for row in body} == {len(top) + 1} and top[0] in [r[0] for r in body])
    if not shift:
        rows_under(grid, header)
    top = [None] * shift + top
    columns = list(zip_longest(top, *body))[: len(top)]
    edge = _label_column(columns, labels, grid.locate(header))
    side, top[edge] = columns[edge][1:], None
    across = labels.nodes(top, lambda column: grid.locate(header, column - shift))
    down = labels.nodes(side, lambda row: grid.locate(header + 1 + row, edge))
    if (across == ABSENT).all() or (down == ABSENT).all():
        where = "above its columns" if (across == ABSENT).all() else "beside its rows"
        remedy = f"put the ids on both edges, or head the columns from, to and {measure}"
        message = f"the matrix names none of the spec's places {where}"
        raise refusal(message, grid.locate(header), remedy)
    width = len(top)
    return MatrixCells(
        np.repeat(down, width),
        np.tile(across, len(body)),
        [cell for row in body for cell in [*row, *[None] * (width - len(row))][:width]],
        [*top, *side],
        lambda entry: grid.locate(header + 1 + entry // width, entry % width),
        header,
        width,
        (edge,),
    )


def _label_column(columns: Sequence[Sequence[Value]], labels: Labels, place: Location) -> int:
    """The column that names the rows. Row numbers or full names may stand before it."""
    top = {column[0] for column in columns}
    fits = {
        at: (labels.count(cells), len(top.intersection(cells)), heading(title) in ("id", "from"))
        for at, (title, *cells) in enumerate(columns)
        if at == 0 or heading(title) not in labels.folded
    }
    best = max(fits.values())
    first, *rivals = [at for at, fit in fits.items() if fit == best]
    for rival in rivals:
        if best[0] and columns[rival][1:] != columns[first][1:]:
            message = f"either column {first + 1} or column {rival + 1} could name the rows"
            raise refusal(message, place, "head the right one 'id'")
    return first


def _refuse_other_forms(grid: Grid, labels: Labels, measure: str) -> None:
    """Without their headings, a few ids or whole distances could pass for the edge of a square."""
    rows, size = grid.cells, len(grid.cells)
    diagonal = [row[at] if len(row) == size else None for at, row in enumerate(rows)]
    unnamed = labels.count(rows[0][1:]) < min(len(labels), size - 1)
    if unnamed and None not in diagonal and set(grid.values(diagonal)) == {0.0}:
        message = "the matrix has only numbers, so the order of its places is unknown"
        raise refusal(message, grid.locate(0), "put the ids on both edges")
    if size > len(rows[-1]) <= WIDEST_LONG_FORM:
        ends = [column for column in zip_longest(*rows) if labels.count(column) > 1][:2]
        # The edge of a square names each place once.
        if len(ends) == 2 and all(2 * len(set(end[1:]) - {None}) <= size for end in ends):
            message = "the matrix has a pair in each row, but does not say which end is the origin"
            raise refusal(message, grid.locate(0), f"head its columns from, to and {measure}")

"""Matrices of distances or times: square, or one pair a row."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from attrs import frozen

from lrpdsl.io.cells import MISSING, Ambiguous, Quantity, Value, as_text, quoted
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import Grid, heading
from lrpdsl.io.limits import LARGEST_NUMBER
from lrpdsl.io.rows import Rows, rows_under
from lrpdsl.problem import Diagnostic, Floats, Integers, Location, SpecError

LONG_HEADINGS = frozenset({"from", "to", "distance", "time"})
ABSENT = -1


class Labels:
    """The ways to name each node: its id, or `depot:1` where two tables share the id."""

    def __init__(self, ids: Mapping[str, Sequence[str]]) -> None:
        self._places = [(kind, name) for kind, names in ids.items() for name in names]
        self._nodes: dict[str, list[int]] = {}
        for node, (_, name) in enumerate(self._places):
            self._nodes.setdefault(name, []).append(node)
        for node, (kind, name) in enumerate(self._places):
            self._nodes.setdefault(f"{kind}:{name}", [node])
        self.headings = LONG_HEADINGS | set(map(heading, self._nodes))

    def __len__(self) -> int:
        return len(self._places)

    def name(self, node: int) -> str:
        kind, name = self._places[node]
        return name if len(self._nodes[name]) == 1 else f"{kind}:{name}"

    def nodes(self, cells: Sequence[Value], locate: Callable[[int], Location]) -> Integers:
        """The node that each cell names, or ABSENT: a matrix may cover more than the spec."""
        texts = {cell: as_text(cell) for cell in dict.fromkeys(cells)}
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
class Matrix:
    """By node. A pair that the file does not give is NaN."""

    file: str
    amounts: Floats
    bare: bool  # whether any number came without a unit
    labels: Sequence[Value]  # as the file has them
    locate: Callable[[int, int], Location | None]  # a pair's cell, if it has one


@frozen(eq=False)
class _Entries:
    origins: Integers
    destinations: Integers
    cells: Sequence[Value]
    labels: Sequence[Value]
    locate: Callable[[int], Location]


def read_matrix(grid: Grid, labels: Labels, measure: str, factor: float = 1.0) -> Matrix:
    """`measure` is "distance" or "time". A number without a unit is multiplied by `factor`."""
    header = grid.header_row(LONG_HEADINGS)
    if {"from", "to"} <= set(map(heading, grid.cells[header])):
        entries = _long(rows_under(grid, header), labels, measure)
    else:
        entries = _square(grid, labels)
    used = np.flatnonzero((entries.origins != ABSENT) & (entries.destinations != ABSENT))
    used = used[entries.origins[used] != entries.destinations[used]]
    values = grid.values([entries.cells[entry] for entry in used.tolist()])
    numbers = _amounts(values, measure, factor, lambda index: entries.locate(used[index]))
    pairs = entries.origins[used] * len(labels) + entries.destinations[used]
    amounts = np.full((len(labels), len(labels)), math.nan)
    amounts.flat[pairs] = numbers
    kept = amounts.flat[pairs]
    for index in np.flatnonzero((kept != numbers) & ~(np.isnan(kept) & np.isnan(numbers)))[:1]:
        origin, destination = map(labels.name, divmod(pairs[index], len(labels)))
        message = f"the {measure} from {origin} to {destination} is given twice, differently"
        first, last = (
            entries.locate(used[i]) for i in (index, np.flatnonzero(pairs == pairs[index])[-1])
        )
        raise SpecError(Diagnostic(message, last, "keep one", related=((first, "also here"),)))
    np.fill_diagonal(amounts, 0.0)

    def locate(origin: int, destination: int) -> Location | None:
        found = used[pairs == origin * len(labels) + destination]
        return entries.locate(found[0]) if len(found) else None

    bare = any(isinstance(value, float) and 0 < value < math.inf for value in values)
    return Matrix(grid.file, amounts, bare, entries.labels, locate)


def _long(rows: Rows, labels: Labels, measure: str) -> _Entries:
    if not rows.has(measure):
        remedy = f"head its columns from, to and {measure}"
        raise refusal(f"the matrix has no column '{measure}'", rows.locate_header(), remedy)
    origins, destinations = rows.cells("from"), rows.cells("to")
    return _Entries(
        labels.nodes(origins, lambda row: rows.locate(row, "from")),
        labels.nodes(destinations, lambda row: rows.locate(row, "to")),
        rows.cells(measure),
        list(dict.fromkeys(origins + destinations)),
        lambda row: rows.locate(row, measure),
    )


def _square(grid: Grid, labels: Labels) -> _Entries:
    header = grid.header_row(labels.headings - LONG_HEADINGS)
    top, body = list(grid.cells[header]), grid.cells[header + 1 :]
    edge = min((next(i for i, c in enumerate(row) if c is not None) for row in body), default=0)
    side = [row[edge] for row in body]
    # Some programs write no corner cell, which leaves the header one short.
    shift = int(top[edge : edge + 1] != [None] and {len(row) for row in body} == {len(top) + 1})
    shift = shift if shift and top[edge] in side else 0
    if not shift:
        rows_under(grid, header)
    first = edge + 1
    top = top[first - shift :]
    across = labels.nodes(top, lambda column: grid.locate(header, column + first - shift))
    down = labels.nodes(side, lambda row: grid.locate(header + 1 + row, edge))
    if (across == ABSENT).all() or (down == ABSENT).all():
        remedy = "put the ids on both edges, or head the columns from, to and distance or time"
        raise refusal("the matrix does not name the spec's places", grid.locate(header), remedy)
    width = len(top)
    cells = [
        c for row in body for c in [*row[first:], *[None] * (width + first - len(row))][:width]
    ]
    return _Entries(
        np.repeat(down, width),
        np.tile(across, len(body)),
        cells,
        top + side,
        lambda entry: grid.locate(header + 1 + entry // width, first + entry % width),
    )


def _amounts(
    values: Sequence[Value], measure: str, factor: float, locate: Callable[[int], Location]
) -> Floats:
    amounts = np.array([v * factor if type(v) is float else _other(v, measure) for v in values])
    wrong = (amounts < 0) | (np.isfinite(amounts) & (amounts >= LARGEST_NUMBER))
    for index in np.flatnonzero(wrong)[:1].tolist():
        value, remedy = values[index], "write inf to forbid an arc"
        if isinstance(value, Ambiguous):
            remedy = "it could be a fraction or thousands: save the file without thousands marks"
        message = f"{quoted(value)} cannot be read as a {measure}"
        raise refusal(message, locate(index), remedy)
    return amounts


def _other(value: Value, measure: str) -> float:
    """NaN if it is missing, and negative if it is wrong."""
    if value is None or as_text(value).casefold() in MISSING | {"nan", "none"}:
        return math.nan
    if isinstance(value, Quantity) and measure == "time" and value.unit in ("clock", "duration"):
        return value.amount
    return -1.0

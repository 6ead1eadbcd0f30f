"""Matrices of distances or times, by node."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

from lrpdsl.io import limits
from lrpdsl.io.cells import FAILED_FORMULA, MISSING, SECONDS
from lrpdsl.io.column_titles import time_unit
from lrpdsl.io.files import read_bytes, refusal
from lrpdsl.io.grid import Grid
from lrpdsl.io.matrix_bulk import IrregularError, bulk_cells
from lrpdsl.io.matrix_forms import ABSENT, Labels, MatrixCells, matrix_cells
from lrpdsl.io.matrix_numbers import Numbers
from lrpdsl.io.sources import read_grid
from lrpdsl.io.text import decode
from lrpdsl.io.workbook import SIGNATURES
from lrpdsl.problem import Diagnostic, Floats, Integers, Location, SpecError
from lrpdsl.problem.values import Ambiguous, Quantity, Value, as_text, quoted

LEAST_BULK_BYTES = 500_000


@frozen(eq=False)
class Matrix:
    """By node. A pair that the file does not give is NaN."""

    file: str
    amounts: Floats
    bare: bool  # whether any number came without a unit
    labels: Sequence[Value]  # as the file has them
    locate: Callable[[int, int], Location | None]  # a pair's cell, if it has one


class MatrixFile:
    """A file that is read once for all its `measures`, which are "distance" and "time"."""

    def __init__(
        self, path: Path, labels: Labels, measures: Sequence[str], named_at: Location | None
    ) -> None:
        self._labels, self._bulk = labels, _in_bulk(str(path), labels, measures, named_at)
        self._grid = Grid(str(path), (), ())
        if not self._bulk:
            self._grid = read_grid(path, labels.headings, None, named_at)

    def read(self, measure: str, unit: str) -> Matrix:
        return read_matrix(self._grid, self._labels, measure, unit, self._bulk.pop(measure, None))


def _in_bulk(
    file: str, labels: Labels, measures: Sequence[str], named_at: Location | None
) -> dict[str, MatrixCells]:
    """Nothing, if the file is better left to the usual reader."""
    content = read_bytes(file, named_at, limits.MATRIX_BYTES)
    if (size := len(content)) < LEAST_BULK_BYTES or content.startswith(SIGNATURES):
        return {}
    text = decode(content, file)[0]
    del content
    try:
        return bulk_cells(text, file, labels, measures)
    except IrregularError as error:
        most = f"{limits.FILE_BYTES // 10**6} MB"
        message = f"a matrix of more than {most} must be regular, and this row is not"
        remedy = "give it the header's cells on one line, with no marks of thousands"
        failure = refusal(message, error.place, remedy)
    except SpecError as error:
        failure = error
    if size > limits.FILE_BYTES:
        raise failure
    return {}


def read_matrix(
    grid: Grid, labels: Labels, measure: str, unit: str, entries: MatrixCells | None = None
) -> Matrix:
    """`unit` is the spec's, and that of a bare number."""
    entries = entries or matrix_cells(grid, labels, measure)
    own = "mi" if entries.unit == "miles" else time_unit(entries.unit) or entries.unit or unit
    if entries.cells and own not in (SECONDS if measure == "time" else [unit]):
        message = f"this column's heading says {entries.unit}, but a {measure} here is in {unit}"
        remedy = f"head it '{measure}', and " + (
            "set time_unit" if measure == "time" else "convert it by scale"
        )
        raise refusal(message, entries.locate(0), remedy)
    factor = SECONDS.get(own, 60) / 60
    used = np.flatnonzero((entries.origins != ABSENT) & (entries.destinations != ABSENT))
    used = used[entries.origins[used] != entries.destinations[used]]
    read, own_cells = entries.numbers, used
    if read is None:
        read = Numbers.of(grid.values([entries.cells[entry] for entry in used.tolist()]))
        own_cells = np.arange(len(used))
    numbers = _amounts(read, own_cells, measure, factor, lambda at: entries.locate(used[at]))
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

    bare = not entries.unit and bool(((read.plain > 0) & (read.plain < math.inf))[own_cells].any())
    return Matrix(grid.file, amounts, bare, entries.labels, locate)


def _amounts(
    read: Numbers, used: Integers, measure: str, factor: float, locate: Callable[[int], Location]
) -> Floats:
    amounts, others = (
        read.plain * factor,
        {value: _other(value, measure) for value in set(read.odd)},
    )
    amounts[read.odd_at] = list(map(others.__getitem__, read.odd))
    amounts = amounts[used]
    wrong = (amounts < 0) | (np.isfinite(amounts) & (amounts >= limits.LARGEST_NUMBER))
    for index in np.flatnonzero(wrong)[:1].tolist():
        value, remedy = read.value(used[index]), "write inf to forbid an arc"
        if isinstance(value, Ambiguous):
            remedy = "it could be a fraction or thousands: save the file without thousands marks"
        elif FAILED_FORMULA.fullmatch(as_text(value)) or as_text(value)[:1] == "=":
            remedy = "its formula failed, or was never calculated: mend it, and save the file again"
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

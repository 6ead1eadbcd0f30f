"""Matrices of distances or times, by node."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from attrs import frozen

from lrpdsl.io.cells import FAILED_FORMULA, MISSING, SECONDS
from lrpdsl.io.column_titles import time_unit
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import Grid
from lrpdsl.io.limits import LARGEST_NUMBER
from lrpdsl.io.matrix_forms import ABSENT, Labels, matrix_cells
from lrpdsl.problem import Diagnostic, Floats, Location, SpecError
from lrpdsl.problem.values import Ambiguous, Quantity, Value, as_text, quoted


@frozen(eq=False)
class Matrix:
    """By node. A pair that the file does not give is NaN."""

    file: str
    amounts: Floats
    bare: bool  # whether any number came without a unit
    labels: Sequence[Value]  # as the file has them
    locate: Callable[[int, int], Location | None]  # a pair's cell, if it has one


def read_matrix(grid: Grid, labels: Labels, measure: str, unit: str) -> Matrix:
    """`measure` is "distance" or "time". `unit` is the spec's, and that of a bare number."""
    entries = matrix_cells(grid, labels, measure)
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

    bare = not entries.unit and any(type(v) is float and 0 < v < math.inf for v in values)
    return Matrix(grid.file, amounts, bare, entries.labels, locate)


def _amounts(
    values: Sequence[Value], measure: str, factor: float, locate: Callable[[int], Location]
) -> Floats:
    amounts = np.array([v * factor if type(v) is float else _other(v, measure) for v in values])
    wrong = (amounts < 0) | (np.isfinite(amounts) & (amounts >= LARGEST_NUMBER))
    for index in np.flatnonzero(wrong)[:1].tolist():
        value, remedy = values[index], "write inf to forbid an arc"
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

"""A table's columns as the operands of expressions, each read as the type that its use gives it."""

import re
from collections.abc import Callable
from functools import cached_property, partial
from itertools import count
from typing import Any

from lrpdsl.io import SourceRows
from lrpdsl.io.cells import FAILED_FORMULA, with_unit
from lrpdsl.io.column_titles import time_unit
from lrpdsl.io.dates import DATE, day_comes_first, read_date
from lrpdsl.problem import Diagnostic
from lrpdsl.problem.expressions import Expression, Name, Type
from lrpdsl.problem.interpreter import evaluate
from lrpdsl.problem.operations import clock
from lrpdsl.problem.values import (
    BadValueError,
    Cell,
    Operand,
    Quantity,
    Value,
    plain,
    quoted,
    text_of,
)

COLONLESS_TIME = re.compile(r"0\d[0-5]\d([0-5]\d)?")
Outcome = Operand | BadValueError


def row_error(
    rows: SourceRows,
    row: int,
    error: BadValueError,
    expression: Expression | None,
    column: str | None = None,
) -> Diagnostic:
    """A failure in one row, which also shows the expression if there is one."""
    related = ((expression.location, "in this expression"),) if expression else ()
    place = rows.locate(row, error.column or column)
    return Diagnostic(error.message, place, error.suggestion, related=related)


class Columns:
    """Columns go by their headings. `columns_of` gives those of rows that may be grouped."""

    def __init__(self, rows: SourceRows, degrees: bool = False) -> None:
        self.rows = rows
        self.degrees = degrees  # whether a mark in a number can only be a decimal one
        self._written: dict[str, list[Value]] = {}
        self._values: dict[str, list[Value]] = {}
        self._texts: dict[str, set[str]] = {}
        self._read: dict[tuple[str, Type | None], list[Outcome]] = {}

    @cached_property
    def in_degrees(self) -> "Columns":
        return type(self)(self.rows, degrees=True)

    def evaluate(self, expression: Expression, for_text: bool = False) -> list[Outcome]:
        """Its value in each row, or the reason that it has none."""
        if isinstance(expression, Name) and for_text:  # which spares reading each id as a number
            cells = self.cells(expression.name)
            return [self.failure(cell, expression.name) or cell for cell in cells]
        if isinstance(expression, Name):
            return self.read(expression.name, expression.type)
        columns = {id(name): self.read(name.name, name.type) for name in expression.names()}

        def cell(name: Name) -> Operand:
            operand = columns[id(name)][row]
            if isinstance(operand, BadValueError):
                raise operand
            return operand

        # Equal cells are one object, so rows that are alike are worked out once.
        keys = list(zip(*(map(id, column) for column in columns.values()), strict=True))
        outcomes: dict[tuple[int, ...], Outcome] = {}
        for key, row in dict(zip(keys or [()], count())).items():  # noqa: B007 (`cell` reads it)
            try:
                outcomes[key] = evaluate(expression, cell)
            except BadValueError as error:
                outcomes[key] = error.with_traceback(None)  # or each keeps its frames alive
        return [outcomes[key] for key in keys or [()] * len(self.rows)]

    def numbers(self, expression: Expression) -> list[Any]:
        """The column that `expression` is, if it holds nothing but plain numbers."""
        if not isinstance(expression, Name) or expression.type != "cell":
            return []
        values = self.values(expression.name)
        return values if set(map(type, values)) == {float} else []

    def cells(self, name: str) -> list[Value]:
        if name not in self._written:
            self._written[name] = self.rows.cells(name)
        return self._written[name]

    def values(self, name: str) -> list[Value]:
        if name not in self._values:
            self._values[name] = self.rows.values(name, self.degrees, self.cells(name))
        return self._values[name]

    def read(self, name: str, kind: Type | None = "cell") -> list[Outcome]:
        if (name, kind) not in self._read:
            self._read[name, kind] = (
                self._operands(name) if kind == "cell" else self._as(name, kind)
            )
        return self._read[name, kind]

    def unit_type(self, name: str) -> Type | None:
        """The type that the unit in a column's heading gives its numbers."""
        unit = time_unit(self.rows.unit(name))
        return None if unit is None else _in_unit(unit, 0.0).unit

    def has_colonless_times(self, name: str) -> bool:
        return any(map(COLONLESS_TIME.fullmatch, self.texts(name)))

    def has_dates(self, name: str) -> bool:
        """Whether most cells look like dates. A plain number is more likely a code."""
        texts = self.texts(name)
        return 2 * sum(not t.isdecimal() and bool(DATE.fullmatch(t)) for t in texts) > len(texts)

    def day_first(self, name: str) -> bool | None:
        return day_comes_first(self.texts(name))

    def texts(self, name: str) -> set[str]:
        if name not in self._texts:
            self._texts[name] = {cell for cell in set(self.cells(name)) if isinstance(cell, str)}
        return self._texts[name]

    def _operands(self, name: str) -> list[Outcome]:
        cells, values = self.cells(name), self.values(name)
        operands: dict[Value, Outcome] = {None: Cell("", None, name)}
        for cell, value in dict(zip(cells, values, strict=True)).items():
            if isinstance(cell, str):
                operands[cell] = self.failure(value, name) or Cell(cell, value, name)
        return [operands.get(cell, cell) for cell in cells]

    def failure(self, cell: Value, name: str) -> BadValueError | None:
        if not isinstance(cell, str) or cell[0] not in "#E" or not FAILED_FORMULA.fullmatch(cell):
            return None
        message = f"{quoted(cell)} is a formula that failed, or was never calculated"
        return BadValueError(message, "mend it in the spreadsheet, and save the file again", name)

    def _as(self, name: str, kind: Type | None) -> list[Outcome]:
        reader: Callable[[Operand], Operand]
        if kind == "date":
            reader = partial(_date, name, self.day_first(name))
        else:
            reader = partial(_time, "clock" if kind == "clock" else time_unit(self.rows.unit(name)))
        cells = self.read(name)
        outcomes: dict[Outcome, Outcome] = {}
        for cell in set(cells):
            try:
                is_kept = isinstance(cell, BadValueError) or plain(cell) is None
                outcomes[cell] = cell if is_kept else reader(cell)
            except BadValueError as error:
                outcomes[cell] = BadValueError(error.message, error.suggestion, name)
        return [outcomes[cell] for cell in cells]


def _date(column: str, day_first: bool | None, cell: Operand) -> Operand:
    if date := read_date(text_of(cell), day_first, column):
        return date
    is_serial = isinstance(plain(cell), float)
    remedy = "format the column as dates" if is_serial else "write it like 2026-03-31"
    raise BadValueError(f"{quoted(text_of(cell))} is not a date", remedy)


def _time(unit: str | None, cell: Operand) -> Operand:
    """A cell with a unit of its own keeps it."""
    amount = plain(cell)
    if not isinstance(amount, float) or unit is None:
        return cell
    return clock(cell) if unit == "clock" else _in_unit(unit, amount)


def _in_unit(unit: str, amount: float) -> Quantity:
    if unit == "clock":
        return Quantity(amount, "clock")
    return with_unit(24 * amount, "h") if unit == "days" else with_unit(amount, unit)

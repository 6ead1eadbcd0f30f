"""The columns of grouped rows: `sum`, `min`, `max` and `count`, and what the lines agree on."""

import numpy as np

from lrpdsl.io import SourceRows, limits
from lrpdsl.language.bind.expressions.columns import Columns, Outcome, row_error
from lrpdsl.language.bind.expressions.groups import GroupedRows, numbered
from lrpdsl.language.bind.expressions.keys import keys_of
from lrpdsl.language.findings import first_few, listed
from lrpdsl.problem import Diagnostic, Floats, Integers, SpecError
from lrpdsl.problem.expressions import Call, Expression, Name, Type, is_aggregate, with_parts
from lrpdsl.problem.operations import shared_unit
from lrpdsl.problem.values import (
    BadValueError,
    Cell,
    Quantity,
    Unit,
    Value,
    as_text,
    measure,
    plain,
    quoted,
)

# `fmin` and `fmax` pass over a blank, which is NaN here.
REDUCTIONS: dict[str, np.ufunc] = {"sum": np.add, "min": np.fmin, "max": np.fmax}


def columns_of(rows: SourceRows) -> Columns:
    return GroupedColumns(rows) if isinstance(rows, GroupedRows) else Columns(rows)


class GroupedColumns(Columns):
    rows: GroupedRows

    def __init__(self, rows: GroupedRows, degrees: bool = False) -> None:
        super().__init__(rows, degrees)
        self._agreed = set[str]()

    def evaluate(self, expression: Expression, for_text: bool = False) -> list[Outcome]:
        reduced = self._reduced(expression)
        return super().evaluate(reduced, for_text and not is_aggregate(expression))

    def numbers(self, expression: Expression) -> list[float]:
        if isinstance(expression, Name):
            self.check_agreement(expression.name)
        return super().numbers(expression)

    def read(self, name: str, kind: Type | None = "cell") -> list[Outcome]:
        if (name, kind) not in self._read:
            self.check_agreement(name)
            lines = self.rows.lines.in_degrees if self.degrees else self.rows.lines
            self._read[name, kind] = list(map(lines.read(name, kind).__getitem__, self.rows.firsts))
        return self._read[name, kind]

    def texts(self, name: str) -> set[str]:
        return self.rows.lines.texts(name)

    def check_agreement(self, name: str) -> None:
        """A column that is read plainly must be the same in all lines of a group."""
        rows, lines = self.rows, self.rows.lines
        if name in (*self._agreed, *rows.keys) or len(rows.members) == len(rows):
            return
        cells = lines.cells(name)
        members, firsts = rows.members, np.repeat(rows.members[rows.starts], rows.sizes)
        written = numbered(cells)
        others = np.flatnonzero(written[members] != written[firsts])
        if len(others):
            keys, values = keys_of(lines, name).of, lines.values(name)
            pairs = zip(members[others].tolist(), firsts[others].tolist(), strict=True)
            differing = [
                (line, first)
                for line, first in pairs
                if keys[cells[line]] != keys[cells[first]] and values[line] != values[first]
            ]
            errors = [self._differs(name, *pair) for pair in differing[: limits.ERRORS_PER_COLUMN]]
            if errors:
                raise SpecError(*first_few(errors, len(differing)))
        self._agreed.add(name)

    def _differs(self, name: str, line: int, first: int) -> Diagnostic:
        rows, lines = self.rows, self.rows.lines
        title, cells = rows.titles[name], lines.cells(name)
        keys = (f"{rows.titles[key]} {as_text(lines.cells(key)[line])}" for key in rows.keys)
        message = (
            f"the rows of {listed(keys, 'and')} differ in '{title}': "
            f"{_shown(cells[line])} and {_shown(cells[first])}"
        )
        column = title if title.isidentifier() else f"`{title}`"
        remedy = f"make them agree, or group by {column} too"
        if isinstance(lines.values(name)[line], float | Quantity):
            remedy = f"assign sum({column}), min({column}) or max({column}), or make them agree"
        related = ((lines.rows.locate(first, name), "the first is here"),)
        return Diagnostic(message, lines.rows.locate(line, name), remedy, related=related)

    def _reduced(self, node: Expression) -> Expression:
        """With a column in the place of each aggregate."""
        if isinstance(node, Name):
            self.check_agreement(node.name)
        if not (isinstance(node, Call) and is_aggregate(node)):
            return with_parts(node, [self._reduced(part) for part in node.parts])
        name = f"\n{len(self._read)}"  # which no heading can be
        self._read[name, node.type] = self._aggregate(node)
        return Name(name, True, location=node.location, type=node.type)

    def _aggregate(self, node: Call) -> list[Outcome]:
        if node.function == "count":
            return _outcomes(self.rows.sizes.astype(float), None)
        lines = self.rows.each_line()
        terms = GroupedColumns(lines).evaluate(node.arguments[0])
        kinds = numbered(map(id, terms))
        amounts, unit = _amounts(lines, node, terms, np.unique(kinds, return_index=True)[1])
        amounts, starts = amounts[kinds], self.rows.starts
        if node.function == "sum":
            filled = np.repeat(np.logical_or.reduceat(~np.isnan(amounts), starts), self.rows.sizes)
            _check_blanks(lines, node, terms, np.flatnonzero(np.isnan(amounts) & filled))
        return _outcomes(REDUCTIONS[node.function].reduceat(amounts, starts), unit)


def _amounts(
    lines: SourceRows, node: Call, terms: list[Outcome], samples: Integers
) -> tuple[Floats, Unit | None]:
    """Those of the `samples`, which are one line for each distinct term."""
    amounts, errors, unit = [], [], None
    for line in samples.tolist():
        term = terms[line]
        try:
            if isinstance(term, BadValueError):
                raise term
            if (
                node.function == "sum"
                and isinstance(term, Cell)
                and term.text
                and term.value is None
            ):
                raise BadValueError(f"{quoted(term.text)} is not a number", "", term.column)
            amount, own = (np.nan, None) if plain(term) is None else measure(term)
            unit = shared_unit([unit, own]) if own else unit
            amounts.append(amount)
        except BadValueError as error:
            errors.append((line, error))
    if errors:
        shown = [row_error(lines, *each, node) for each in errors[: limits.ERRORS_PER_COLUMN]]
        raise SpecError(*first_few(shown, len(errors)))
    return np.array(amounts, float), unit


def _check_blanks(lines: SourceRows, node: Call, terms: list[Outcome], blanks: Integers) -> None:
    """An amount that was left out would make its group's sum too small."""
    errors = []
    for line in blanks[: limits.ERRORS_PER_COLUMN].tolist():
        name = getattr(terms[line], "column", None) or node.names()[0].name
        title = lines.titles[name]
        column = title if title.isidentifier() else f"`{title}`"
        remedy = f'fill it in, or leave such rows out: where {column} != ""'
        error = BadValueError(f"'{title}' is blank in this row, so its sum is not known", remedy)
        errors.append(row_error(lines, line, error, node, name))
    if errors:
        raise SpecError(*first_few(errors, len(blanks)))


def _outcomes(amounts: Floats, unit: Unit | None) -> list[Outcome]:
    """Equal amounts are one object, as equal cells are."""
    distinct, kinds = np.unique(amounts, return_inverse=True)
    values: list[Outcome] = [
        None if amount != amount else amount if unit is None else Quantity(amount, unit)
        for amount in distinct.tolist()
    ]
    return list(map(values.__getitem__, kinds.tolist()))


def _shown(cell: Value) -> str:
    return "a blank" if cell is None else quoted(cell)

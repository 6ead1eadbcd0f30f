"""The value of each field in each row of a table."""

from collections.abc import Sequence
from typing import Any

from lrpdsl.io import Rows, limits
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import heading
from lrpdsl.language.columns import Columns, Outcome
from lrpdsl.language.context import Context
from lrpdsl.language.conversion import convert, stand_in
from lrpdsl.language.findings import first_few
from lrpdsl.language.headers import GLOBE, OWN_FIELDS, check_unit, report_absent
from lrpdsl.language.readings import is_bare
from lrpdsl.problem import REQUIRED, Diagnostic, Field, Location
from lrpdsl.problem.expressions import Expression, Name
from lrpdsl.problem.values import BadValueError, Quantity, plain


def read_fields(
    context: Context, table: str, rows: Rows, fields: Sequence[Field]
) -> tuple[dict[str, list[Any]], dict[str, Location]]:
    """Each field's values, and the place of each that the spec gives."""
    assigned = context.settings.entries(table)
    formulas: dict[Field, Expression] = {}
    given: dict[str, Location] = {}
    for entry in fields:
        with context.findings.catching():
            if setting := assigned.get(entry.name):
                given[entry.name] = setting.location
                formulas[entry] = context.scope.bind(setting.value, rows)
            elif name := rows.find(entry.name):
                given[entry.name] = rows.locate_header(name)
                check_unit(rows, name, entry)
                formulas[entry] = Name(name, True, location=given[entry.name], type="cell")
            elif entry.default is REQUIRED and not context.findings.may_lack(table):
                report_absent(context, table, rows, entry.name)
    columns = Columns(rows)
    reader = context.reader(formulas.items(), columns)
    values = {entry.name: [stand_in(entry)] * len(rows) for entry in fields}
    for entry, formula in formulas.items():
        with context.findings.catching():
            _check_merged(rows, entry, formula)
            formula = reader.read(formula, entry.quantity)
            source = Columns(rows, degrees=True) if entry.name in GLOBE else columns
            assignment = formula if entry.name in assigned else None
            place = rows.find(entry.name) if assignment is None else None
            outcomes = source.evaluate(formula)
            values[entry.name] = _converted(context, rows, entry, outcomes, assignment, place)
    return values, given


def row_error(
    rows: Rows,
    row: int,
    error: BadValueError,
    expression: Expression | None,
    column: str | None = None,
) -> Diagnostic:
    """A failure in one row, which also shows the expression if there is one."""
    related = ((expression.location, "in this expression"),) if expression else ()
    place = rows.locate(row, error.column or column)
    return Diagnostic(error.message, place, error.suggestion, related=related)


def _converted(
    context: Context,
    rows: Rows,
    field: Field,
    outcomes: Sequence[Outcome],
    assignment: Expression | None,
    column: str | None,
) -> list[Any]:
    values: list[Any] = []
    errors: list[tuple[int, BadValueError]] = []
    noted: set[object] = set()
    is_timed, last = field.quantity != "plain", None
    for row, outcome in enumerate(outcomes):
        if outcome is last and values and not errors:
            values.append(values[-1])
            continue
        try:
            if isinstance(last := outcome, BadValueError):
                raise last
            values.append(convert(last, field))
        except BadValueError as error:
            values.append(stand_in(field))
            errors.append((row, error.with_traceback(None)))  # or each keeps its frames alive
            continue
        if is_timed:
            value = plain(last)
            kind = value.unit if isinstance(value, Quantity) else is_bare(value)
            if kind not in noted:
                noted.add(kind)
                place = assignment.location if assignment else rows.locate(row, column)
                context.note_time(field, value, place)
    if errors and assignment and not assignment.names():  # it is the same in every row
        raise refusal(errors[0][1].message, assignment.location, errors[0][1].suggestion)
    shown = [
        row_error(rows, row, error, assignment, column)
        for row, error in errors[: limits.ERRORS_PER_COLUMN]
    ]
    context.findings.add(*first_few(shown, len(errors)))
    return values


def _check_merged(rows: Rows, field: Field, formula: Expression) -> None:
    """An amount in a cell that spans several rows may be meant for each, or as their sum."""
    if field.kind not in (int, float) or field.quantity != "plain" or field.name in OWN_FIELDS:
        return
    cells, read = rows.grid.cells, {name.name for name in formula.names()}
    for row, column in rows.grid.merged:
        is_amount = row in rows.body and isinstance(cells[row][column], float)
        if is_amount and heading(cells[rows.header][column]) in read:
            message = f"this merged cell may give the '{field.name}' of each row, or of them all"
            raise refusal(
                message, rows.grid.locate(row, column), "unmerge it, and fill in each row"
            )

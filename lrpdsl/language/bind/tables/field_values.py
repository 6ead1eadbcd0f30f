"""The value of each field in each row of a table."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from lrpdsl.io import SourceRows, limits
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.conversion import convert, stand_in
from lrpdsl.language.bind.expressions.aggregates import columns_of
from lrpdsl.language.bind.expressions.columns import Columns, row_error
from lrpdsl.language.bind.expressions.readings import is_bare
from lrpdsl.language.bind.tables.formulas import bind_formula
from lrpdsl.language.bind.tables.headers import GLOBE, OWN_FIELDS, check_unit, report_absent
from lrpdsl.language.findings import first_few
from lrpdsl.language.syntax.layers import Setting
from lrpdsl.problem import REQUIRED, Field, Location
from lrpdsl.problem.expressions import Expression, Name
from lrpdsl.problem.values import BadValueError, Quantity, plain


def read_fields(
    context: BindContext,
    table: str,
    rows: SourceRows,
    fields: Sequence[Field],
    assigned: Mapping[str, Setting] | None = None,
) -> tuple[dict[str, list[Any]], dict[str, Location]]:
    """Each field's values, and the place of each that the spec gives.

    If the `assigned` entries are given, no column binds to a field by its name.
    """
    by_name = assigned is None
    assigned = context.settings.entries(table) if assigned is None else assigned
    formulas: dict[Field, Expression] = {}
    given: dict[str, Location] = {}
    for entry in fields:
        with context.findings.catching():
            if setting := assigned.get(entry.name):
                given[entry.name] = setting.location
                formulas[entry] = bind_formula(context, table, rows, setting.value)
            elif by_name and (name := rows.find(entry.name)):
                given[entry.name] = rows.locate_header(name)
                check_unit(rows, name, entry)
                formulas[entry] = Name(name, True, location=given[entry.name], type="cell")
            elif entry.default is REQUIRED and not context.findings.may_lack(table):
                report_absent(context, table, rows, entry.name)
    columns = columns_of(rows)
    reader = context.reader(formulas.items(), columns)
    values = {entry.name: [stand_in(entry)] * len(rows) for entry in fields}
    for entry, formula in formulas.items():
        with context.findings.catching():
            for source in rows.sources:
                _check_merged(source, entry, formula)
            formula = reader.read(formula, entry.quantity)
            read = columns.in_degrees if entry.name in GLOBE else columns
            values[entry.name] = _column(context, read, entry, formula, entry.name in assigned)
    return values, given


def _column(
    context: BindContext, columns: Columns, field: Field, formula: Expression, is_assigned: bool
) -> list[Any]:
    if field.kind is float and field.quantity == "plain" and (numbers := columns.numbers(formula)):
        ends: Any = np.min(numbers), np.max(numbers)
        with suppress(BadValueError):  # the quick way: if the extremes will do, all will
            if all(convert(float(end), field) == end for end in ends):
                return list(np.add(numbers, 0.0).tolist())  # never -0.0
    rows, outcomes = columns.rows, columns.evaluate(formula, field.kind is str)
    assignment, column = (formula, None) if is_assigned else (None, formula.names()[0].name)
    values: dict[int, Any] = {}  # by the outcome's identity, as many rows share one
    errors: dict[int, BadValueError] = {}
    noted: set[object] = set()
    for row, outcome in enumerate(outcomes):
        if (key := id(outcome)) in values:
            continue
        try:
            if isinstance(outcome, BadValueError):
                raise outcome
            values[key] = convert(outcome, field)
        except BadValueError as error:
            values[key], errors[key] = stand_in(field), error.with_traceback(None)
            continue
        if field.quantity != "plain":
            value = plain(outcome)
            kind = value.unit if isinstance(value, Quantity) else is_bare(value)
            if kind not in noted:
                noted.add(kind)
                place = formula.location if is_assigned else rows.locate(row, column)
                context.note_time(field, value, place)
    wrong = [row for row, outcome in enumerate(outcomes) if id(outcome) in errors] if errors else []
    shown = [
        row_error(rows, row, errors[id(outcomes[row])], assignment, column)
        for row in wrong[: limits.ERRORS_PER_COLUMN]
    ]
    if shown and not formula.names() and not rows.is_grouped:  # it is the same in every row
        raise refusal(shown[0].message, formula.location, shown[0].suggestion)
    context.findings.add(*first_few(shown, len(wrong)))
    return list(map(values.__getitem__, map(id, outcomes)))


def _check_merged(rows: SourceRows, field: Field, formula: Expression) -> None:
    """An amount in a cell that spans several rows may be meant for each, or as their sum."""
    if field.kind not in (int, float) or field.quantity != "plain" or field.name in OWN_FIELDS:
        return
    cells, read = rows.grid.cells, {name.name for name in formula.names()}
    body = set(rows.body if rows.grid.merged else ())
    for row, column in rows.grid.merged:
        is_amount = row in body and isinstance(cells[row][column], float)
        if is_amount and heading(cells[rows.header][column]) in read:
            message = f"this merged cell may give the '{field.name}' of each row, or of them all"
            raise refusal(
                message, rows.grid.locate(row, column), "unmerge it, and fill in each row"
            )

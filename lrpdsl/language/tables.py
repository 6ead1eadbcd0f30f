"""From rows and assignments to the tables of places."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from lrpdsl.io import Rows, limits
from lrpdsl.io.cells import Quantity, quoted
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import heading
from lrpdsl.io.text import SAVE_AS_UTF8
from lrpdsl.language.context import Context, is_bare_clock
from lrpdsl.language.conversion import convert
from lrpdsl.language.expressions import Compiler, Formula
from lrpdsl.language.findings import BadValueError, first_few
from lrpdsl.language.settings import Setting
from lrpdsl.language.table_rows import (
    GLOBE,
    PLANE,
    SINGULAR,
    field_names,
    find_rows,
    report_absent,
    row_error,
)
from lrpdsl.problem import REQUIRED, Diagnostic, Field, Location, Table

EXTENTS = {"x": math.inf, "y": math.inf, "lat": 90.0, "lon": 180.0}
DTYPES = {float: np.float64, int: np.float64, bool: np.bool_, str: np.object_}


def read_tables(context: Context, frames: Mapping[str, Any], travel: str) -> dict[str, Table]:
    """The four tables of places. They have coordinates only if every place has them."""
    found: dict[str, Rows] = {}
    for table in SINGULAR:
        if mention := context.settings.get(table):
            context.origins[table] = mention.location
        with context.findings.catching(unread=table):
            if rows := find_rows(context, table, frames.get(table)):
                found[table] = rows
    if "depots" in found and "customers" in found:  # otherwise it may be a model
        _warn_of_rowless(context, [table for table in SINGULAR if table not in found])
    axes = _axes(context, found, travel)
    tables = {t: _table(context, t, found.get(t), axes, travel == "matrix") for t in SINGULAR}
    if any(np.isnan(table.columns[axis]).any() for table in tables.values() for axis in axes):
        return {name: _without(table, axes) for name, table in tables.items()}
    return tables


def column_of(values: Sequence[Any], field: Field) -> NDArray[Any]:
    return np.array(values, DTYPES[field.kind])


def stand_in(field: Field) -> Any:
    """What takes the place of a wrong value, so that the other checks can go on."""
    return field.kind() if field.default is REQUIRED else field.default


def _warn_of_rowless(context: Context, tables: Sequence[str]) -> None:
    for table in tables:
        if table in context.origins:
            message = f"the table of {table} has no rows, so it has no effect"
            context.findings.warn(message, context.origins[table])


def _without(table: Table, axes: Sequence[str]) -> Table:
    return evolve(table, columns={n: c for n, c in table.columns.items() if n not in axes})


def _axes(context: Context, found: Mapping[str, Rows], travel: str) -> Sequence[str]:
    """The pair of coordinates to read: the one that suits the travel rule, or that tables have."""

    def presence(pair: Sequence[str]) -> int:
        assigned = context.settings.entries
        return sum(rows.has(a) or a in assigned(t) for t, rows in found.items() for a in pair)

    if travel == "haversine":
        return GLOBE
    pair = max((GLOBE, PLANE) if travel == "matrix" else (PLANE, GLOBE), key=presence)
    return () if travel == "matrix" and presence(pair) < 2 * len(found) else pair


def _table(
    context: Context, name: str, rows: Rows | None, axes: Sequence[str], matrix: bool
) -> Table:
    owner: Any = name
    absent = math.nan if matrix else REQUIRED
    fields = [
        Field(owner, "id", str),
        *(Field(owner, a, float, absent, minimum=-EXTENTS[a], maximum=EXTENTS[a]) for a in axes),
        *context.fields_of(name),
    ]
    assigned, known = context.settings.entries(name), field_names(context, name)
    for key, stated in assigned.items():
        if key not in known:
            context.unknown_field(f"a {SINGULAR[name]}", key, stated.location, known)
            continue
        context.note(f"{name}.{key}", str(stated.value), stated.location)
        if rows is not None and key in PLANE + GLOBE and key not in axes:
            message = f"'{key}' has no effect, since not every place has this kind of coordinates"
            context.findings.warn(message, stated.location)
    if rows is None:
        return Table(name, (), {entry.name: column_of([], entry) for entry in fields[1:]})
    given: dict[str, Location] = {}
    columns = {}
    for entry in fields:
        values = [stand_in(entry)] * len(rows)
        with context.findings.catching():
            if setting := assigned.get(entry.name):
                given[entry.name] = setting.location
                values = _column(context, rows, entry, setting)
            elif rows.has(heading(entry.name)):
                given[entry.name] = rows.locate_header(heading(entry.name))
                values = _column(context, rows, entry, None)
            elif entry.default is REQUIRED and not context.findings.may_lack(name):
                report_absent(context, name, rows, entry.name)
        columns[entry.name] = column_of(values, entry)
    ids = tuple(columns.pop("id"))
    _check_ids(context, name, rows, ids)
    return Table(name, ids, columns, given, tuple(map(rows.locate, range(len(rows)))))


def _column(context: Context, rows: Rows, field: Field, setting: Setting | None) -> list[Any]:
    name, small = heading(field.name), field.name in GLOBE
    formula: Formula
    if setting is None:
        formula = (rows.cells(name) if field.kind is str else rows.values(name, small)).__getitem__
    else:
        formula = Compiler(context.scope, setting.value, rows, small).compile()
    values: list[Any] = []
    errors: list[tuple[int, BadValueError]] = []
    units = set()
    bare: list[int] = []

    def place(row: int) -> Location:
        return setting.value_location if setting else rows.locate(row, name)

    for row in range(len(rows)):
        try:
            operand = formula(row)
            values.append(convert(operand, field))
        except BadValueError as error:
            values.append(stand_in(field))
            errors.append((row, error.with_traceback(None)))  # or each would keep its frames alive
            continue
        value = getattr(operand, "value", operand)
        if isinstance(value, Quantity) and value.unit not in units and field.kind is not str:
            units.add(value.unit)
            context.note_unit(field, value, place(row))
        elif is_bare_clock(field, value):
            bare.append(row)
    if bare:
        context.bare_clocks.append(([values[row] for row in bare], place(bare[0])))
    _report(context, rows, field, setting, errors)
    return values


def _report(
    context: Context,
    rows: Rows,
    field: Field,
    setting: Setting | None,
    errors: Sequence[tuple[int, BadValueError]],
) -> None:
    shown = []
    for row, error in errors[: limits.ERRORS_PER_COLUMN]:
        if setting is None:
            place = rows.locate(row, heading(field.name))
            shown.append(Diagnostic(error.message, place, error.suggestion))
        elif any(map(rows.has, setting.value.headings)):
            shown.append(row_error(rows, row, error, setting.value))
        else:  # it is the same in every row
            raise refusal(error.message, setting.value_location, error.suggestion)
    context.findings.add(*first_few(shown, len(errors)))


def _check_ids(context: Context, table: str, rows: Rows, ids: Sequence[str]) -> None:
    first: dict[str, int] = {}
    twins = [row for row, name in enumerate(ids) if name and first.setdefault(name, row) != row]
    column = "id" if rows.has("id") else None
    if rows.grid.code_page:
        for row in [row for row, name in enumerate(ids) if not name.isascii()][:1]:
            message = f"the file is not UTF-8; as {rows.grid.code_page}, this id reads "
            remedy = f"if that is wrong, {SAVE_AS_UTF8}"
            context.findings.warn(message + quoted(ids[row]), rows.locate(row, column), remedy)
    errors = []
    for row in twins[: limits.ERRORS_PER_COLUMN]:
        related = ((rows.locate(first[ids[row]], column), "the first is here"),)
        message = f"two {table} have the id {quoted(ids[row])}"
        errors.append(Diagnostic(message, rows.locate(row, column), related=related))
    context.findings.add(*first_few(errors, len(twins)))
    if twins or "" in ids:
        context.findings.unread.add(table)

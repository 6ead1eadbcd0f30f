"""Finding a table's rows, and filtering them."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from attrs import evolve

from lrpdsl.io import SourceRows, read_rows
from lrpdsl.io.column_titles import stem
from lrpdsl.io.files import refusal
from lrpdsl.io.frames import frame_rows
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.columns import Columns
from lrpdsl.language.bind.tables.field_values import row_error
from lrpdsl.language.bind.tables.formulas import bind_formula
from lrpdsl.language.bind.tables.headers import (
    NEAR_MISS,
    check_header,
    field_names,
    warn_of_hidden_columns,
)
from lrpdsl.language.syntax.layers import ROWS, WHERE, Setting, TableFile
from lrpdsl.problem import Field, Location, SpecError
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.values import CONSTANTS, BadValueError, as_text, truth

CONDITION = Field("statement", "where", bool)


def find_rows(context: BindContext, table: str, frame: Any) -> SourceRows | None:
    """The rows that `where` keeps. `frame` is what the caller gave for this table, if anything."""
    fields = field_names(context, table)
    read = set(_columns_read(context, table))
    stated = context.settings.get(table, ROWS)
    if frame is not None:
        rows = frame_rows(frame, table)
    elif stated is None:
        return None
    elif isinstance(stated.value, TableFile):
        path, sheet = stated.value.path, stated.value.sheet
        name = as_text(context.scope.evaluate(sheet)) if sheet else None
        wanted = read | set(map(heading, fields))
        rows = read_rows(context.scope.path(path), wanted, name, stated.location)
        if len(rows) and rows.ends_in_total():
            context.findings.warn("this row is left out, as a total", rows.locate(len(rows) - 1))
            rows = evolve(rows, body=rows.body[:-1])
    else:
        rows = stated.value
    rows = rows.without_units() if len(rows) else rows
    origin = stated.location if stated and frame is None else Location(rows.grid.file)
    context.origins[table] = origin
    stems = set(map(stem, read))
    check_header(context, table, rows, stems | context.read_by_rules(table))
    source = "" if rows.grid.inline or rows.grid.file == origin.file else f" from {rows.grid.file}"
    context.note(table, f"{len(rows)} row{'s' * (len(rows) != 1)}{source}", origin)
    warn_of_hidden_columns(context, table, rows, None if frame is not None else stated, stems)
    where = context.settings.get(table, WHERE)
    if where is None or not len(rows):
        return rows
    if context.settings.overrides(stated, where) and not _has_columns(context, rows, where.value):
        message = f"this 'where' is dropped: the rows that replace its {table} lack its columns"
        context.findings.warn(message, where.location)
        return rows
    return _filtered(context, table, rows, where)


def _columns_read(context: BindContext, table: str) -> Iterator[str]:
    """Overridden expressions count too: a scenario must not make its base's columns unknown."""
    for (group, _), settings in context.settings.stated.items():
        for setting in (
            settings if table == ("depots" if group.startswith("size ") else group) else ()
        ):
            if isinstance(setting.value, Expression):
                yield from (heading(name.name) for name in setting.value.names())


def _has_columns(context: BindContext, rows: SourceRows, expression: Expression) -> bool:
    """A misspelt heading counts, so that it is an error and does not drop the filter."""
    names = {name.name for name in expression.names()} - {*context.scope.values, *CONSTANTS}
    stems = list(map(stem, rows.titles))
    return all(get_close_matches(stem(heading(name)), stems, 1, NEAR_MISS) for name in names)


def _filtered(context: BindContext, table: str, rows: SourceRows, where: Setting) -> SourceRows:
    condition, columns = bind_formula(context, table, rows, where.value), Columns(rows)
    condition = context.reader([(CONDITION, condition)], columns).read(condition, None)
    kept = []
    for row, outcome in enumerate(columns.evaluate(condition)):
        try:
            if isinstance(outcome, BadValueError):
                raise outcome
            kept.append(truth(outcome))
        except BadValueError as error:
            raise SpecError(row_error(rows, row, error, where.value)) from None
    if not any(kept):
        message = f"'where' keeps none of the {len(rows)} rows of {table}"
        if table in ("depots", "customers"):
            raise refusal(message, where.location)
        context.findings.warn(message, where.location)
    context.note(f"{table} where", f"{where.value} (keeps {sum(kept)})", where.location)
    return rows.only(kept)

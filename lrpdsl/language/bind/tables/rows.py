"""Finding a table's rows: read, then joined, filtered and grouped."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from lrpdsl.io import SourceRows, read_rows
from lrpdsl.io.column_titles import stem
from lrpdsl.io.files import refusal
from lrpdsl.io.frames import frame_rows
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.aggregates import columns_of
from lrpdsl.language.bind.expressions.columns import row_error
from lrpdsl.language.bind.tables.formulas import bind_formula
from lrpdsl.language.bind.tables.headers import NEAR_MISS, warn_of_hidden_columns
from lrpdsl.language.bind.tables.raw import grouped, joined
from lrpdsl.language.syntax.layers import GROUPS, JOINS, ROWS, WHERE, Setting, TableFile
from lrpdsl.problem import Field, Location, SpecError
from lrpdsl.problem.expressions import Expression, Name, is_aggregate
from lrpdsl.problem.values import CONSTANTS, BadValueError, as_text, truth

CONDITION = Field("statement", "where", bool)

HeaderCheck = Callable[[BindContext, str, SourceRows, Collection[str]], None]


def find_rows(
    context: BindContext,
    table: str,
    frames: Mapping[str, Any],
    fields: Sequence[str],
    check_header: HeaderCheck,
) -> SourceRows | None:
    """`frames` are what the caller gave in place of tables, or of the files that they join."""
    read = {heading(name.name) for name in context.names_read(table)}
    wanted = read | set(map(heading, fields))
    stated, frame = context.settings.get(table, ROWS), frames.get(table)
    if frame is not None:
        rows = frame_rows(frame, table)
    elif stated is None:
        return None
    elif isinstance(stated.value, TableFile):
        rows = _from_file(context, stated.value, wanted)
    else:
        rows = stated.value
    rows = rows.without_units() if len(rows) else rows
    origin = stated.location if stated and frame is None else Location(rows.grid.file)
    context.origins[table] = origin
    source = "" if rows.grid.inline or rows.grid.file == origin.file else f" from {rows.grid.file}"
    context.note(table, f"{len(rows)} row{'s' * (len(rows) != 1)}{source}", origin)
    rows = _joined(context, table, rows, frames, wanted)
    stems = set(map(stem, read))
    check_header(context, table, rows, stems | context.read_by_rules(table))
    warn_of_hidden_columns(context, table, rows, None if frame is not None else stated, stems)
    where, groups = (context.settings.get(table, step) for step in (WHERE, GROUPS))
    if where and _applies(context, table, rows, WHERE, where.value.names()):
        rows = _filtered(context, table, rows, where)
    if groups and _applies(context, table, rows, GROUPS, groups.value):
        rows = grouped(rows, groups.value)
        keys = ", ".join(map(str, groups.value))
        context.note(f"{table} group by", f"{keys} (makes {len(rows)})", groups.location)
    return rows


def frame_names(context: BindContext, table: str) -> list[str]:
    """The names by which the caller may give the tables that this one joins."""
    joins = context.settings.get(table, JOINS)
    return [_frame_name(context, join.file) for join in (joins.value if joins else ())]


def kept_by(
    context: BindContext, table: str, rows: SourceRows, where: Expression
) -> NDArray[np.bool_]:
    for node in filter(is_aggregate, where.walk()):
        if context.settings.get(table, GROUPS):
            raise refusal(f"'where' tests single rows, so it cannot read {node}", node.location)
    condition, columns = bind_formula(context, table, rows, where), columns_of(rows)
    condition = context.reader([(CONDITION, condition)], columns).read(condition, None)
    outcomes, kept = columns.evaluate(condition), dict[int, bool]()
    for key, outcome in dict(zip(map(id, outcomes), outcomes, strict=True)).items():
        try:
            if isinstance(outcome, BadValueError):
                raise outcome
            kept[key] = truth(outcome)
        except BadValueError as error:
            row = list(map(id, outcomes)).index(key)
            raise SpecError(row_error(rows, row, error, where)) from None
    return np.array(list(map(kept.__getitem__, map(id, outcomes))), np.bool_)


def _from_file(context: BindContext, file: TableFile, wanted: Collection[str]) -> SourceRows:
    sheet = as_text(context.scope.evaluate(file.sheet)) if file.sheet else None
    rows = read_rows(context.scope.path(file.path), wanted, sheet, file.path.location)
    if len(rows) and rows.ends_in_total():
        context.findings.warn("this row is left out, as a total", rows.locate(len(rows) - 1))
        return evolve(rows, body=rows.body[:-1])
    return rows


def _frame_name(context: BindContext, file: TableFile) -> str:
    path = as_text(context.scope.evaluate(file.path))
    return f"{path}[{as_text(context.scope.evaluate(file.sheet))}]" if file.sheet else path


def _joined(
    context: BindContext,
    table: str,
    rows: SourceRows,
    frames: Mapping[str, Any],
    wanted: Collection[str],
) -> SourceRows:
    joins = context.settings.get(table, JOINS)
    if joins is None:
        return rows
    # A key of the first join must be in the table's own rows, on one side of its == or the other.
    lacks = [
        not any(_has_columns(context, rows, [key]) for key in pair) for pair in joins.value[0].keys
    ]
    if not _applies(context, table, rows, JOINS, joins.value[0].keys[0] if any(lacks) else ()):
        return rows
    for join in joins.value:
        name = _frame_name(context, join.file)
        frame = frames.get(name)
        other = _from_file(context, join.file, wanted) if frame is None else frame_rows(frame, name)
        rows = joined(rows, other.without_units() if len(other) else other, join)
        keys = ", ".join(" == ".join(dict.fromkeys(map(str, pair))) for pair in join.keys)
        words = f"{len(other)} row{'s' * (len(other) != 1)} from {other.grid.file}, on {keys}"
        context.note(f"{table} join", words, join.file.path.location)
    return rows


def _applies(
    context: BindContext, table: str, rows: SourceRows, step: str, names: Iterable[Name]
) -> bool:
    """A step goes with the rows that it was written for, if those that replace them differ."""
    settings = context.settings
    setting = settings.groups[table][step]
    if settings.overrides(settings.get(table, ROWS), setting) and not _has_columns(
        context, rows, names
    ):
        message = (
            f"this '{step[1:-1]}' is dropped: the rows that replace its {table} lack its columns"
        )
        context.findings.warn(message, setting.location)
        return False
    return bool(len(rows))


def _has_columns(context: BindContext, rows: SourceRows, read: Iterable[Name]) -> bool:
    """A misspelt heading counts, so that it is an error and does not drop the step."""
    names = {name.name for name in read} - {*context.scope.values, *CONSTANTS}
    stems = list(map(stem, rows.titles))
    return all(get_close_matches(stem(heading(name)), stems, 1, NEAR_MISS) for name in names)


def _filtered(context: BindContext, table: str, rows: SourceRows, where: Setting) -> SourceRows:
    """If the condition differs by period, the rows that any period keeps."""
    scopes = context.period_scopes if context.varying_in(where.value) else [context.scope]
    kept = np.zeros(len(rows), np.bool_)
    for scope in scopes:
        kept |= kept_by(evolve(context, scope=scope), table, rows, where.value)
    if not kept.any():
        message = f"'where' keeps none of the {len(rows)} rows of {table}"
        if table in ("depots", "customers", "periods"):
            raise refusal(message, where.location)
        context.findings.warn(message, where.location)
    context.note(f"{table} where", f"{where.value} (keeps {kept.sum()})", where.location)
    return rows.only(kept.tolist())

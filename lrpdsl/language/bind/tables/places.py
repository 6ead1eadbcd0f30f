"""From rows and assignments to the tables of places."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from lrpdsl.io import SourceRows, limits
from lrpdsl.io.column_titles import stem
from lrpdsl.io.grid import heading
from lrpdsl.io.text import SAVE_AS_UTF8
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.tables.candidates import with_candidates
from lrpdsl.language.bind.tables.field_values import read_fields
from lrpdsl.language.bind.tables.headers import (
    GLOBE,
    PLANE,
    SINGULAR,
    SYNONYMS,
    check_header,
    check_weights,
    field_names,
)
from lrpdsl.language.bind.tables.own_columns import own_columns
from lrpdsl.language.bind.tables.rows import find_rows
from lrpdsl.language.findings import first_few
from lrpdsl.problem import REQUIRED, Diagnostic, Field, Table
from lrpdsl.problem.values import quoted

AXES = {
    "x": ("its place on a plane, with y; or give lat and lon", "distance", math.inf),
    "y": ("its place on a plane, with x; or give lat and lon", "distance", math.inf),
    "lat": ("its latitude, with lon; or give x and y", "degrees", 90.0),
    "lon": ("its longitude, with lat; or give x and y", "degrees", 180.0),
}
DTYPES = {float: np.float64, int: np.float64, bool: np.bool_, str: np.object_}


def find_tables(context: BindContext, frames: Mapping[str, Any]) -> None:
    """Gives the context the rows of each table of places."""
    found = context.rows
    for table in SINGULAR:
        if mention := context.settings.get(table):
            context.origins[table] = mention.location
        with context.findings.catching(unread=table):
            if rows := find_rows(context, table, frames, field_names(context, table), check_header):
                found[table] = rows
    if candidates := context.settings.get("candidates"):
        context.origins["candidates"] = candidates.location
    if ("depots" in found or candidates) and "customers" in found:  # otherwise it may be a model
        _warn_of_rowless(context, [table for table in SINGULAR if table not in found])
    with context.findings.catching():
        check_weights(context, found)


def read_tables(context: BindContext, travel: str | None) -> dict[str, Table]:
    """The tables of places. They have coordinates only if every place has them."""
    found, travel = context.rows, "roads" if context.server else travel
    axes = _axes(context, found, travel)
    tables = {t: _table(context, t, found.get(t), axes, travel == "matrix") for t in SINGULAR}
    if "candidates" in context.origins:
        with context.findings.catching(unread="depots"):
            sites = tables["depots"], tables["customers"]
            tables["depots"] = with_candidates(context, *sites, axes, travel == "matrix")
    if any(np.isnan(table.columns[axis]).any() for table in tables.values() for axis in axes):
        return {name: _without(table, axes) for name, table in tables.items()}
    return tables


def own_fields(table: Any, axes: Sequence[str], absent: Any = REQUIRED) -> list[Field]:
    """The id and the coordinates, which no feature declares."""
    fields = [Field(table, "id", str, meaning="its name, which is unique in its table")]
    for axis in axes:
        meaning, unit, extent = AXES[axis]
        limited: dict[str, Any] = {"minimum": -extent, "maximum": extent}
        fields.append(Field(table, axis, float, absent, meaning=meaning, unit=unit, **limited))
    return fields


def column_of(values: Sequence[Any], field: Field) -> NDArray[Any]:
    return np.array(values, DTYPES[field.kind])


def _warn_of_rowless(context: BindContext, tables: Sequence[str]) -> None:
    for table in tables:
        if table in context.origins:
            message = f"the table of {table} has no rows, so it has no effect"
            has_own = table == "depots" and "candidates" in context.origins
            remedy = "set the candidates' fields in their own braces" * has_own
            context.findings.warn(message, context.origins[table], remedy)


def _without(table: Table, axes: Sequence[str]) -> Table:
    return evolve(table, columns={n: c for n, c in table.columns.items() if n not in axes})


def _axes(
    context: BindContext, found: Mapping[str, SourceRows], travel: str | None
) -> Sequence[str]:
    """The pair of coordinates to read: the one that suits the travel rule, or that tables have."""

    def presence(pair: Sequence[str]) -> int:
        assigned = context.settings.entries
        return sum(
            a in [*(SYNONYMS.get(s, s) for s in map(stem, rows.titles)), *assigned(t)]
            for t, rows in found.items()
            for a in pair
        )

    if travel in ("haversine", "roads"):
        return GLOBE
    pair = max((GLOBE, PLANE) if travel == "matrix" else (PLANE, GLOBE), key=presence)
    return () if travel == "matrix" and presence(pair) < 2 * len(found) else pair


def _table(
    context: BindContext, name: str, rows: SourceRows | None, axes: Sequence[str], matrix: bool
) -> Table:
    fields = [*own_fields(name, axes, math.nan if matrix else REQUIRED), *context.fields_of(name)]
    assigned, known = context.settings.entries(name), field_names(context, name)
    for key, stated in assigned.items():
        if key not in known and stem(heading(key)) not in context.read_by_rules(name):
            context.unknown_field(f"a {SINGULAR[name]}", key, stated.location, known)
            continue
        context.note(f"{name}.{key}", str(stated.value), stated.location)
        if rows is not None and key in PLANE + GLOBE and key not in axes:
            message = f"'{key}' has no effect, since not every place has this kind of coordinates"
            context.findings.warn(message, stated.location)
    if rows is None:
        return Table(name, (), {entry.name: column_of([], entry) for entry in fields[1:]})
    values, given = read_fields(context, name, rows, fields)
    columns = {entry.name: column_of(values[entry.name], entry) for entry in fields}
    ids = tuple(columns.pop("id"))
    _check_ids(context, name, rows, ids)
    places = _describing(context, name, rows, axes).locations()
    described = own_columns(context, name, rows, ids, [entry.name for entry in fields])
    return Table(name, ids, columns, given, places, own_columns=described)


def _describing(
    context: BindContext, table: str, rows: SourceRows, axes: Sequence[str]
) -> SourceRows:
    """Of joined tables, the one that describes the place: that which has its position."""
    assigned = context.settings.get(table, axes[0]) if axes else None
    names = [name.name for name in assigned.value.names()] if assigned else axes
    title = next(filter(None, map(rows.find, names)), None) if len(rows.sources) > 1 else None
    return rows.holder(title)[0] if title else rows


def _check_ids(context: BindContext, table: str, rows: SourceRows, ids: Sequence[str]) -> None:
    first: dict[str, int] = {}
    twins = [row for row, name in enumerate(ids) if name and first.setdefault(name, row) != row]
    if table == "customers" and (
        "periods" in context.origins or context.findings.may_lack("periods")
    ):
        twins = []  # they may be in different periods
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

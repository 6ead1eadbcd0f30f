"""Finding a table's rows, filtering them, and checking their header."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches
from typing import Any

from attrs import evolve

from lrpdsl.io import Rows, read_rows
from lrpdsl.io.cells import as_text
from lrpdsl.io.files import refusal
from lrpdsl.io.frames import frame_rows
from lrpdsl.io.grid import heading
from lrpdsl.io.rows import OTHER_TIME_UNIT
from lrpdsl.language.context import Context
from lrpdsl.language.expressions import Compiler, Expression
from lrpdsl.language.findings import BadValueError
from lrpdsl.language.operations import truth
from lrpdsl.language.settings import ROWS, WHERE, Setting, TableFile
from lrpdsl.problem import Diagnostic, Location, SpecError

PLANE, GLOBE = ("x", "y"), ("lat", "lon")
OWN_FIELDS = ("id", *PLANE, *GLOBE)
SINGULAR = {"depots": "depot", "customers": "customer", "facilities": "facility", "plants": "plant"}
# Usual headings that are too unlike the field's name for spelling to reveal them.
SYNONYMS = {"latitude": "lat", "longitude": "lon", "lng": "lon", "long": "lon", "name": "id"}
NEAR_MISS = 0.8


def find_rows(context: Context, table: str, frame: Any) -> Rows | None:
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
        _warn_of_merged_numbers(context, rows, wanted)
        rows = _without_units(context, table, rows)
        if len(rows) and rows.ends_in_total():
            context.findings.warn("this row is left out, as a total", rows.locate(len(rows) - 1))
            rows = evolve(rows, body=rows.body[:-1])
    else:
        rows = stated.value
    origin = stated.location if stated and frame is None else Location(rows.grid.file)
    context.origins[table] = origin
    _check_header(context, table, rows, fields, read)
    source = "" if rows.grid.inline or rows.grid.file == origin.file else f" from {rows.grid.file}"
    context.note(table, f"{len(rows)} row{'s' * (len(rows) != 1)}{source}", origin)
    _warn_of_hidden_columns(context, table, rows, None if frame is not None else stated, read)
    where = context.settings.get(table, WHERE)
    if where is None or not len(rows):
        return rows
    if context.settings.overrides(stated, where) and not _has_columns(context, rows, where.value):
        message = f"this 'where' is dropped: the rows that replace its {table} lack its columns"
        context.findings.warn(message, where.location)
        return rows
    return _filtered(context, table, rows, where)


def _warn_of_merged_numbers(context: Context, rows: Rows, wanted: Collection[str]) -> None:
    """An amount that spans several rows may have been meant as their sum."""
    cells, seen = rows.grid.cells, set()
    for row, column in rows.grid.merged:
        is_amount = row > rows.header and isinstance(cells[row][column], float)
        if is_amount and column not in seen and heading(cells[rows.header][column]) in wanted:
            seen.add(column)
            message = "this merged cell counts in full in each of its rows"
            context.findings.warn(message, rows.grid.locate(row, column))


def _without_units(context: Context, table: str, rows: Rows) -> Rows:
    """Leaves out a row of units, unless a column's hours would then be taken for minutes."""
    if not (units := rows.units() if len(rows) else {}):
        return rows
    taken_as_they_are = set(field_names(context, table)) - {*context.settings.entries(table)}
    for name, unit in units.items():
        if name in taken_as_they_are and OTHER_TIME_UNIT.fullmatch(unit):
            factor = {"h": "1 h", "s": "1 s", "d": "24 h"}[unit[0]]
            message = f"'{name}' is in {unit}, but a number without a unit is minutes"
            remedy = f"write {{ {name} = {name} * {factor} }}"
            raise refusal(message, rows.locate(0, name), remedy)
    context.findings.warn("this row of units is left out, and converts nothing", rows.locate(0))
    return evolve(rows, body=rows.body[1:])


def field_names(context: Context, table: str) -> list[str]:
    return [*OWN_FIELDS, *(entry.name for entry in context.fields_of(table))]


def report_absent(context: Context, table: str, rows: Rows, name: str) -> None:
    """The error for a required field that has neither a column nor an assignment."""
    if likely := _likely_column(rows, name):
        remedy = f"write {{ {_assignment(name, rows.titles[likely])} }} if that is the column"
    elif name in GLOBE and rows.has("x"):
        remedy = "x and y cannot go with haversine travel, or with lat and lon in another table"
    elif name in PLANE and rows.has("lat"):
        remedy = "all places need the same kind of coordinates: x and y, or lat and lon"
    elif name in PLANE:
        remedy = "give x and y, or lat and lon, or use travel matrix"
    else:
        remedy = f"add it, or set it in the table's braces, as in {{ {name} = ... }}"
    origin = context.origins[table]
    related = ((origin, "read here"),) if origin.line and not rows.grid.inline else ()
    message = f"the table of {table} has no column '{name}'"
    context.findings.add(Diagnostic(message, rows.locate_header(), remedy, related=related))


def _likely_column(rows: Rows, name: str) -> str | None:
    """A heading that was probably meant for the field `name`."""
    similar = get_close_matches(name, rows.titles, 1, NEAR_MISS)
    similar += [title for title in rows.titles if SYNONYMS.get(title) == name]
    similar += [title for title in rows.titles if name in title.replace("_", " ").split()]
    return similar[0] if similar else None


def _assignment(name: str, title: str) -> str:
    return f"{name} = {title}" if title.isidentifier() else f"{name} = `{title}`"


def row_error(rows: Rows, row: int, error: BadValueError, expression: Expression) -> Diagnostic:
    """An expression's failure in one row, which shows them both."""
    related = ((expression.location, "in this expression"),)
    place = rows.locate(row, error.column)
    return Diagnostic(error.message, place, error.suggestion, related=related)


def _columns_read(context: Context, table: str) -> Iterator[str]:
    """Overridden expressions count too: a scenario must not make its base's columns unknown."""
    for (group, _), settings in context.settings.stated.items():
        for setting in settings if group == table else ():
            if isinstance(setting.value, Expression):
                yield from setting.value.headings


def _has_columns(context: Context, rows: Rows, expression: Expression) -> bool:
    names = set(expression.names("name", "column")) - {*context.scope.values, "true", "false"}
    return all(rows.has(heading(name)) for name in names)


def _check_header(
    context: Context, table: str, rows: Rows, fields: list[str], read: Collection[str]
) -> None:
    known = set(map(heading, fields))
    unset = known - set(rows.titles) - set(context.settings.entries(table)) - set(OWN_FIELDS)
    for name, title in rows.titles.items():
        if name in known or name in read:
            continue
        if rows.grid.inline and not context.findings.may_lack(table):
            place = rows.locate_header(name)
            context.unknown_field(f"a {SINGULAR[table]}", title, place, fields)
        elif near := _near_miss(name, unset):
            message = f"the column '{title}' is ignored, though it looks like '{near}'"
            remedy = f"rename it, or write {_assignment(near, title)}"
            context.findings.warn(message, rows.locate_header(name), remedy)
            unset.remove(near)
    if rows.grid.inline and None in (header := rows.grid.cells[rows.header]):
        context.findings.error("this column has no name", rows.grid.locate(0, header.index(None)))


def _warn_of_hidden_columns(
    context: Context, table: str, rows: Rows, stated: Setting | None, read: Collection[str]
) -> None:
    """An assignment beats a column, which may surprise whoever gave the rows afterwards."""
    for name, setting in context.settings.entries(table).items():
        later = stated is None or context.settings.overrides(stated, setting)
        if later and rows.has(heading(name)) and heading(name) not in read:
            message = f"the column '{name}' is ignored, since {setting.location} sets that field"
            remedy = f"to use the column, write {table} {{ {name} = {name} }}"
            context.findings.warn(message, rows.locate_header(heading(name)), remedy)


def _near_miss(name: str, fields: Collection[str]) -> str | None:
    # A heading often adds a unit or a word to the field's name: "Capacity (kg)", "Service time".
    stem = name.partition("(")[0].partition("[")[0].strip().replace(" ", "_").replace("-", "_")
    close = get_close_matches(stem[:100], sorted(fields), 1, NEAR_MISS)
    close += [field for field in sorted(fields) if stem.startswith(f"{field}_")]
    return close[0] if close else None


def _filtered(context: Context, table: str, rows: Rows, where: Setting) -> Rows:
    condition = Compiler(context.scope, where.value, rows).compile()
    kept = []
    for row in range(len(rows)):
        try:
            kept.append(truth(condition(row)))
        except BadValueError as error:
            raise SpecError(row_error(rows, row, error, where.value)) from None
    if not any(kept):
        message = f"'where' keeps none of the {len(rows)} rows of {table}"
        remedy = "text must match exactly, in letter case too"
        if table in ("depots", "customers"):
            raise refusal(message, where.location, remedy)
        context.findings.warn(message, where.location, remedy)
    context.note(f"{table} where", f"{where.value} (keeps {sum(kept)})", where.location)
    return rows.only(kept)

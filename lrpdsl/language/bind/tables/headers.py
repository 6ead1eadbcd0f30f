"""A table's header: columns that are missing, misspelt, hidden, or in a unit that cannot apply."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from difflib import get_close_matches

from lrpdsl.io import SourceRows
from lrpdsl.io.column_titles import stem, time_unit
from lrpdsl.io.files import refusal
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.conversion import convert
from lrpdsl.language.syntax.layers import Setting
from lrpdsl.problem import REQUIRED, Diagnostic, Field
from lrpdsl.problem.values import BadValueError, as_text

PLANE, GLOBE = ("x", "y"), ("lat", "lon")
OWN_FIELDS = ("id", *PLANE, *GLOBE)
SINGULAR = {
    "depots": "depot",
    "customers": "customer",
    "facilities": "facility",
    "stations": "station",
    "plants": "plant",
}
# Usual headings that are too unlike the field's name for spelling to reveal them.
SYNONYMS = {"latitude": "lat", "longitude": "lon", "lng": "lon", "long": "lon", "name": "id"}
NEAR_MISS = 0.8
MULTIPLE = re.compile(
    r"000|\b(thousands?|millions?|mio|mn|tsd|teur|k)\b"
    r"|\b[km] ?([$€£¥₹]|eur|usd|gbp)|[$€£¥₹] ?[km]\b"
)
WEIGHTS = {"kg": "kg", "lb": "lb", "lbs": "lb"} | dict.fromkeys(["t", "tonnes", "tons"], "t")
LOADS = (
    ("customers", "demand"),
    ("depots", "capacity"),
    ("depots", "min_load"),
    ("plants", "capacity"),
)


def field_names(context: BindContext, table: str) -> list[str]:
    return [*OWN_FIELDS, *(entry.name for entry in context.fields_of(table))]


def check_header(context: BindContext, table: str, rows: SourceRows, read: Collection[str]) -> None:
    """`read` holds the stems of the columns that expressions read."""
    fields, assigned = field_names(context, table), context.settings.entries(table)
    taken, present = {*map(stem, map(str.casefold, fields)), *read}, set(map(stem, rows.titles))
    unset = {
        stem(entry.name.casefold()): entry
        for entry in context.fields_of(table)
        if entry.name not in assigned and stem(entry.name.casefold()) not in present
    }
    if not context.sizes:  # so a column of the depots' floor space is no misspelling
        unset.pop("sizes", None)
    for name, title in rows.titles.items():
        if stem(name) in taken:
            continue
        if rows.holder(name)[0].grid.inline and not context.findings.may_lack(table):
            context.unknown_field(f"a {SINGULAR[table]}", title, rows.locate_header(name), fields)
        elif near := near_miss(rows, name, unset):
            message = f"the column '{title}' is no field, but it looks like '{near.name}'"
            default = '""' if near.kind is str else as_text(near.default)
            remedy = f"write {{ {_assignment(near.name, title)} }}"
            remedy += f", or {{ {near.name} = {default} }} to leave the column out"
            context.findings.error(message, rows.locate_header(name), remedy)
    if rows.grid.inline and None in (header := rows.grid.cells[rows.header]):
        context.findings.error("this column has no name", rows.grid.locate(0, header.index(None)))


def check_unit(rows: SourceRows, name: str, field: Field) -> None:
    """Refuses the unit of the column that gives `field`, if its numbers would be misread."""
    unit, assignment = rows.unit(name), _assignment(field.name, rows.titles[name])
    if field.quantity == "plain":
        factor = "1000" if field.kind is not str and MULTIPLE.search(unit) else None
    elif unit and not time_unit(unit) and float in map(type, rows.values(name)):
        is_money = field.quantity == "rate" and "/" not in unit  # and so has no unit of time
        factor = None if is_money or unit == "-" else "1/h" if field.quantity == "rate" else "1 h"
    else:
        factor = None
    if factor:
        message = f"'{field.name}' cannot be read in the unit '{unit}'"
        remedy = f"convert it yourself, as in {{ {assignment} * {factor} }}"
        raise refusal(message, rows.locate_header(name), remedy)


def check_weights(context: BindContext, found: Mapping[str, SourceRows]) -> None:
    """Loads are only numbers, so all must be in one unit."""
    first = None
    for table, field in LOADS:
        rows = found.get(table)
        name = rows.find(field) if rows and not context.settings.get(table, field) else None
        if rows and name and (unit := WEIGHTS.get(rows.unit(name))):
            first = first or (field, unit)
            if unit != first[1]:
                message = f"'{field}' is in {unit}, but '{first[0]}' is in {first[1]}"
                remedy = f"convert it, as in {{ {_assignment(field, rows.titles[name])} * 1000 }}"
                context.findings.error(message, rows.locate_header(name), remedy)


def report_absent(context: BindContext, table: str, rows: SourceRows, name: str) -> None:
    """The error for a required field that has neither a column nor an assignment."""
    likely = get_close_matches(name, rows.titles, 1, NEAR_MISS)
    likely += [title for title in rows.titles if SYNONYMS.get(stem(title)) == name]
    likely += [title for title in rows.titles if name in title.replace("_", " ").split()]
    if likely:
        remedy = f"write {{ {_assignment(name, rows.titles[likely[0]])} }} if that is the column"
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


def warn_of_hidden_columns(
    context: BindContext,
    table: str,
    rows: SourceRows,
    stated: Setting | None,
    read: Collection[str],
) -> None:
    """An assignment beats a column, which may surprise whoever gave the rows afterwards."""
    present = {stem(title): title for title in rows.titles}
    for name, setting in context.settings.entries(table).items():
        later = stated is None or context.settings.overrides(stated, setting)
        if later and stem(name) in present and stem(name) not in read:
            message = f"the column '{name}' is ignored, since {setting.location} sets that field"
            remedy = f"to use the column, write {table} {{ {name} = {name} }}"
            context.findings.warn(message, rows.locate_header(present[stem(name)]), remedy)


def _assignment(name: str, title: str) -> str:
    return f"{name} = {title}" if title.isidentifier() else f"{name} = `{title}`"


def near_miss(rows: SourceRows, name: str, unset: Mapping[str, Field]) -> Field | None:
    """The field that a heading misspells or adds a word to, if most of its cells would do."""
    if stem(name) in ("depot", "vehicle"):  # who serves a customer today
        return None
    close = get_close_matches(stem(name)[:100], sorted(unset), 1, NEAR_MISS)
    words = re.split(r"[-_ ]+", name)
    close += [start for n in range(len(words)) if (start := "".join(words[:n])) in unset]
    if not close or unset[close[0]].default is REQUIRED:  # which has an error of its own
        return None
    field = unset[close[0]]
    values, suitable = [value for value in rows.values(name) if value is not None][:1000], 0
    for value in values:
        with suppress(BadValueError):
            convert(value, field)
            suitable += 1
    return field if 2 * suitable >= len(values) > 0 else None

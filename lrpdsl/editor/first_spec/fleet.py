"""Vehicles, copied from a table of their types."""

from collections import Counter

from lrpdsl.editor.first_spec.assignments import (
    Assignments,
    load_factor,
    load_unit,
    matches,
    not_used,
)
from lrpdsl.editor.first_spec.headings import having
from lrpdsl.editor.first_spec.orders import plain_source
from lrpdsl.editor.first_spec.roles import Part
from lrpdsl.editor.first_spec.sheets import Column
from lrpdsl.editor.spelling import as_label
from lrpdsl.io.column_titles import time_unit
from lrpdsl.problem import Field
from lrpdsl.problem.values import Quantity, Value, as_text, truth_of

MOST_TYPES = 20


def vehicles(part: Part, assignments: Assignments) -> list[str]:
    """Their statements. Rows with one name and the same values are so many of one type."""
    source, demand_unit = plain_source(part), assignments.load_unit
    # Of two capacities, as in kilograms and pallets, the one that the demand is in comes first.
    spare = [column for column in source.columns if column is not source.key]
    spare = [column for column in spare if load_factor(load_unit(column), demand_unit)]
    found = matches("vehicle", spare)
    if source.key is None or not found:
        return []
    entries = [
        [_entry(entry, column, value, assignments) for value in column.rows.values(column.name)]
        for entry, column in found.items()
    ]
    names = [" ".join(n.replace('"', "").split()) for n in part.sheet.rows.texts(source.key.name)]
    types = Counter(zip(names, zip(*entries, strict=True), strict=True))
    is_listed = len(types) < len(names) and all(entry.name != "count" for entry in found)
    lines = []
    for (name, written), count in types.items():
        block = ", ".join(filter(None, [*written, f"count = {count}" * is_listed]))
        lines.append(f"vehicle {as_label(name or 'van')} {{ {block} }}")
    unused = not_used(c for c in source.columns if c not in (source.key, *found.values()))
    return lines + unused if len(lines) <= MOST_TYPES else []


def _entry(entry: Field, column: Column, value: Value, assignments: Assignments) -> str:
    text = as_text(value)
    if value is None:
        return ""
    if entry.kind is bool and truth_of(text) is not None:
        text = as_text(truth_of(text))
    elif not isinstance(value, float | Quantity):  # for the spec's errors to show
        text = '"{}"'.format(" ".join(text.replace('"', "").split()))
    elif isinstance(value, float) and entry.unit == "load":
        text = as_text(value * (load_factor(load_unit(column), assignments.load_unit) or 1))
    elif isinstance(value, float) and entry.quantity != "plain":
        text += _time_unit(entry, column)
    elif isinstance(value, float):
        text += assignments.factors(entry, column)
    return f"{entry.name} = {text}"


def _time_unit(entry: Field, column: Column) -> str:
    """As it follows a number. Without one, the spec's errors ask for it."""
    unit = time_unit(column.unit)
    if unit is None and column.says(having("h|hrs?|hours?|hourly")):
        unit = {"rate": "/h", "duration": "h"}.get(entry.quantity)
    return "" if unit in (None, "days", "clock") else f" {unit}".replace(" /", "/")

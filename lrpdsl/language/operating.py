"""Measures, reloading or unloading, and the fields that list vehicles or depots."""

import re
from collections.abc import Iterator, Sequence

from attrs import evolve

from lrpdsl.io import limits
from lrpdsl.language.context import Context
from lrpdsl.language.extension_fields import TAKEN
from lrpdsl.language.findings import first_few, listed
from lrpdsl.problem import (
    UNLIMITED,
    Diagnostic,
    Field,
    Location,
    Problem,
    Reload,
    Table,
    did_you_mean,
)
from lrpdsl.problem.eligibility import listed_names


def declare_measures(context: Context) -> tuple[str, ...]:
    """Adds each measure's two fields to the context's."""
    measures = []
    for name, setting in context.settings.entries("measure").items():
        fields = [
            Field("customers", name, float, 0.0),
            Field("vehicle", f"max_{name}", float, UNLIMITED),
        ]
        taken = TAKEN | {
            entry.name.casefold() for entry in context.fields if entry.table != "statement"
        }
        if clashes := [entry.name for entry in fields if entry.name.casefold() in taken]:
            message = f"a measure cannot be named '{name}': '{clashes[0]}' is a field already"
            context.findings.error(message, setting.location, "choose another name")
            context.findings.unread.add("measure")
            continue
        context.fields += fields
        context.origins[f"measure.{name}"] = setting.location
        context.note("measure", name, setting.location)
        measures.append(name)
    return tuple(measures)


def read_reload(context: Context) -> Reload:
    reload, unload = context.statement("reload", ""), context.statement("unload", "")
    origins = context.origins
    if reload and unload:
        related = ((origins["reload"], "'reload' is here"),)
        message, remedy = "'unload' cannot go with 'reload'", "routes either deliver or collect"
        context.findings.add(Diagnostic(message, origins["unload"], remedy, related=related))
    elif unload:
        origins["reload"] = origins["unload"]
    places = reload or unload
    return Reload("facilities" in places, "depot" in places, unloading=not reload and bool(unload))


def check_lists(context: Context, problem: Problem) -> None:
    for table, field, named in (
        (problem.customers, "vehicles", problem.vehicles),
        (problem.customers, "depots", problem.depots),
        (problem.vehicles, "depots", problem.depots),
    ):
        if field in table.given and len(named):
            unknown = list(_unknown_names(table.columns[field].tolist(), named))
            errors = [
                _unknown(name, named, _place(context, table, field, row, name))
                for name, row in unknown[: limits.ERRORS_PER_COLUMN]
            ]
            context.findings.add(*first_few(errors, len(unknown)))


def _unknown_names(cells: Sequence[str], named: Table) -> Iterator[tuple[str, int]]:
    """Each with the first row that has it."""
    seen = set(named.ids)
    for row, cell in enumerate(cells):
        for name in () if cell in named.row_of else listed_names(cell):
            if name not in seen:
                seen.add(name)
                yield name, row


def _unknown(name: str, named: Table, place: Location) -> Diagnostic:
    kind = "depot" if named.name == "depots" else "vehicle that serves customers named"
    remedy = did_you_mean(name, named.ids) or f"choose from {listed(named.ids[:10], 'and')}"
    if any(part in named.row_of for part in re.split(r"[;/| ]+", name)):
        remedy = "separate the names with commas"
    elif name.casefold() in ("all", "any", "*"):
        remedy = "leave it blank to allow them all"
    return Diagnostic(f"there is no {kind} '{name}'", place, remedy)


def _place(context: Context, table: Table, field: str, row: int, name: str) -> Location:
    """Where the name is written: in the list's expression if it is there, or else in the row."""
    group = "customers" if table.name == "customers" else f"vehicle {table.ids[row]}"
    setting = context.settings.get(group, field)
    places = [setting.value_location] if setting else []
    for place in [*places, table.row_locations[row]]:
        pattern = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
        if found := pattern.search(place.text, max(place.column - 1, 0)):
            return evolve(place, column=found.start() + 1, length=len(name))
    return [*places, table.row_locations[row]][0]

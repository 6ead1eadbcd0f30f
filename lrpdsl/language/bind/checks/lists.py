"""The fields that list vehicles or depots."""

import re
from collections.abc import Iterator, Sequence

from attrs import evolve

from lrpdsl.io import limits
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.findings import first_few, listed
from lrpdsl.problem import (
    Diagnostic,
    Location,
    Problem,
    Table,
    did_you_mean,
)
from lrpdsl.problem.eligibility import listed_names


def check_lists(context: BindContext, problem: Problem) -> None:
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
        for name in listed_names(cell, named.row_of):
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


def _place(context: BindContext, table: Table, field: str, row: int, name: str) -> Location:
    """Where the name is written: in the list's expression if it is there, or else in the row."""
    group = "customers" if table.name == "customers" else f"vehicle {table.ids[row]}"
    setting = context.settings.get(group, field)
    places = [setting.value_location] if setting else []
    for place in [*places, table.row_locations[row]]:
        pattern = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
        if found := pattern.search(place.text, max(place.column - 1, 0)):
            return evolve(place, column=found.start() + 1, length=len(name))
    return [*places, table.row_locations[row]][0]

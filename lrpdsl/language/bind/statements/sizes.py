"""`size`, and which depots may have it."""

import numpy as np
from attrs import evolve

from lrpdsl.io import limits
from lrpdsl.io.column_titles import stem
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.tables.candidates import depot_rows
from lrpdsl.language.bind.tables.field_values import read_fields
from lrpdsl.language.bind.tables.headers import OWN_FIELDS
from lrpdsl.language.findings import first_few, listed
from lrpdsl.language.syntax.layers import Setting
from lrpdsl.problem import Diagnostic, Location, Table, did_you_mean
from lrpdsl.problem.eligibility import Allowed, listed_names
from lrpdsl.problem.sizes import Size
from lrpdsl.problem.values import folded

OF_THE_SITE = (*OWN_FIELDS, "existing", "closing_cost", "sizes")


def read_sizes(context: BindContext, depots: Table) -> tuple[Size, ...]:
    stated = context.sizes
    for name in stated:
        statement = context.settings.get(f"size {name}")
        assert statement is not None
        context.origins[f"size.{name}"] = statement.location
        if (first := next(each for each in stated if folded(each) == folded(name))) != name:
            message = f"the sizes '{first}' and '{name}' differ only in letter case"
            context.findings.error(message, statement.location, "spell them alike, or rename one")
    allowed = _allowed(context, depots, list(stated))
    return tuple(
        _size(context, depots, name, stated[name], own)
        for name, own in zip(stated, allowed, strict=True)
    )


def _allowed(context: BindContext, depots: Table, names: list[str]) -> Allowed:
    """By size and depot."""
    numbers = {folded(name): number for number, name in enumerate(names)}
    allowed, unknown = np.zeros((len(names), len(depots)), bool), dict[str, Location]()
    listed_depots = len(context.rows.get("depots", ()))
    for row, cell in enumerate(depots.sizes.tolist() if names else ()):
        wanted = [cell] if folded(cell) in numbers else listed_names(cell)
        allowed[:, row] = not (wanted or depots.existing[row])
        for name in wanted:
            if folded(name) in numbers:
                allowed[numbers[folded(name)], row] = True
            elif folded(cell) != "none":
                group = "depots" if row < listed_depots else "candidates"
                assigned = context.settings.get(group, "sizes")
                is_written = assigned and name in assigned.value_location.text
                place = assigned.value_location if assigned and is_written else None
                unknown.setdefault(name, place or depots.row_locations[row])
    choice = f"list some of {listed(names, 'and')} with commas, or write none" if names else ""
    errors = [
        Diagnostic(f"there is no size '{name}'", place, did_you_mean(name, names) or choice)
        for name, place in list(unknown.items())[: limits.ERRORS_PER_COLUMN]
    ]
    if not context.findings.may_lack("size"):
        context.findings.add(*first_few(errors, len(unknown)))
    return allowed


def _size(
    context: BindContext, depots: Table, name: str, entries: dict[str, Setting], allowed: Allowed
) -> Size:
    fields = {e.name: e for e in context.fields_of("depots") if e.name not in OF_THE_SITE}
    for key, setting in entries.items():
        if key in OF_THE_SITE:
            message = f"a size cannot set '{key}', which belongs to the site"
            context.findings.error(message, setting.location, "set it in the table of depots")
        elif key in fields or stem(heading(key)) in context.read_by_rules("depots"):
            context.note(f"size {name}.{key}", str(setting.value), setting.location)
        else:
            context.unknown_field("a size", key, setting.location, list(fields))
    columns, given = dict(depots.columns), dict[str, Location]()
    own = [fields[key] for key in entries if key in fields]
    for rows, numbers, formulas in depot_rows(context, allowed, entries):
        values, given = read_fields(context, "depots", rows, own, formulas)
        for key, column in values.items():
            columns[key] = columns[key].copy()
            columns[key][numbers] = column
    if len(depots) and not allowed.any() and not context.findings.errors:
        message = f"the size '{name}' has no effect: no depot may have it"
        remedy = "name it in a depot's 'sizes'; by default an existing depot has none"
        context.findings.warn(message, context.origins[f"size.{name}"], remedy)
    return Size(name, allowed, evolve(depots, columns=columns, given=given))

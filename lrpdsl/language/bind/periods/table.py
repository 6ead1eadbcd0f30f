"""The table of periods: their ids, weights and parameters."""

from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from attrs import frozen

from lrpdsl.io import SourceRows, limits
from lrpdsl.io.column_titles import stem
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.names import Parameters
from lrpdsl.language.bind.periods.parameters import scopes_of
from lrpdsl.language.bind.tables.field_values import read_fields
from lrpdsl.language.bind.tables.headers import NEAR_MISS
from lrpdsl.language.bind.tables.rows import find_rows
from lrpdsl.language.findings import listed
from lrpdsl.language.syntax.layers import BY
from lrpdsl.problem import Diagnostic, Field, Location, SpecError, did_you_mean
from lrpdsl.problem.values import folded, quoted

ID = Field("statement", "id", str, meaning="the period's name")
WEIGHT = Field("statement", "weight", float, 1.0, meaning="how many times its daily costs count")
BLOCK_FIELDS = {"periods": (ID, WEIGHT)}
MIDNIGHT = " 00:00:00"  # with which a workbook saves a date


@frozen(eq=False)
class PeriodRow:
    id: str
    weight: float
    scope: Parameters  # one object for all periods that have the same parameters
    location: Location
    rows: Sequence[int] | None = None  # of the customers, if `periods by` settles them
    parts: tuple[str, ...] = ()  # of its id


def read_period_table(context: BindContext, frames: Mapping[str, Any]) -> list[PeriodRow]:
    """The periods that the spec lists, if any."""
    names = ["id", "weight", *context.scope.values]
    rows = find_rows(context, "periods", frames, names, _check_header)
    if rows is None:
        return []
    if not len(rows):
        raise refusal("the table of periods has no rows", context.origins["periods"])
    check_count(len(rows), context.origins["periods"])
    errors = len(context.findings.errors)
    values, _ = read_fields(context, "periods", rows, (ID, WEIGHT))
    if len(context.findings.errors) > errors:
        raise SpecError
    ids, places = [name.removesuffix(MIDNIGHT) for name in values["id"]], rows.locations()
    first: dict[str, int] = {}
    for row, name in enumerate(ids):
        if (other := first.setdefault(folded(name), row)) != row:
            related = ((places[other], "the first is here"),)
            message = f"two periods have the id {quoted(name)}"
            raise SpecError(Diagnostic(message, places[row], related=related))
    _check_weights(context, rows, ids)
    scopes = scopes_of(context, rows, by_name=True)
    context.period_scopes = list(dict.fromkeys(scopes))
    return list(map(PeriodRow, ids, values["weight"], scopes, places))


def check_count(count: int, place: Location) -> None:
    if count > limits.PERIODS:
        raise refusal(f"there are {count:,} periods, and the limit is {limits.PERIODS:,}", place)


def check_entries(context: BindContext, has_rows: bool) -> None:
    known = ["id"] * has_rows + ["weight", *context.scope.values]
    for name, setting in context.settings.entries("periods").items():
        if name in known:
            context.note(f"periods.{name}", str(setting.value), setting.location)
        elif name == "id" and context.settings.get("periods", BY):
            context.findings.error(
                "the ids of these periods are the column's values", setting.location
            )
        elif name not in ("id", *context.scope.failed) and not context.scope.partial:
            context.findings.error(*_unknown(name, setting.location, known))


def _check_weights(context: BindContext, rows: SourceRows, ids: Sequence[str]) -> None:
    """Beside weights such as 230, a blank is more likely a gap, or a note under the table."""
    setting = context.settings.get("periods", "weight")
    names = [name.name for name in setting.value.names()] if setting else ["weight"]
    for title in filter(None, map(rows.find, names if len(names) == 1 else ())):
        cells, values = rows.cells(title), rows.values(title)
        for row in [row for row, value in enumerate(values) if value is None][:1]:
            place, message = rows.locate(row, title), f"period {quoted(ids[row])} has no weight"
            if cells[row] is not None:
                raise refusal(f"{message}: the cell says {quoted(cells[row])}", place, "fill it in")
            if not rows.grid.inline and set(values) - {None, 1.0}:
                context.findings.warn(f"{message}, so it counts once", place)


def _check_header(
    context: BindContext, table: str, rows: SourceRows, read: Collection[str]
) -> None:
    """A file may have further columns, but one of numbers was most likely meant to count."""
    known = ["id", "weight", *context.scope.values, *context.scope.failed]
    taken = {*read, *(stem(heading(name)) for name in known)}
    for name, title in rows.titles.items():
        if stem(name) in taken or context.scope.partial:
            continue
        finding = _unknown(title, rows.locate_header(name), known)
        absent = [stem(heading(other)) for other in known if not rows.find(other)]
        if rows.grid.inline or get_close_matches(stem(name), absent, 1, NEAR_MISS):
            context.findings.error(*finding)
        elif any(not isinstance(value, str | None) for value in rows.values(name)):
            context.findings.warn(f"{finding[0]}, so the column has no effect", *finding[1:])


def _unknown(name: str, place: Location, known: Sequence[str]) -> tuple[str, Location, str]:
    remedy = f"declare it, as in: param {name} = 1" if name.isidentifier() else ""
    remedy = did_you_mean(name, known) or remedy or f"a period takes {listed(known, 'and')}"
    return f"'{name}' is neither a parameter nor a period's weight", place, remedy

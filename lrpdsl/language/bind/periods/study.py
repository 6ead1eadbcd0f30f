"""A spec with periods: its statements, and the problem of each period."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from attrs import evolve

from lrpdsl import features
from lrpdsl.features.wording import counted
from lrpdsl.io.files import refusal
from lrpdsl.language.bind.checks.coordinates import check_coordinates
from lrpdsl.language.bind.checks.lists import check_lists
from lrpdsl.language.bind.checks.time_units import check_time_units
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.groups import numbered
from lrpdsl.language.bind.periods.by_column import periods_by
from lrpdsl.language.bind.periods.once import check_shared
from lrpdsl.language.bind.periods.scenarios import Binder, scenarios_of, told, warnings_of
from lrpdsl.language.bind.periods.shared_ids import check_shared_ids
from lrpdsl.language.bind.periods.table import PeriodRow, check_entries, read_period_table
from lrpdsl.language.bind.periods.visits import PATTERNS, PERIODS, Visits
from lrpdsl.language.syntax.layers import BY
from lrpdsl.problem import Location, Problem, SpecError, show
from lrpdsl.problem.periods import Period
from lrpdsl.problem.values import as_text

MOST_NOTED = 20
ADD_PERIODS = "add a table of periods, or 'periods by' a column of the customers"


def declare_periods(context: BindContext, frames: Mapping[str, Any]) -> list[PeriodRow]:
    """The periods that the spec lists. Customers have their two fields only if there are any."""
    stated, listed = context.settings.get("periods"), list[PeriodRow]()
    if stated is None and frames.get("periods") is None:
        return []
    if stated:
        context.origins["periods"] = stated.location
    for entry in (PERIODS, PATTERNS):
        if any(other.name == entry.name for other in context.fields_of("customers")):
            message = f"a spec with periods cannot have a measure or a further field '{entry.name}'"
            context.findings.error(message, context.origins.get("periods"))
        else:
            context.fields.append(entry)
    with context.findings.catching(unread="periods"):
        listed = read_period_table(context, frames)
        check_entries(context, bool(listed))
    return listed


def check_without_periods(context: BindContext) -> None:
    if context.statement("territories") == "fixed":
        place = context.origins["territories"]
        context.findings.error("'territories fixed' needs periods", place, ADD_PERIODS)
    rows, read = context.rows["customers"], context.read_by_rules("customers")
    read |= {name.name.casefold() for name in context.names_read("customers")}
    read |= {entry.name for entry in context.fields_of("customers")}
    for name in (PERIODS.name, PATTERNS.name):
        if rows.has(name) and name not in read and not rows.grid.inline:
            message = f"the column '{rows.titles[name]}' has no effect: the spec has no periods"
            context.findings.warn(message, rows.locate_header(name), ADD_PERIODS)


def with_periods(
    context: BindContext,
    whole: Problem,
    listed: Sequence[PeriodRow],
    bind: Binder,
    with_travel: Callable[[Problem], tuple[Problem, Location | None]],
) -> Problem:
    """`whole` has all rows of the customers, under the spec's own parameters.

    `bind` gives that for other parameters. `with_travel` adds matrices, and tells if their times
    have no unit.
    """
    periods = _periods(context, listed)
    check_shared(context)
    check_lists(context, whole)
    _stop_at_errors(context)
    visits, customers = Visits(context, whole.customers, periods), numbered(whole.customers.ids)
    check_shared_ids(context, whole, customers, periods, visits.rows)
    outer = whole.with_customers(np.unique(customers, return_index=True)[1].tolist())
    check_coordinates(outer, context.findings)
    _stop_at_errors(context)
    scenarios = scenarios_of(context, whole, periods, visits.rows, bind)
    days = [
        scenarios[period.scope].day(rows[np.argsort(customers[rows])], visits.patterns)
        for period, rows in zip(periods, visits.rows, strict=True)
    ]
    outer = evolve(
        outer,
        periods=tuple(
            Period(p.id, p.weight, day, p.parts) for p, day in zip(periods, days, strict=True)
        ),
        patterns=visits.patterns,
        fixed_territories=context.statement("territories") == "fixed",
        clock_times=any(day.clock_times for day in days),
        in_minutes=any(day.in_minutes for day in days),
    )
    outer, bare_times = with_travel(outer)
    finished: dict[Problem, Problem] = {}
    for scenario in scenarios.values():
        with told(context, scenario.context, scenario.name):
            check_time_units(scenario.context, scenario.problem, bare_times)
            finished |= scenario.finished(outer)
    context.findings.add(*warnings_of(context, scenarios.values()))
    _note(context, periods, days)
    final = tuple(evolve(period, problem=finished[period.problem]) for period in outer.periods)
    return features.with_variants(evolve(outer, periods=final), whole.variants)


def _periods(context: BindContext, listed: Sequence[PeriodRow]) -> Sequence[PeriodRow]:
    if by := context.settings.get("periods", BY):
        context.note("periods by", str(by.value), by.location)
        return periods_by(context, by.value, listed)
    if not listed:
        remedy = "list them in | rows or in a file, or write 'periods by' a column of the customers"
        raise refusal("the table of periods has no rows", context.origins["periods"], remedy)
    return listed


def _stop_at_errors(context: BindContext) -> None:
    if context.findings.errors:
        raise SpecError


def _note(context: BindContext, periods: Sequence[PeriodRow], days: Sequence[Problem]) -> None:
    for period, day in list(zip(periods, days, strict=True))[:MOST_NOTED]:
        words = [f"weight {show(period.weight)}", counted(len(day.customers), "customer")]
        words += [f"{name} = {as_text(period.scope.values[name])}" for name in context.varying]
        context.note(f"period {period.id}", ", ".join(words), period.location)
    weight = show(sum(period.weight for period in periods))
    words = [str(len(periods)), f"{len(set(days))} distinct", f"weighing {weight} in all"]
    context.note("all periods", ", ".join(words), context.origins["periods"])

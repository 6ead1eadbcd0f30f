"""A plan from a table of stops, such as `stops.csv` or a planner's own sheet."""

import math
from collections.abc import Iterable

from attrs import evolve

from lrpdsl.io import SourceRows
from lrpdsl.io.files import refusal
from lrpdsl.problem import (
    Plan,
    Problem,
)
from lrpdsl.problem.values import folded
from lrpdsl.verifier.names import hosts
from lrpdsl.verifier.plan_headings import periods_of
from lrpdsl.verifier.plan_parts import PlanParts


def plan_in(rows: SourceRows, problem: Problem) -> Plan:
    """What a table leaves unsaid is taken from `problem`: see docs/data.md."""
    return _plan_by_period(rows, problem) if problem.periods else _plan(rows, problem)


def _plan_by_period(rows: SourceRows, problem: Problem) -> Plan:
    days = {period.id: period.problem for period in problem.periods}
    if (dated := periods_of(rows, problem)) is None:
        if len(days) > 1:
            message = "the plan has no column 'period', but the spec has several periods"
            raise refusal(message, rows.locate_header())
        return Plan.over_periods({name: _plan(rows, day) for name, day in days.items()})
    column, periods = dated
    bodies: dict[str, list[int]] = {name: [] for name in days}
    for row, period in zip(rows.body, periods, strict=True):
        bodies.setdefault(period, []).append(row)
    plans = {
        name: _plan(evolve(rows, body=body), days.get(name, problem), column)
        for name, body in bodies.items()
    }
    opened = {depot for plan in plans.values() for depot in plan.open_depots}
    sizes = dict[str, str]()
    for depot, size in (each for plan in plans.values() for each in plan.depot_sizes.items()):
        if folded(sizes.setdefault(depot, size)) != folded(size):
            message = f"depot {depot} has two sizes, '{sizes[depot]}' and '{size}'"
            raise refusal(message, rows.locate_header(column))
    whole = Plan.over_periods(plans)
    return evolve(whole, open_depots=_in_order(opened, problem), depot_sizes=sizes)


def _in_order(depots: Iterable[str], problem: Problem) -> tuple[str, ...]:
    return tuple(sorted({*depots}, key=lambda name: (problem.depots.row_of.get(name, -1), name)))


def _plan(rows: SourceRows, problem: Problem, period_title: str | None = None) -> Plan:
    table = PlanParts(rows, problem)
    table.headings["period"] = period_title
    routes, tours = tuple(table.routes()), table.tours()
    opened = [route.depot for route in routes] + table.column("depot", "open")
    opened += [depot for tour in tours for depot in tour.depots] + hosts(routes)
    opened += [problem.depots.ids[depot] for depot in problem.opening.forced_open]
    served = {name for route in routes for name in route.customers}
    optional = zip(problem.customers.ids, problem.customers.skip_cost, strict=True)
    unserved = [name for name, cost in optional if cost < math.inf and name not in served]
    return Plan(
        _in_order(opened, problem),
        routes,
        tuple(table.shipments()),
        tours,
        tuple(dict.fromkeys(unserved + table.column("stop", "unserved"))),
        depot_sizes=table.sizes(),
    )

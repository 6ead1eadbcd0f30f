"""Routes that name no period, or a date that several share, as the standing routes of each."""

from collections.abc import Iterator
from typing import Any

from attrs import evolve

from lrpdsl.problem import Plan, Problem, Route, Stop

STANDING = (
    "its routes name no period, so each period drives them, "
    "less the customers who have no order then"
)


def loose_names(problem: Problem) -> set[str | None]:
    """Those that stand for several periods."""
    parts: set[str | None] = {name for period in problem.periods for name in period.parts}
    return {None, *parts} - {period.id for period in problem.periods}


def with_periods(problem: Problem, plan: Plan) -> Plan:
    """Supply for several periods is dropped, since each has loads of its own."""
    loose = loose_names(problem)
    parts: dict[str, Any] = {
        part: tuple(each for each in getattr(plan, part) if each.period not in loose)
        for part in ("routes", "shipments", "supply_routes")
    }
    standing = (route for route in plan.routes if route.period in loose)
    added = tuple(each for route in standing for each in _in_each_period(problem, route))
    served = {(route.period, name) for route in added for name in route.customers}
    parts["routes"] += added
    parts["periods"] = tuple(
        evolve(each, unserved=tuple(x for x in each.unserved if (each.id, x) not in served))
        for each in plan.periods
    )
    return evolve(plan, **parts)


def _in_each_period(problem: Problem, route: Route) -> Iterator[Route]:
    for period in (each for each in problem.periods if each.goes_by(route.period)):
        stops, present = list[Stop](), period.problem.customers.row_of
        for stop in route.stops:
            if stop.kind != "customer":  # a trip that is left empty needs no reload
                is_kept = stop.kind == "station" or (stops and stops[-1].kind != stop.kind)
            else:
                is_kept = stop.id in present or stop.id not in problem.customers.row_of
                is_kept = is_kept and stop.id not in problem.patterns
            stops += [stop] if is_kept else []
        while stops and stops[-1].kind in ("depot", "facility") and not problem.reload.unloading:
            stops.pop()
        if any(stop.kind == "customer" for stop in stops):
            yield evolve(route, stops=tuple(stops), period=period.id)

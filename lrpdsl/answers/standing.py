"""Routes that name no period, as the standing routes of each."""

from collections.abc import Iterator
from typing import Any

from attrs import evolve

from lrpdsl.problem import Plan, Problem, Route, Stop

STANDING = (
    "its routes name no period, so each period drives them, "
    "less the customers who have no order then"
)


def with_periods(problem: Problem, plan: Plan) -> Plan:
    """Supply that names no period is dropped, since each has loads of its own."""
    parts: dict[str, Any] = {
        part: tuple(each for each in getattr(plan, part) if each.period is not None)
        for part in ("routes", "shipments", "supply_routes")
    }
    standing = (route for route in plan.routes if route.period is None)
    parts["routes"] += tuple(each for route in standing for each in _in_each_period(problem, route))
    return evolve(plan, **parts)


def _in_each_period(problem: Problem, route: Route) -> Iterator[Route]:
    for period in problem.periods:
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

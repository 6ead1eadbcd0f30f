"""Routes that name no period, or a date that several share, as the standing routes of each."""

from collections import defaultdict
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
    added = _in_proportion(
        problem, [x for route in standing for x in _in_each_period(problem, route)]
    )
    served = {(route.period, name) for route in added for name in route.customers}
    parts["routes"] += added
    parts["periods"] = tuple(
        evolve(each, unserved=tuple(x for x in each.unserved if (each.id, x) not in served))
        for each in plan.periods
    )
    return evolve(plan, **parts)


def _in_proportion(problem: Problem, routes: list[Route]) -> tuple[Route, ...]:
    """The stated amounts of a customer's visits, as shares of each period's order."""
    days, amounts = {x.id: x.problem for x in problem.periods}, defaultdict[Any, list[Any]](list)
    for route in routes:
        for stop in (stop for stop in route.stops if stop.kind == "customer"):
            amounts[route.period, stop.id].append(stop.amount)

    def shared(period: Any, stop: Stop) -> Stop:
        day, stated = days[period], amounts[period, stop.id]
        if not stop.amount or None in stated or stop.id not in day.customers.row_of:
            return stop
        order = day.order_sizes[day.customer_nodes[day.customers.row_of[stop.id]]]
        return evolve(stop, amount=float(order * stop.amount / (sum(stated) or 1)))

    return tuple(evolve(x, stops=tuple(shared(x.period, stop) for stop in x.stops)) for x in routes)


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

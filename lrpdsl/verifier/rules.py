"""The meaning of a variant that is written as rules on a route or a plan."""

import math
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np

from lrpdsl.features.wording import the_route
from lrpdsl.problem import (
    PLAN_RULES,
    ROUTE_RULES,
    TOLERANCE,
    Charge,
    PlanView,
    Problem,
    RouteView,
    Schedule,
    ScheduledPlan,
    SpecError,
    Variant,
    Violation,
    show,
)


def judge_by_rules(
    problem: Problem, variant: Variant, scheduled: ScheduledPlan
) -> Iterator[Charge | Violation]:
    if variant.rules(ROUTE_RULES):
        for schedule in scheduled.schedules:
            yield from judge_route(problem, variant, schedule)
    if variant.rules(PLAN_RULES):
        view = _plan_view(problem, scheduled, variant.settings_table[0])
        yield from _apply(problem, variant, view, "the plan")


def judge_route(
    problem: Problem, variant: Variant, schedule: Schedule
) -> Iterator[Charge | Violation]:
    # A rule may count on a route having a stop, as it does in the search.
    if schedule.route.stops:
        view = _route_view(problem, schedule, variant.settings_table[0])
        for found in _apply(problem, variant, view, the_route(problem, schedule.route)):
            yield found._replace(schedule=schedule) if isinstance(found, Charge) else found


def _apply(
    problem: Problem, variant: Variant, view: RouteView | PlanView, subject: str
) -> Iterator[Charge | Violation]:
    kinds = ROUTE_RULES if isinstance(view, RouteView) else PLAN_RULES
    for kind, rule in variant.rules(kinds).items():
        culprit = f"extension '{variant.name}': {kind}"
        try:
            value: Any = rule(view, problem.nodes)
        except Exception as error:
            cause = f"{type(error).__name__} on {subject}: {error}"
            raise SpecError(f"{culprit} raised {cause}") from error
        is_cost = kind.endswith("cost")
        if fault := _fault(value, is_cost):
            raise SpecError(f"{culprit} returned {fault} for {subject}")
        if is_cost:
            yield Charge(variant.name, float(value))
        elif value > TOLERANCE:
            yield Violation(f"{subject} {_explain(problem, variant, view, float(value))}")


def _fault(value: Any, is_cost: bool) -> str:
    if not isinstance(value, Real | np.bool_):
        return f"{value!r}, which is not a number,"
    number = float(value)
    if math.isnan(number):
        return "NaN"
    if number < 0:
        return f"a negative value, {show(number)},"
    return "an infinite cost" if is_cost and math.isinf(number) else ""


def _explain(problem: Problem, variant: Variant, view: RouteView | PlanView, excess: float) -> str:
    try:
        return str(variant.explain(problem, view, excess))
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise SpecError(f"extension '{variant.name}': explain raised {cause}") from error


def _route_view(problem: Problem, schedule: Schedule, settings: Any) -> RouteView:
    route = schedule.route
    return RouteView(
        depot=route.depot,
        vehicle=problem.fleet[route.vehicle],
        stops=np.array(route.stops, np.int64),
        legs=np.array(schedule.legs),
        loads=np.array(schedule.loads),
        arrivals=np.array(schedule.arrivals),
        starts=np.array(schedule.starts),
        departure=schedule.departure,
        distance=schedule.distance,
        duration=schedule.duration,
        settings=settings,
    )


def _plan_view(problem: Problem, scheduled: ScheduledPlan, settings: Any) -> PlanView:
    routes, schedules = scheduled.plan.routes, scheduled.schedules
    is_open = np.zeros(len(problem.depots), np.bool_)
    is_open[list(scheduled.plan.open_depots)] = True
    route_of = np.full(len(problem.node_ids), -1, np.int64)
    for number, route in enumerate(routes):
        route_of[list(route.stops)] = number
    route_of[~problem.nodes.is_customer] = -1
    return PlanView(
        is_open=is_open,
        depot_loads=np.array(scheduled.depot_loads),
        route_of=route_of,
        route_depots=np.array([route.depot for route in routes], np.int64),
        route_vehicles=np.array([route.vehicle for route in routes], np.int64),
        route_loads=np.array([schedule.load for schedule in schedules]),
        route_distances=np.array([schedule.distance for schedule in schedules]),
        route_durations=np.array([schedule.duration for schedule in schedules]),
        fleet=problem.fleet,
        settings=settings,
    )

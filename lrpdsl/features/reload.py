"""Reloading, or unloading in collection, at facilities and at depots."""

from collections import Counter
from collections.abc import Container, Iterator
from itertools import pairwise

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import Feature, has_rows, times_matter
from lrpdsl.features.wording import UNTIMED, no_effect, place, the_route, vehicle_location, warning
from lrpdsl.ir import Facts, Model
from lrpdsl.problem import (
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    NodeRoute,
    Problem,
    ScheduledPlan,
    Violation,
)


class Reloads(Feature):
    """A reload splits a route into trips, each of which serves a customer."""

    position = 7
    fields = [
        Field(
            "depots",
            "reload_time",
            float,
            0.0,
            meaning="the time that a reload takes",
            quantity="duration",
        ),
        Field(
            "facilities",
            "opening_cost",
            float,
            0.0,
            meaning="paid once if any route visits",
            unit="money",
        ),
        Field("facilities", "visit_cost", float, 0.0, meaning="paid for each visit", unit="money"),
        Field(
            "facilities",
            "reload_time",
            float,
            0.0,
            meaning="the time that a reload takes",
            quantity="duration",
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(problem.reload)

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        reload, facilities, statement = (
            problem.reload,
            problem.facilities,
            problem.origins.get("reload"),
        )
        verb = "unload" if reload.unloading else "reload"
        if len(facilities) and not reload.facilities:
            location = problem.origins.get("facilities")
            yield warning("the facilities are never used", location, f"add '{verb} at facilities'")
        if reload.facilities and not len(facilities) and has_rows(problem):
            yield warning(
                f"there are no facilities to {verb} at", statement, "add a 'facilities' table"
            )
        if reload.facilities and len(facilities) and problem.supply:
            message = "a facility has its own stock: what it handles is outside the supply"
            yield warning(message, statement)
        capacities = problem.vehicles.capacity
        if reload and not (
            reload.unloading
            or problem.measures
            or problem.reload.any_depot
            or (capacities < UNLIMITED).any()
        ):
            yield warning("no vehicle has a capacity, so none runs empty", statement)
        if problem.depots.reload_time.any() and not reload.depot:
            yield no_effect(problem.depots, "reload_time", f"without '{verb} at depot'")
        for table, used in ((problem.depots, reload.depot), (facilities, reload.facilities)):
            if used and table.reload_time.any() and not times_matter(problem):
                yield no_effect(table, "reload_time", UNTIMED)
        for vehicle in np.flatnonzero(reload.unloading & ~problem.vehicles.returns).tolist():
            yield Diagnostic(
                "a vehicle that collects must return, so 'returns = false' cannot go with 'unload'",
                vehicle_location(problem, vehicle, "returns"),
                related=((statement, "'unload' is here"),) if statement else (),
            )

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        nowhere = problem.reload.unloading and facts.single_trips
        if nowhere and facts.required.any():
            yield "a route must unload at a facility, but there is none"

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        routes, facilities = scheduled.plan.routes, problem.facility_nodes
        visits = Counter(stop for route in routes for stop in route.stops if stop in facilities)
        for facility, times in visits.items():
            row, table = facility - facilities.start, problem.facilities
            yield Charge("facilities", table.opening_cost[row], once=row, places=(facility,))
            yield Charge("facilities", table.visit_cost[row] * times, places=(facility,))
        for route in routes:
            for fault in _route_faults(problem, route, scheduled.plan.open_depots):
                yield Violation(f"{the_route(problem, route)} {fault}")

    def lower(self, problem: Problem, model: Model) -> Model:
        facilities = problem.facility_nodes if problem.reload.facilities else range(0)
        is_used, nodes = model.among(facilities), problem.nodes
        model = model.amend(
            "places",
            visit_cost=np.where(is_used, nodes.visit_cost, model.places.visit_cost),
            opening_cost=np.where(is_used, nodes.opening_cost, model.places.opening_cost),
        )
        guests = problem.reload.any_depot and len(problem.depots) > 1
        return evolve(model, reload=evolve(problem.reload, any_depot=guests), facilities=facilities)


def _route_faults(problem: Problem, route: NodeRoute, opened: Container[int]) -> Iterator[str]:
    customers, unloading = problem.customer_nodes, problem.reload.unloading
    verb = "unload" if unloading else "reload"
    route = route._replace(stops=tuple(s for s in route.stops if s not in problem.station_nodes))
    for stop in route.stops:
        if stop in customers:
            continue
        at_depot = stop in problem.depot_nodes
        if not (problem.reload.depot if at_depot else problem.reload.facilities):
            wanted = "depot" if at_depot else "facilities"
            yield f"{verb}s at {place(problem, stop)}, but the spec has no '{verb} at {wanted}'"
        elif at_depot and stop != route.depot and not problem.reload.any_depot:
            yield f"{verb}s at {place(problem, stop)}, which is not its own"
        elif at_depot and stop != route.depot and stop not in opened:
            yield f"{verb}s at {place(problem, stop)}, which is not open"
    if not route.stops:
        return
    last = route.stops[-1]
    is_guest = problem.reload.any_depot and last in problem.depot_nodes and last != route.depot
    ends_empty = unloading and (is_guest or last in problem.facility_nodes)
    if unloading and not (ends_empty or problem.reload.depot):
        yield "comes home loaded, but the spec has no 'unload at depot'"
    for first, second in pairwise([route.depot, *route.stops] + [route.depot] * (not ends_empty)):
        if first not in customers and second not in customers:
            yield f"serves no customer between {place(problem, first)} and {place(problem, second)}"

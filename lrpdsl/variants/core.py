"""The capacitated location-routing problem, which every spec is."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from lrpdsl.problem import (
    TOLERANCE,
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    NativeVariant,
    Problem,
    Schedule,
    ScheduledPlan,
    Violation,
    show,
)
from lrpdsl.variants.counting import largest, usable_depots, usable_vehicles
from lrpdsl.variants.encoding.moves import DIRECT, Mask, Moves
from lrpdsl.variants.reach import Reach, out_of_reach
from lrpdsl.variants.wording import for_each, place, the_route, vehicle_location, warning


class Routing(NativeVariant):
    """Each customer is on one route, which leaves an open depot and fits its vehicle."""

    fields = [
        Field("customers", "demand", float, meaning="delivered whole, in one visit"),
        Field("depots", "opening_cost", float, 0.0, meaning="paid if open and not existing"),
        Field("vehicle", "capacity", float, UNLIMITED, meaning="per trip"),
        Field("vehicle", "fixed_cost", float, 0.0, meaning="per route"),
        Field("vehicle", "distance_cost", float, 1.0, meaning="per unit of distance"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return True

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        vehicles, smallest = problem.vehicles, problem.customers.demand.min(initial=UNLIMITED)
        too_small = vehicles.capacity + TOLERANCE < smallest
        for vehicle in np.flatnonzero(too_small).tolist() if len(problem.customers) else ():
            yield warning(
                f"vehicle {vehicles.ids[vehicle]} is of no use: it holds "
                f"{show(vehicles.capacity[vehicle])}, and the smallest order is {show(smallest)}",
                vehicle_location(problem, vehicle, "capacity"),
            )

    def obstacles(self, problem: Problem) -> Iterator[str]:
        customers, capacity = problem.customers, largest(problem, "capacity")
        if not usable_depots(problem).any():
            yield "no depot can send a vehicle: each is closed, or barred by its own limits"
        if usable_vehicles(problem).any():
            yield from for_each(
                customers.demand > capacity + TOLERANCE,
                lambda row: (
                    f"customer {customers.ids[row]} orders {show(customers.demand[row])}, "
                    f"but the largest vehicle holds {show(capacity)}"
                ),
            )
        if problem.travel.kind == "matrix":
            yield from out_of_reach(problem, _cut_off)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        depots, vehicles = problem.depots, problem.vehicles
        is_open = set(scheduled.plan.open_depots)
        for depot in sorted(is_open):
            if not depots.existing[depot]:
                yield Charge("opening", depots.opening_cost[depot])
        for schedule in scheduled.schedules:
            route = schedule.route
            yield Charge("vehicles", vehicles.fixed_cost[route.vehicle])
            yield Charge("distance", vehicles.distance_cost[route.vehicle] * schedule.distance)
            for fault in _route_faults(problem, schedule, is_open):
                yield Violation(f"{the_route(problem, route)} {fault}")
        visits = Counter(stop for route in scheduled.plan.routes for stop in route.stops)
        for customer in problem.customer_nodes:
            if (times := visits[customer]) != 1:
                fault = f"is served {times} times" if times else "is on no route"
                yield Violation(f"{place(problem, customer)} {fault}")

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        here, there = problem.nodes.demand[moves.origin], problem.nodes.demand[moves.end]
        load = np.where(moves.via == DIRECT, here + there, np.maximum(here, there))
        reach = Reach(problem)
        on_a_route = problem.nodes.is_depot | np.isfinite(
            reach.distances() + reach.distances(home=True)
        )
        fits = load <= problem.vehicles.capacity[moves.vehicle] + TOLERANCE
        return np.asarray(fits & on_a_route[moves.origin] & on_a_route[moves.end])

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        """The rules are the formulation's own, which leaves the costs."""
        graph, depots, vehicles = model.graph, problem.depots, problem.vehicles
        moves, opening = graph.moves, np.where(depots.existing, 0.0, depots.opening_cost).tolist()
        fixed = vehicles.fixed_cost[moves.vehicle] * (moves.origin < len(depots))
        driving = vehicles.distance_cost[moves.vehicle] * moves.distance
        block.cost = graph.total(graph.everything, fixed + driving) + sum(
            opening[depot] * model.is_open[depot] for depot in model.depots
        )


def _route_faults(problem: Problem, schedule: Schedule, is_open: set[int]) -> Iterator[str]:
    route, customers = schedule.route, problem.customer_nodes
    if route.depot not in is_open:
        yield "starts at a depot that is not open"
    if not any(stop in customers for stop in route.stops):
        yield "serves no customer"
    capacity = problem.vehicles.capacity[route.vehicle]
    for before, load in zip((route.depot, *route.stops), schedule.loads, strict=True):
        if before not in customers and load > capacity + TOLERANCE:
            yield (
                f"loads {show(load)} at {place(problem, before)}, "
                f"but the vehicle holds {show(capacity)}"
            )


def _cut_off(reach: Reach) -> Iterator[str]:
    problem = reach.problem
    for home, way in ((False, "from a depot to"), (True, "back to a depot from")):
        marked = problem.nodes.is_customer & np.isinf(reach.distances(home=home))
        for name in for_each(marked, lambda node: place(problem, node)):
            yield f"forbidden arcs leave no way {way} {name}"

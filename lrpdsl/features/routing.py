"""The capacitated location-routing problem, which every spec is."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import Feature, times_matter
from lrpdsl.features.reachability import must_be_served, out_of_reach
from lrpdsl.features.splitting import too_large
from lrpdsl.features.trips import loads, trips
from lrpdsl.features.wording import (
    UNTIMED,
    for_each,
    on_no_route,
    place,
    the_route,
    vehicle_location,
    warning,
)
from lrpdsl.ir import Facts, Load, Model, Reach, Vehicles
from lrpdsl.problem import (
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    Problem,
    Schedule,
    ScheduledPlan,
    Violation,
    show,
)


class Routing(Feature):
    """Each customer is on one route, which leaves an open depot and fits its vehicle."""

    position = 0
    fields = [
        Field("customers", "demand", float, meaning="the size of its order", unit="load"),
        Field(
            "depots",
            "opening_cost",
            float,
            0.0,
            meaning="paid if open and not existing",
            unit="money",
        ),
        Field(
            "vehicle", "capacity", float, UNLIMITED, meaning="the most load on a trip", unit="load"
        ),
        Field("vehicle", "fixed_cost", float, 0.0, meaning="paid for each route", unit="money"),
        Field(
            "vehicle",
            "distance_cost",
            float,
            1.0,
            meaning="paid for the distance driven",
            unit="money per distance",
        ),
        Field(
            "vehicle",
            "speed",
            float,
            UNLIMITED,
            meaning="replaces the speed or the times of travel",
            minimum=1e-9,
            quantity="speed",
        ),
        Field(
            "vehicle", "returns", bool, True, meaning="if false, a route ends at its last customer"
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return True

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        vehicles, customers = problem.vehicles, problem.customers
        smallest = (customers.demand * (customers.max_visits == 1)).min(initial=UNLIMITED)
        too_small = vehicles.capacity + problem.tolerances.load < smallest
        for vehicle in np.flatnonzero(too_small).tolist() if len(problem.customers) else ():
            yield warning(
                f"vehicle {vehicles.ids[vehicle]} is of no use: it holds "
                f"{show(vehicles.capacity[vehicle])}, and the smallest order is {show(smallest)}",
                vehicle_location(problem, vehicle, "capacity"),
            )

        own_speeds = np.flatnonzero(vehicles.speed < UNLIMITED).tolist()
        for vehicle in () if times_matter(problem) else own_speeds:
            message = f"'speed' has no effect {UNTIMED}"
            yield warning(message, vehicle_location(problem, vehicle, "speed"))

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        if facts.required.any() and not facts.usable_depots.any():
            yield "no depot can send a vehicle: each is closed, or barred by its own limits"
        if facts.usable_vehicles.any():
            yield from too_large(problem, facts, facts.largest_vehicle, "vehicle holds")
        if problem.travel.kind == "matrix":
            yield from out_of_reach(facts, partial(_cut_off, problem))

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        depots, vehicles = problem.depots, problem.vehicles
        is_open = set(scheduled.plan.open_depots)
        for depot in sorted(is_open):
            if not depots.existing[depot]:
                yield Charge("opening", depots.opening_cost[depot], once=depot, places=(depot,))
        for schedule in scheduled.schedules:
            route = schedule.route
            yield Charge("vehicles", vehicles.fixed_cost[route.vehicle], schedule=schedule)
            driving = vehicles.distance_cost[route.vehicle] * schedule.distance
            yield Charge("distance", driving, schedule=schedule)
            for fault in _route_faults(problem, schedule, is_open):
                yield Violation(f"{the_route(problem, route)} {fault}")
        visits = Counter(stop for route in scheduled.plan.routes for stop in route.stops)
        required = np.isinf(problem.customers.skip_cost).tolist()
        allowed = problem.customers.max_visits.tolist()
        for customer, needed, most in zip(problem.customer_nodes, required, allowed, strict=True):
            if not needed <= (times := visits[customer]) <= most:
                too_often = f"{place(problem, customer)} is served {times} times"
                too_often += f", above its max_visits of {show(most)}" * (most > 1)
                yield Violation(too_often if times else on_no_route(problem, customer))

    def lower(self, problem: Problem, model: Model) -> Model:
        depots, fleet = problem.depots, problem.vehicles
        load = Load(
            "demand", np.array(problem.nodes.demand), fleet.capacity, problem.tolerances.load
        )
        vehicles = Vehicles(fleet.fixed_cost, fleet.distance_cost, fleet.speed, fleet.returns)
        model = model.amend("sites", open_cost=np.where(depots.existing, 0.0, depots.opening_cost))
        model = model.amend("clock", dwell=problem.timing.service)
        return evolve(model, vehicles=vehicles, loads=(load,))


def _route_faults(problem: Problem, schedule: Schedule, is_open: set[int]) -> Iterator[str]:
    route, customers = schedule.route, problem.customer_nodes
    if route.depot not in is_open:
        yield "starts at a depot that is not open"
    if not any(stop in customers for stop in route.stops):
        yield "serves no customer"
    capacity = problem.vehicles.capacity[route.vehicle]
    for trip in trips(problem, route, schedule.shares) if schedule.load > capacity else ():
        load = sum(trip.parts(problem.nodes.demand))
        if load > capacity + problem.tolerances.load:
            yield (
                f"{loads(problem)} {show(load)} at {place(problem, trip.place)}, "
                f"but the vehicle holds {show(capacity)}"
            )


def _cut_off(problem: Problem, reach: Reach) -> Iterator[str]:
    for home, way in ((False, "from a depot to"), (True, "back to a depot from")):
        marked = must_be_served(reach) & np.isinf(reach.distances(home=home))
        for name in for_each(marked, lambda node: place(problem, node)):
            yield f"forbidden arcs leave no way {way} {name}"

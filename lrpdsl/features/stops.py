"""A limit on the customers of a route."""

from collections.abc import Iterator

from attrs import evolve

from lrpdsl.features.feature import Feature
from lrpdsl.features.wording import counted, the_route
from lrpdsl.ir import Facts, Model, Resource, Track
from lrpdsl.problem import UNLIMITED, Field, Problem, ScheduledPlan, Violation, show


class MaxStops(Feature):
    """A route serves no more customers than its vehicle may. Reloads do not count."""

    position = 11
    judges_routes = True
    fields = [
        Field(
            "vehicle",
            "max_stops",
            int,
            UNLIMITED,
            meaning="the most customers on a route",
            minimum=1,
        )
    ]

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        vehicles, usable, customers = problem.vehicles, facts.usable_vehicles, facts.required.sum()
        routes = facts.best_total(problem.depots.max_vehicles)
        if routes and usable.any():
            most = min(
                vehicles.count[usable] @ vehicles.max_stops[usable],
                routes * vehicles.max_stops[usable].max(),
            )
            if most < customers:
                yield (
                    f"{customers} customers must be served, "
                    f"but max_stops leaves the fleet {counted(most, 'stop')}"
                )

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Violation]:
        for route in scheduled.plan.routes:
            served = sum(stop in problem.customer_nodes for stop in route.stops)
            if served > (limit := problem.vehicles.max_stops[route.vehicle]):
                yield Violation(
                    f"{the_route(problem, route)} serves {served} customers, "
                    f"above its max_stops of {show(limit)}"
                )

    def lower(self, problem: Problem, model: Model) -> Model:
        limits = model.by_kind(problem.vehicles.max_stops)
        served = Track.adding(len(limits), model.node_count, stop=model.among(model.customers))
        return evolve(model, resources=(*model.resources, Resource("max_stops", (served,), limits)))

"""Several vehicle types, in limited numbers."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import Feature
from lrpdsl.features.wording import counted, vehicle_location, warning
from lrpdsl.ir import Facts, Model, PlanRow
from lrpdsl.problem import (
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    Problem,
    ScheduledPlan,
    Violation,
    show,
)


class Fleet(Feature):
    """No type makes more routes than its count, in the whole network."""

    position = 3
    fields = [
        Field("vehicle", "count", int, UNLIMITED, meaning="the most routes of this type"),
    ]

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        for vehicle in np.flatnonzero(problem.vehicles.count == 0).tolist():
            message = f"vehicle {problem.vehicles.ids[vehicle]} is never used: its count is 0"
            yield warning(message, vehicle_location(problem, vehicle, "count"))

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        if not facts.required.any():
            return
        if not facts.usable_vehicles.any():
            yield "there is no vehicle: every type has a count of 0"
        elif facts.single_trips:
            yield from _too_few(problem, facts)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        vehicles = problem.vehicles
        for vehicle, used in Counter(route.vehicle for route in scheduled.plan.routes).items():
            if used > vehicles.count[vehicle]:
                yield Violation(
                    f"vehicle {vehicles.ids[vehicle]} makes {counted(used, 'route')}, "
                    f"above its count of {show(vehicles.count[vehicle])}"
                )

    def lower(self, problem: Problem, model: Model) -> Model:
        rows = (
            PlanRow(
                f"count of {name}", upper=count, routes={(d, vehicle): 1.0 for d in model.depots}
            )
            for (name, vehicle), count in zip(
                problem.vehicles.row_of.items(), problem.vehicles.count, strict=True
            )
            if count < UNLIMITED
        )
        return evolve(model, rows=(*model.rows, *rows))


def _too_few(problem: Problem, facts: Facts) -> Iterator[str]:
    vehicles, demands = problem.vehicles, facts.required_orders * (facts.most_visits == 1)
    most_routes = int(min(facts.best_total(problem.depots.max_vehicles), facts.most_visits.sum()))
    each = np.repeat(vehicles.capacity, np.minimum(vehicles.count, most_routes).astype(int))
    capacities = np.sort(each)[::-1][:most_routes]
    fleet, demand = counted(len(capacities), "vehicle"), facts.required_demand
    if most_routes and facts.exceeds(demand, room := capacities.sum()):
        yield f"the customers order {show(demand)} in all, but {fleet} can carry {show(room)}"
        return
    # No two orders above half of the largest vehicle share a route.
    half = facts.largest_vehicle / 2
    bulky = np.sort(demands[demands > half + problem.tolerances.load])[::-1]
    for rank, order in enumerate(bulky.tolist() if most_routes else ()):
        if (
            rank == len(capacities)
            or capacities[0] + problem.tolerances.load
            >= order
            > capacities[rank] + problem.tolerances.load
        ):
            yield (
                f"{rank + 1} orders of {show(order)} or more need a vehicle each, "
                f"but only {counted(rank, 'vehicle')} can carry one"
            )
            return

"""Several vehicle types, in limited numbers."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from lrpdsl.features.counting import (
    best_total,
    exceeds,
    is_set,
    largest,
    required,
    required_demand,
    required_orders,
    single_trips,
    usable_vehicles,
)
from lrpdsl.features.wording import counted, vehicle_location, warning
from lrpdsl.problem import (
    TOLERANCE,
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    NativeVariant,
    Problem,
    ScheduledPlan,
    Violation,
    show,
)


class Fleet(NativeVariant):
    """No type makes more routes than its count, in the whole network."""

    fields = [
        Field("vehicle", "count", int, UNLIMITED, meaning="the most routes of this type"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        for vehicle in np.flatnonzero(~usable_vehicles(problem)).tolist():
            message = f"vehicle {problem.vehicles.ids[vehicle]} is never used: its count is 0"
            yield warning(message, vehicle_location(problem, vehicle, "count"))

    def obstacles(self, problem: Problem) -> Iterator[str]:
        if not required(problem).any():
            return
        if not usable_vehicles(problem).any():
            yield "there is no vehicle: every type has a count of 0"
        elif single_trips(problem):
            yield from _too_few(problem)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        vehicles = problem.vehicles
        for vehicle, used in Counter(route.vehicle for route in scheduled.plan.routes).items():
            if used > vehicles.count[vehicle]:
                yield Violation(
                    f"vehicle {vehicles.ids[vehicle]} makes {counted(used, 'route')}, "
                    f"above its count of {show(vehicles.count[vehicle])}"
                )

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        @block.Constraint(model.vehicles)
        def vehicle_count(_: Any, vehicle: int) -> Any:
            most = min(float(problem.vehicles.count[vehicle]), len(problem.customers))
            return model.routes_by[vehicle] <= most


def _too_few(problem: Problem) -> Iterator[str]:
    vehicles, demands = problem.vehicles, required_orders(problem)
    most_routes = int(min(best_total(problem, problem.depots.max_vehicles), len(demands)))
    each = np.repeat(vehicles.capacity, np.minimum(vehicles.count, most_routes).astype(int))
    capacities = np.sort(each)[::-1][:most_routes]
    fleet, demand = counted(len(capacities), "vehicle"), required_demand(problem)
    if most_routes and exceeds(problem, demand, room := capacities.sum()):
        yield f"the customers order {show(demand)} in all, but {fleet} can carry {show(room)}"
        return
    # No two orders above half of the largest vehicle share a route.
    half = largest(problem, "capacity") / 2
    bulky = np.sort(demands[demands > half + TOLERANCE])[::-1]
    for rank, order in enumerate(bulky.tolist() if most_routes else ()):
        if (
            rank == len(capacities)
            or capacities[0] + TOLERANCE >= order > capacities[rank] + TOLERANCE
        ):
            yield (
                f"{rank + 1} orders of {show(order)} or more need a vehicle each, "
                f"but only {counted(rank, 'vehicle')} can carry one"
            )
            return

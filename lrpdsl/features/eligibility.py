"""Which vehicle types and depots may serve a customer, and where a type may be based."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lrpdsl.features.counting import required, usable_depots, usable_vehicles
from lrpdsl.features.encoding.moves import Mask, Moves
from lrpdsl.features.wording import for_each, listed, place, the_route, vehicle_location, warning
from lrpdsl.problem import (
    TOLERANCE,
    Charge,
    Diagnostic,
    Field,
    NativeVariant,
    Problem,
    ScheduledPlan,
    Violation,
    show,
)


class Eligibility(NativeVariant):
    """A route's type and depot are on its customers' lists, and its depot on the type's."""

    fields = [
        Field("customers", "vehicles", str, "", meaning="the types that may serve it"),
        Field("customers", "depots", str, "", meaning="the depots whose routes may serve it"),
        Field("vehicle", "depots", str, "", meaning="where this type may be based"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.eligibility.restricted

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        usable = usable_depots(problem)
        homeless = usable.any() & ~(problem.eligibility.bases & usable).any(axis=1)
        for vehicle in np.flatnonzero(homeless).tolist():
            name = problem.vehicles.ids[vehicle]
            message = f"vehicle {name} is never used: none of its depots can send a vehicle"
            yield warning(message, vehicle_location(problem, vehicle, "depots"))

    def obstacles(self, problem: Problem) -> Iterator[str]:
        allowed, customers, vehicles = problem.eligibility, problem.customers, problem.vehicles
        depots = allowed.depots & usable_depots(problem)
        types = allowed.vehicles & usable_vehicles(problem) & (depots @ allowed.bases.T)
        capacity = np.where(types, vehicles.capacity, -1.0).max(axis=1, initial=-1.0)

        def sentence(row: int) -> str:
            name = f"customer {customers.ids[row]}"
            if types[row].any():
                return (
                    f"{name} orders {show(customers.demand[row])}, "
                    f"but the largest vehicle that may serve it holds {show(capacity[row])}"
                )
            kinds = listed([vehicles.ids[each] for each in np.flatnonzero(allowed.vehicles[row])])
            homes = listed(
                [problem.depots.ids[each] for each in np.flatnonzero(allowed.depots[row])]
            )
            return (
                f"{name} may be served only by {kinds} from {homes}, and no such route is possible"
            )

        return for_each(required(problem) & (customers.demand > capacity + TOLERANCE), sentence)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        allowed, customers = problem.eligibility, problem.customer_nodes
        for route in scheduled.plan.routes:
            depot, vehicle = problem.depots.ids[route.depot], problem.vehicles.ids[route.vehicle]
            if not allowed.bases[route.vehicle, route.depot]:
                yield Violation(
                    f"{the_route(problem, route)} starts where no {vehicle} may be based"
                )
            for stop in (stop for stop in route.stops if stop in customers):
                if not allowed.vehicles[stop - customers.start, route.vehicle]:
                    yield Violation(
                        f"{place(problem, stop)} may not be served by vehicle {vehicle}"
                    )
                if not allowed.depots[stop - customers.start, route.depot]:
                    yield Violation(f"{place(problem, stop)} may not be served from depot {depot}")

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        allowed = problem.eligibility
        # By type and node. The last column stands for DIRECT too.
        may_visit = np.ones((len(problem.vehicles), len(problem.node_ids) + 1), np.bool_)
        may_visit[:, problem.depot_nodes] = allowed.bases
        may_visit[:, problem.customer_nodes] = allowed.vehicles.T & (
            allowed.bases @ allowed.depots.T
        )
        stops = (moves.origin, moves.end, moves.via)
        return np.asarray(np.all([may_visit[moves.vehicle, nodes] for nodes in stops], axis=0))

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        for row, depot in np.argwhere(~problem.eligibility.depots).tolist():
            model.serves[depot, problem.customer_nodes[row]].setub(0)

"""Which vehicle types and depots may serve a customer, and where a type may be based."""

from collections.abc import Iterator

import numpy as np

from lrpdsl.features.depots import usable_depots
from lrpdsl.features.feature import Feature
from lrpdsl.features.splitting import sharing_remedy
from lrpdsl.features.wording import for_each, listed, place, the_route, vehicle_location, warning
from lrpdsl.ir import Facts, Model
from lrpdsl.problem import Charge, Diagnostic, Field, Problem, ScheduledPlan, Violation, show


class Eligibility(Feature):
    """A route's type and depot are on its customers' lists, and its depot on the type's."""

    position = 12
    judges_routes = True
    fields = [
        Field(
            "customers",
            "vehicles",
            str,
            "",
            meaning='the types that may serve it, as in "van, bike"; else all',
        ),
        Field(
            "customers",
            "depots",
            str,
            "",
            meaning="the depots that may serve it, with commas; else all",
        ),
        Field(
            "vehicle",
            "depots",
            str,
            "",
            meaning="where it may be based, with commas; else anywhere",
        ),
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

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        allowed, customers, vehicles = problem.eligibility, problem.customers, problem.vehicles
        depots = allowed.depots & facts.usable_depots
        types = allowed.vehicles & facts.usable_vehicles & (depots @ allowed.bases.T)
        capacity = np.where(types, vehicles.capacity, -1.0).max(axis=1, initial=-1.0)

        def sentence(row: int) -> str:
            name = f"customer {customers.ids[row]}"
            if types[row].any():
                return (
                    f"{name} orders {show(customers.demand[row])}, "
                    f"but the largest vehicle that may serve it holds {show(capacity[row])}"
                    + sharing_remedy(problem, row, customers.demand[row], capacity[row])
                )
            kinds = listed([vehicles.ids[each] for each in np.flatnonzero(allowed.vehicles[row])])
            homes = listed(
                [problem.depots.ids[each] for each in np.flatnonzero(allowed.depots[row])]
            )
            return (
                f"{name} may be served only by {kinds} from {homes}, and no such route is possible"
            )

        return for_each(
            facts.required & (facts.largest_parts > capacity + problem.tolerances.load), sentence
        )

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

    def lower(self, problem: Problem, model: Model) -> Model:
        lists = problem.eligibility
        return model.amend(
            "filter",
            vehicles=lists.vehicles,
            depots=lists.depots,
            bases=lists.bases,
            has_lists=True,
        )

"""Goods that come back, such as empty cages."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import Feature
from lrpdsl.features.splitting import fleet_room, sharing_remedy
from lrpdsl.features.wording import for_each, place, the_route
from lrpdsl.ir import Facts, Model
from lrpdsl.problem import Diagnostic, Field, Problem, ScheduledPlan, Violation, show


class Pickups(Feature):
    """A pickup stays on board until its trip ends, and all on board fits after every stop."""

    position = 14
    judges_routes = True
    fields = [
        Field("customers", "pickup", float, 0.0, meaning="collected in the same visit", unit="load")
    ]

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        if problem.reload.unloading and problem.customers.pickup.any():
            statement = problem.origins.get("reload")
            yield Diagnostic(
                "'pickup' cannot go with 'unload', under which 'demand' is what is collected",
                problem.customers.given.get("pickup"),
                "add it to 'demand' and set it to 0, or write 'reload at'",
                related=((statement, "'unload' is here"),) if statement else (),
            )

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        if not facts.usable_vehicles.any():
            return
        customers, capacity = problem.customers, facts.largest_vehicle
        pickups = customers.pickup * facts.required
        yield from for_each(
            pickups / facts.most_visits > capacity + problem.tolerances.load,
            lambda row: (
                f"customer {customers.ids[row]} has a pickup of {show(pickups[row])}, "
                f"but the largest vehicle holds {show(capacity)}"
                + sharing_remedy(problem, row, pickups[row], capacity)
            ),
        )
        room = fleet_room(problem, facts, problem.vehicles.capacity)
        if facts.single_trips and facts.exceeds(pickups.sum(), room):
            yield (
                f"the pickups come to {show(pickups.sum())} in all, "
                f"but the fleet can carry {show(room)}"
            )

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Violation]:
        for schedule in scheduled.schedules:
            route, loads = schedule.route, schedule.loads
            capacity = problem.vehicles.capacity[route.vehicle]
            for stop, before, after in zip(route.stops, loads, loads[1:], strict=False):
                too_full = after > max(before, capacity + problem.tolerances.load)
                if too_full and stop in problem.customer_nodes:
                    yield Violation(
                        f"{the_route(problem, route)} has {show(after)} on board after "
                        f"{place(problem, stop)}, but the vehicle holds {show(capacity)}"
                    )

    def lower(self, problem: Problem, model: Model) -> Model:
        first, *others = model.loads
        return evolve(model, loads=(evolve(first, pickups=np.array(problem.nodes.pickup)), *others))

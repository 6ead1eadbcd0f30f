"""Supply by whole truckloads."""

import math
from collections.abc import Iterator

from lrpdsl.features.feature import Feature
from lrpdsl.features.wording import counted, the_shipment
from lrpdsl.ir import Facts, Model
from lrpdsl.problem import Charge, Problem, ScheduledPlan, ShuttledSupply, Violation, show


class Shuttles(Feature):
    """A shipment takes whole trips from its plant and back. `Supply` sees to the amounts."""

    position = 18

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return isinstance(problem.supply, ShuttledSupply)

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        truck = _truck(problem)
        room = truck.count * truck.capacity if truck.count and truck.capacity else 0.0
        if facts.depots_load_all and facts.exceeds(facts.required_demand, room):
            trips = counted(truck.count, "trip") if truck.count < math.inf else "the trips"
            yield (
                f"the customers order {show(facts.required_demand)} in all, but {trips} "
                f"by {truck.vehicle} can bring {show(room)}"
            )

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        truck, plan = _truck(problem), scheduled.plan
        made = plan.supply_trips(problem)
        for shipment, trips in zip(plan.shipments, made, strict=True):
            name, (plant, depot, amount) = the_shipment(problem, shipment), shipment
            room = trips and trips * truck.capacity
            if amount > room + problem.tolerances.load:
                yield Violation(
                    f"{name} is {show(amount)}, but {counted(trips, 'trip')} "
                    f"by {truck.vehicle} can carry {show(room)}"
                )
            if not trips:
                continue
            yield Charge("supply", trips * truck.fixed_cost, places=(depot,))
            if depot not in plan.open_depots:
                yield Violation(f"{name} goes to a depot that is not open")
            distance = float(truck.travel.distances([plant, depot], [depot, plant]).sum())
            if distance < math.inf:
                yield Charge("supply", trips * truck.distance_cost * distance, places=(depot,))
            else:
                yield Violation(f"{name} takes a forbidden arc")
        if sum(made) > truck.count:
            yield Violation(
                f"vehicle {truck.vehicle} makes {counted(sum(made), 'supply trip')}, "
                f"above its count of {show(truck.count)}"
            )

    def lower(self, problem: Problem, model: Model) -> Model:
        """`Supply` hands the truck on as it is."""
        return model


def _truck(problem: Problem) -> ShuttledSupply:
    assert isinstance(problem.supply, ShuttledSupply)
    return problem.supply

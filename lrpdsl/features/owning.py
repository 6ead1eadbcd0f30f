"""What it costs to have vehicles, whether they drive or not."""

from collections import Counter
from collections.abc import Iterator

from lrpdsl.features.feature import Feature
from lrpdsl.ir import Model
from lrpdsl.problem import Charge, Field, Problem, ScheduledPlan


class Owning(Feature):
    """Each depot owns as many vehicles of a type as it sends in its busiest period."""

    name = "ownership"
    position = 14
    fields = [
        Field(
            "vehicle",
            "owning_cost",
            float,
            0.0,
            meaning="paid for each vehicle that a depot needs in its busiest period",
            unit="money",
        )
    ]

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge]:
        sent = Counter((route.depot, route.vehicle) for route in scheduled.plan.routes)
        for (depot, vehicle), routes in sent.items():
            cost = problem.vehicles.owning_cost[vehicle] * routes
            yield Charge("owning", cost, once=(depot, vehicle), places=(depot,))

    def lower(self, problem: Problem, model: Model) -> Model:
        """For one day. A `Horizon` leaves this feature out of its blocks."""
        return model.amend(
            "vehicles", fixed_cost=model.vehicles.fixed_cost + problem.vehicles.owning_cost
        )

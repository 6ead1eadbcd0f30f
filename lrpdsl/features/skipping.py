"""Customers that may be left unserved, at a price."""

from collections.abc import Iterator

import numpy as np

from lrpdsl.features.feature import Feature
from lrpdsl.ir import (
    Model,
)
from lrpdsl.problem import UNLIMITED, Charge, Field, Problem, ScheduledPlan, Violation


class Skipping(Feature):
    """A customer with a `skip_cost` pays it if it is on no route."""

    position = 13
    fields = [
        Field(
            "customers",
            "skip_cost",
            float,
            UNLIMITED,
            meaning="the price of leaving it unserved",
            unit="money",
        )
    ]

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        served = {stop for route in scheduled.plan.routes for stop in route.stops}
        for customer, cost in skip_costs(problem).items():
            if customer not in served:
                yield Charge("skipped", cost, places=(customer,))

    def lower(self, problem: Problem, model: Model) -> Model:
        return model.amend("places", skip_cost=np.array(problem.nodes.skip_cost))


def skip_costs(problem: Problem) -> dict[int, float]:
    """By node, for the customers that have one."""
    rows = np.flatnonzero(np.isfinite(problem.customers.skip_cost))
    nodes = (rows + problem.customer_nodes.start).tolist()
    return dict(zip(nodes, problem.customers.skip_cost[rows].tolist(), strict=True))

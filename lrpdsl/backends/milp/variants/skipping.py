"""Customers that may be left unserved, at a price."""

from typing import Any

import numpy as np

from lrpdsl.backends.milp.variants.counting import is_set, required
from lrpdsl.problem import (
    UNLIMITED,
    Field,
    Problem,
    Variant,
)


class Skipping(Variant):
    """A customer with a `skip_cost` pays it if it is on no route."""

    fields = [
        Field("customers", "skip_cost", float, UNLIMITED, meaning="paid if it is left unserved")
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        costs = skip_costs(problem)
        block.cost = sum(cost * (1 - model.is_served[customer]) for customer, cost in costs.items())


def skip_costs(problem: Problem) -> dict[int, float]:
    """By node, for the customers that have one."""
    rows = np.flatnonzero(~required(problem))
    nodes = (rows + problem.customer_nodes.start).tolist()
    return dict(zip(nodes, problem.customers.skip_cost[rows].tolist(), strict=True))

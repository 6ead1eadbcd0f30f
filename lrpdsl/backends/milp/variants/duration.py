"""A limit on the time that a route takes."""

from typing import Any

import numpy as np

from lrpdsl.backends.milp.variants.encoding.budgets import duration_budget, horizon, time_grace
from lrpdsl.backends.milp.variants.encoding.moves import Mask, Moves
from lrpdsl.backends.milp.variants.reach import Reach
from lrpdsl.problem import (
    UNLIMITED,
    Field,
    Problem,
    Variant,
)


class Duration(Variant):
    """A route's travel, service, reload and waiting time is within its vehicle's limit."""

    fields = [
        Field(
            "customers",
            "service",
            float,
            0.0,
            meaning="time spent at the customer",
            quantity="duration",
        ),
        Field(
            "vehicle", "max_duration", float, UNLIMITED, meaning="per route", quantity="duration"
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool((problem.vehicles.max_duration < UNLIMITED).any())

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        return duration_budget(problem, moves).possible

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        """Without windows a start is the time since departure, and its range holds the limit."""
        if problem.windows == "none":
            return
        graph, nodes = model.graph, problem.nodes
        moves = graph.moves
        limits = np.minimum(problem.vehicles.max_duration, horizon(problem, moves))
        to_go = np.where(nodes.is_depot, 0.0, nodes.service + Reach(problem).times(home=True))
        allowed = limits[moves.vehicle] + time_grace(problem, moves) - moves.time - to_go[moves.end]

        @block.Constraint(model.customers)
        def max_duration(_: Any, customer: int) -> Any:
            return model.clock.elapsed[customer] <= graph.total(graph.leaving[customer], allowed)

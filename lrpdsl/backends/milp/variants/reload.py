"""Reloading, or unloading in collection, at facilities and at the route's own depot."""

from typing import Any

from lrpdsl.backends.milp.variants.encoding.moves import DIRECT
from lrpdsl.problem import (
    Field,
    Problem,
    Variant,
)


class Reloads(Variant):
    """A reload splits a route into trips, each of which serves a customer."""

    fields = [
        Field(
            "depots",
            "reload_time",
            float,
            0.0,
            meaning="time spent on a reload",
            quantity="duration",
        ),
        Field("facilities", "opening_cost", float, 0.0, meaning="paid once if any route visits"),
        Field("facilities", "visit_cost", float, 0.0, meaning="per visit"),
        Field("facilities", "reload_time", float, 0.0, meaning="per visit", quantity="duration"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(problem.reload)

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        """Reloads are among the formulation's moves, which leaves the facilities' costs."""
        from pyomo.core import Binary, Var

        graph, nodes = model.graph, problem.nodes
        block.is_used = Var(model.facilities, within=Binary, doc="whether any route visits")

        @block.Constraint(model.facilities, model.customers)
        def used_after(_: Any, facility: int, customer: int) -> Any:
            return graph.total(graph.along.get((customer, facility), ())) <= block.is_used[facility]

        @block.Constraint(model.facilities, model.customers)
        def used_before(_: Any, facility: int, customer: int) -> Any:
            return graph.total(graph.along.get((facility, customer), ())) <= block.is_used[facility]

        via = graph.moves.via
        visits = graph.total(graph.everything, nodes.visit_cost[via] * (via != DIRECT))
        block.cost = visits + sum(
            float(nodes.opening_cost[facility]) * block.is_used[facility]
            for facility in model.facilities
        )

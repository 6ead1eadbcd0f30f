"""The capacitated location-routing problem, which every spec is."""

from typing import Any

import numpy as np

from lrpdsl.backends.milp.variants.encoding.moves import Mask, Moves, fitting
from lrpdsl.backends.milp.variants.reach import Reach
from lrpdsl.problem import (
    UNLIMITED,
    Field,
    Problem,
    Variant,
)


class Routing(Variant):
    """Each customer is on one route, which leaves an open depot and fits its vehicle."""

    fields = [
        Field("customers", "demand", float, meaning="delivered whole, in one visit"),
        Field("depots", "opening_cost", float, 0.0, meaning="paid if open and not existing"),
        Field("vehicle", "capacity", float, UNLIMITED, meaning="per trip"),
        Field("vehicle", "fixed_cost", float, 0.0, meaning="per route"),
        Field("vehicle", "distance_cost", float, 1.0, meaning="per unit of distance"),
        Field(
            "vehicle",
            "speed",
            float,
            UNLIMITED,
            meaning="its own, whatever travel says",
            minimum=1e-9,
            quantity="speed",
        ),
        Field(
            "vehicle", "returns", bool, True, meaning="if false, a route ends at its last customer"
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return True

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        reach = Reach(problem)
        on_a_route = problem.nodes.is_depot | np.isfinite(
            reach.distances() + reach.distances(home=True)
        )
        fits = fitting(moves, problem.nodes.demand, problem.vehicles.capacity)
        return np.asarray(fits & on_a_route[moves.origin] & on_a_route[moves.end])

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        """The rules are the formulation's own, which leaves the costs."""
        graph, depots, vehicles = model.graph, problem.depots, problem.vehicles
        moves, opening = graph.moves, np.where(depots.existing, 0.0, depots.opening_cost).tolist()
        fixed = vehicles.fixed_cost[moves.vehicle] * (moves.origin < len(depots))
        driving = vehicles.distance_cost[moves.vehicle] * moves.distance
        block.cost = graph.total(graph.everything, fixed + driving) + sum(
            opening[depot] * model.is_open[depot] for depot in model.depots
        )

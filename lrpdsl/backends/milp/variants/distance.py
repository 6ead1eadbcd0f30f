"""A limit on the distance of a route."""

from typing import Any

from lrpdsl.backends.milp.variants.counting import is_set
from lrpdsl.backends.milp.variants.encoding.budgets import (
    distance_budget,
    farthest_in_time,
    longest_route,
)
from lrpdsl.backends.milp.variants.encoding.moves import Mask, Moves
from lrpdsl.problem import UNLIMITED, Field, Problem, Variant


class MaxDistance(Variant):
    """A route is no longer than its vehicle's limit. It is written as any extension would be."""

    fields = [
        Field("vehicle", "max_distance", float, UNLIMITED, meaning="per route"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        return distance_budget(problem, moves).possible

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from lrpdsl.backends.milp.variants.encoding.tally import add_tally

        moves = model.graph.moves
        farthest = min(longest_route(problem, moves, moves.distance), farthest_in_time(problem))
        if problem.vehicles.max_distance.min() < farthest:
            add_tally(model, block, distance_budget(problem, moves))

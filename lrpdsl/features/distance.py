"""A limit on the distance of a route."""

from collections.abc import Iterator
from typing import Any

from lrpdsl.features.counting import is_set, loosest_for_each, usable_vehicles
from lrpdsl.features.encoding.budgets import distance_budget, farthest_in_time, longest_route
from lrpdsl.features.encoding.moves import Mask, Moves
from lrpdsl.features.reach import Reach, out_of_reach
from lrpdsl.features.wording import for_each, place
from lrpdsl.problem import TOLERANCE, UNLIMITED, Field, Problem, RouteView, Variant, show


class MaxDistance(Variant):
    """A route is no longer than its vehicle's limit. It is written as any extension would be."""

    fields = [
        Field("vehicle", "max_distance", float, UNLIMITED, meaning="per route"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    @staticmethod
    def route_excess(route: RouteView, nodes: Any) -> float:
        excess: float = route.distance - route.vehicle.max_distance
        return excess if excess > TOLERANCE else 0.0

    def explain(self, problem: Problem, view: Any, excess: float) -> str:
        limit = view.vehicle.max_distance
        return f"covers {show(view.distance)}, above its max_distance of {show(limit)}"

    def obstacles(self, problem: Problem) -> list[str]:
        return out_of_reach(problem, _too_far) if usable_vehicles(problem).any() else []

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        return distance_budget(problem, moves).possible

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from lrpdsl.features.encoding.tally import add_tally

        moves = model.graph.moves
        farthest = min(longest_route(problem, moves, moves.distance), farthest_in_time(problem))
        if problem.vehicles.max_distance.min() < farthest:
            add_tally(model, block, distance_budget(problem, moves))


def _too_far(reach: Reach) -> Iterator[str]:
    problem = reach.problem
    least = reach.distances() + reach.distances(home=True)
    limits = loosest_for_each(problem, "max_distance")
    return for_each(
        reach.beyond(least, limits),
        lambda node: (
            f"a route to {place(problem, node)} covers at least {show(least[node])}, "
            f"but the max_distance is {show(limits[node])}"
        ),
    )

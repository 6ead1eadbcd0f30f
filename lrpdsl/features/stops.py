"""A limit on the customers of a route."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lrpdsl.features.counting import best_total, is_set, required, usable_vehicles
from lrpdsl.features.encoding.budgets import Budget
from lrpdsl.features.wording import counted
from lrpdsl.problem import UNLIMITED, Field, Problem, RouteView, Variant, show


class MaxStops(Variant):
    """A route serves no more customers than its vehicle may. Reloads do not count."""

    fields = [
        Field("vehicle", "max_stops", int, UNLIMITED, meaning="customers on a route", minimum=1)
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    @staticmethod
    def route_excess(route: RouteView, nodes: Any) -> float:
        excess: float = -route.vehicle.max_stops
        for stop in route.stops:
            excess += nodes[stop].is_customer
        return max(excess, 0.0)

    def explain(self, problem: Problem, view: Any, excess: float) -> str:
        limit = view.vehicle.max_stops
        return f"serves {show(limit + excess)} customers, above its max_stops of {show(limit)}"

    def obstacles(self, problem: Problem) -> Iterator[str]:
        vehicles, usable, customers = (
            problem.vehicles,
            usable_vehicles(problem),
            required(problem).sum(),
        )
        routes = best_total(problem, problem.depots.max_vehicles)
        if routes and usable.any():
            most = min(
                vehicles.count[usable] @ vehicles.max_stops[usable],
                routes * vehicles.max_stops[usable].max(),
            )
            if most < customers:
                yield (
                    f"{customers} customers must be served, "
                    f"but max_stops leaves the fleet {counted(most, 'stop')}"
                )

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from lrpdsl.features.encoding.tally import add_tally

        moves, is_customer = model.graph.moves, 1.0 * problem.nodes.is_customer
        limits = np.minimum(problem.vehicles.max_stops, len(problem.customers))[moves.vehicle]
        steps = is_customer[moves.end]
        add_tally(model, block, Budget(steps, is_customer[moves.origin], limits - steps))

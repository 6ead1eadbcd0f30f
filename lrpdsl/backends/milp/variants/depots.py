"""Limits on what a depot handles, and what its work costs."""

from typing import Any

import numpy as np

from lrpdsl.backends.milp.variants.counting import (
    depots_load_all,
    exceeds,
    is_set,
    most_depot_loads,
    required,
    required_demand,
    total_demand,
)
from lrpdsl.backends.milp.variants.encoding.moves import load_grace
from lrpdsl.problem import (
    UNLIMITED,
    Field,
    Problem,
    Variant,
)


class Depots(Variant):
    """An open depot's load lies between its limits, and it sends no more routes than it may."""

    fields = [
        Field("depots", "capacity", float, UNLIMITED, meaning="the most load"),
        Field("depots", "min_load", float, 0.0, meaning="the least load, if open"),
        Field("depots", "unit_cost", float, 0.0, meaning="per unit of load"),
        Field("depots", "vehicle_cost", float, 0.0, meaning="per route from here"),
        Field("depots", "max_vehicles", int, UNLIMITED, meaning="the most routes from here"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from pyomo.core import Constraint

        depots, forgiven, demand = problem.depots, load_grace(problem), total_demand(problem)

        @block.Constraint(model.depots)
        def capacity(_: Any, depot: int) -> Any:
            most = min(float(depots.capacity[depot]) + forgiven, demand)
            return model.throughput[depot] <= most * model.is_open[depot]

        @block.Constraint(model.depots)
        def min_load(_: Any, depot: int) -> Any:
            least = float(depots.min_load[depot]) - forgiven
            return (
                model.throughput[depot] >= least * model.is_open[depot]
                if least > 0
                else Constraint.Skip
            )

        @block.Constraint(model.depots)
        def max_vehicles(_: Any, depot: int) -> Any:
            most = min(float(depots.max_vehicles[depot]), len(problem.customers))
            return model.routes_from[depot] <= most * model.is_open[depot]

        if depots_load_all(problem) and required(problem).any():
            room = np.cumsum(np.sort(most_depot_loads(problem))[::-1]).tolist()
            needed = 1 + sum(exceeds(problem, required_demand(problem), each) for each in room)
            block.enough_depots = Constraint(expr=sum(model.is_open.values()) >= needed)
        block.cost = sum(
            float(depots.unit_cost[depot]) * model.throughput[depot]
            + float(depots.vehicle_cost[depot]) * model.routes_from[depot]
            for depot in model.depots
        )

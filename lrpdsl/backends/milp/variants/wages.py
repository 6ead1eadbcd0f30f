"""Wages by the hour, and overtime."""

from typing import Any

import numpy as np

from lrpdsl.backends.milp.variants.counting import time_is_paid
from lrpdsl.problem import (
    UNLIMITED,
    Field,
    Problem,
    Variant,
)


class Wages(Variant):
    """A route pays for its duration, and more for the part of it beyond `overtime_after`."""

    fields = [
        Field("vehicle", "time_cost", float, 0.0, meaning="per unit of duration", quantity="rate"),
        Field(
            "vehicle",
            "overtime_after",
            float,
            UNLIMITED,
            meaning="the duration from which overtime is paid",
            quantity="duration",
        ),
        Field(
            "vehicle",
            "overtime_cost",
            float,
            0.0,
            meaning="extra, per unit of overtime",
            quantity="rate",
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(time_is_paid(problem).any())

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        """A route's duration is booked on its last customer."""
        from pyomo.core import NonNegativeReals, Var

        from lrpdsl.backends.milp.variants.encoding.graph import index_set

        graph, vehicles = model.graph, problem.vehicles
        paid = np.flatnonzero(time_is_paid(problem)).tolist()
        homeward = {
            (vehicle, c): [
                m for m in graph.by(vehicle, graph.leaving[c]) if graph.keys[m][2] in model.depots
            ]
            for vehicle in paid
            for c in model.customers
        }
        block.paid = index_set(paid, ("vehicle",))
        block.duration = duration = Var(block.paid, model.customers, within=NonNegativeReals)
        block.overtime = overtime = Var(block.paid, model.customers, within=NonNegativeReals)
        longest = float(model.clock.budget.upper.max(initial=0.0))
        regular = np.minimum(vehicles.overtime_after, longest + graph.moves.time.max(initial=0.0))

        @block.Constraint(block.paid, model.customers)
        def measured(_: Any, vehicle: int, customer: int) -> Any:
            last = homeward[vehicle, customer]
            total = model.clock.elapsed[customer] + graph.total(last, graph.moves.time)
            return duration[vehicle, customer] >= total - longest * (1 - graph.total(last))

        @block.Constraint(block.paid)
        def at_least_the_work(_: Any, vehicle: int) -> Any:
            work = graph.total(graph.by(vehicle, graph.everything), graph.moves.time)
            return sum(duration[vehicle, customer] for customer in model.customers) >= work

        @block.Constraint(block.paid, model.customers)
        def beyond_regular(_: Any, vehicle: int, customer: int) -> Any:
            allowed = float(regular[vehicle]) * graph.total(homeward[vehicle, customer])
            return overtime[vehicle, customer] >= duration[vehicle, customer] - allowed

        block.cost = sum(
            float(vehicles.time_cost[vehicle]) * duration[vehicle, customer]
            + float(vehicles.overtime_cost[vehicle]) * overtime[vehicle, customer]
            for vehicle, customer in homeward
        )

"""Wages by the hour, and overtime."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lrpdsl.features.counting import time_is_paid
from lrpdsl.features.wording import vehicle_location, warning
from lrpdsl.problem import (
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    NativeVariant,
    Problem,
    ScheduledPlan,
    Violation,
)


class Wages(NativeVariant):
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

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        vehicles = problem.vehicles
        starts, costs = vehicles.overtime_after < UNLIMITED, vehicles.overtime_cost > 0
        for vehicle in np.flatnonzero(starts != costs).tolist():
            given, lacking = ("overtime_after", "overtime_cost")[:: 1 if starts[vehicle] else -1]
            message = f"'{given}' has no effect without '{lacking}'"
            yield warning(message, vehicle_location(problem, vehicle, given))

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        for schedule in scheduled.schedules:
            yield Charge("time", wage(problem, schedule.route.vehicle, schedule.duration))

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        """A route's duration is booked on its last customer."""
        from pyomo.core import NonNegativeReals, Var

        from lrpdsl.features.encoding.graph import index_set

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


def wage(problem: Problem, vehicle: int, duration: float) -> float:
    vehicles = problem.vehicles
    overtime = max(0.0, duration - vehicles.overtime_after[vehicle])
    return float(
        vehicles.time_cost[vehicle] * duration + vehicles.overtime_cost[vehicle] * overtime
    )

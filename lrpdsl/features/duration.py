"""A limit on the time that a route takes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lrpdsl.features.counting import loosest_for_each, times_matter, usable_vehicles
from lrpdsl.features.encoding.budgets import duration_budget, horizon, time_grace
from lrpdsl.features.encoding.moves import Mask, Moves
from lrpdsl.features.reach import Reach, out_of_reach
from lrpdsl.features.wording import UNTIMED, for_each, no_effect, place, span, the_route
from lrpdsl.problem import (
    TOLERANCE,
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    NativeVariant,
    Problem,
    ScheduledPlan,
    Violation,
)


class Duration(NativeVariant):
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

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        if problem.customers.service.any() and not times_matter(problem):
            yield no_effect(problem.customers, "service", UNTIMED)

    def obstacles(self, problem: Problem) -> list[str]:
        return out_of_reach(problem, _too_far) if usable_vehicles(problem).any() else []

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        for schedule in scheduled.schedules:
            limit = problem.vehicles.max_duration[schedule.route.vehicle]
            if schedule.duration > limit + TOLERANCE:
                yield Violation(
                    f"{the_route(problem, schedule.route)} takes {span(problem, schedule.duration)}"
                    f", above its max_duration of {span(problem, limit)}"
                )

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


def _too_far(reach: Reach) -> Iterator[str]:
    problem = reach.problem
    least = reach.times() + problem.nodes.service + reach.times(home=True)
    limits = loosest_for_each(problem, "max_duration")
    return for_each(
        reach.beyond(least, limits),
        lambda node: (
            f"a route to {place(problem, node)} takes at least "
            f"{span(problem, least[node])}, but the max_duration is {span(problem, limits[node])}"
        ),
    )

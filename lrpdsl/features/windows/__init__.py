"""Hard and soft time windows."""

from collections.abc import Iterator
from typing import Any

from lrpdsl.features.encoding.budgets import clock_budget
from lrpdsl.features.encoding.moves import Mask, Moves
from lrpdsl.features.reach import out_of_reach
from lrpdsl.features.windows.checks import contradictions, idle_settings, unreachable
from lrpdsl.features.wording import moment, place, the_route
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


class Windows(NativeVariant):
    """Service starts in its window or, if windows are soft, is paid for until its deadline."""

    fields = [
        Field(
            "customers",
            "earliest",
            float,
            0.0,
            meaning="the first start of service",
            quantity="clock",
        ),
        Field(
            "customers",
            "latest",
            float,
            UNLIMITED,
            meaning="the last start that is on time",
            quantity="clock",
        ),
        Field("customers", "late_fee", float, 0.0, meaning="paid once if late"),
        Field(
            "customers", "late_cost", float, 0.0, meaning="per unit of time late", quantity="rate"
        ),
        Field(
            "customers",
            "deadline",
            float,
            UNLIMITED,
            meaning="the last start, however late",
            quantity="clock",
        ),
        Field("depots", "earliest", float, 0.0, meaning="the first departure", quantity="clock"),
        Field("depots", "latest", float, UNLIMITED, meaning="the last return", quantity="clock"),
        Field("vehicle", "earliest", float, 0.0, meaning="its first departure", quantity="clock"),
        Field(
            "vehicle",
            "latest",
            float,
            UNLIMITED,
            meaning="the last end of its route",
            quantity="clock",
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.windows != "none"

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        yield from contradictions(problem)
        yield from idle_settings(problem, self.fields)

    def obstacles(self, problem: Problem) -> list[str]:
        return out_of_reach(problem, unreachable)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        table, customers, soft = (
            problem.customers,
            problem.customer_nodes,
            problem.windows == "soft",
        )
        latest, deadline = table.latest.tolist(), table.deadline.tolist()
        hard_field, last = ("deadline", deadline) if soft else ("latest", latest)
        for schedule in scheduled.schedules:
            route = schedule.route
            for stop, start in zip(route.stops, schedule.starts, strict=True):
                if stop not in customers:
                    continue
                row = stop - customers.start
                if soft and (late := start - latest[row]) > TOLERANCE:
                    yield Charge("lateness", table.late_fee[row] + table.late_cost[row] * late)
                if start > last[row] + TOLERANCE:
                    yield Violation(
                        f"service at {place(problem, stop)} starts at {moment(problem, start)}, "
                        f"after its {hard_field} of {moment(problem, last[row])}"
                    )
            end, vehicles = schedule.arrivals[-1], problem.vehicles
            limits = {"vehicle": vehicles.latest[route.vehicle]}
            if returns := vehicles.returns[route.vehicle]:
                limits["depot"] = problem.depots.latest[route.depot]
            for owner, limit in limits.items():
                if end > limit + TOLERANCE:
                    yield Violation(
                        f"{the_route(problem, route)} {'returns' if returns else 'ends'} at "
                        f"{moment(problem, end)}, after its {owner}'s latest of "
                        f"{moment(problem, limit)}"
                    )

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        return clock_budget(problem, moves).possible

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from lrpdsl.features.windows.milp import price_lateness

        if problem.windows == "soft":
            price_lateness(problem, model, block)

"""Hard and soft time windows."""

from typing import Any

from lrpdsl.backends.milp.variants.encoding.budgets import clock_budget
from lrpdsl.backends.milp.variants.encoding.moves import Mask, Moves
from lrpdsl.problem import (
    UNLIMITED,
    Field,
    Problem,
    Variant,
)


class Windows(Variant):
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

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        return clock_budget(problem, moves).possible

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from lrpdsl.backends.milp.variants.windows.milp import price_lateness

        if problem.windows == "soft":
            price_lateness(problem, model, block)

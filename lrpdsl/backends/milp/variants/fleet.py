"""Several vehicle types, in limited numbers."""

from typing import Any

from lrpdsl.backends.milp.variants.counting import (
    is_set,
)
from lrpdsl.problem import (
    UNLIMITED,
    Field,
    Problem,
    Variant,
)


class Fleet(Variant):
    """No type makes more routes than its count, in the whole network."""

    fields = [
        Field("vehicle", "count", int, UNLIMITED, meaning="the most routes of this type"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        @block.Constraint(model.vehicles)
        def vehicle_count(_: Any, vehicle: int) -> Any:
            most = min(float(problem.vehicles.count[vehicle]), len(problem.customers))
            return model.routes_by[vehicle] <= most

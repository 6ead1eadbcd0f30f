"""A first echelon, from plants to depots."""

from typing import Any

from lrpdsl.problem import (
    UNLIMITED,
    Field,
    Problem,
    Variant,
)


class Supply(Variant):
    """Each depot's load comes from plants, directly or on tours."""

    fields = [
        Field("plants", "capacity", float, UNLIMITED, meaning="the most that it ships"),
        Field("plants", "opening_cost", float, 0.0, meaning="paid if it ships anything"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.supply is not None

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from lrpdsl.backends.milp.variants.supply.milp import constrain

        constrain(problem, model, block)

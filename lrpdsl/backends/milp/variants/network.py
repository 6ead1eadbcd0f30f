"""Existing depots, and rules on which depots are open."""

from typing import Any

from lrpdsl.backends.milp.variants.counting import is_set
from lrpdsl.problem import (
    UNLIMITED,
    Field,
    Opening,
    Problem,
    Variant,
)


class Network(Variant):
    """What it costs to keep or close a depot, and the `open` and `close` statements."""

    fields = [
        Field("depots", "existing", bool, False, meaning="open today, so it pays no opening cost"),
        Field("depots", "operating_cost", float, 0.0, meaning="paid if open"),
        Field(
            "depots",
            "closing_cost",
            float,
            0.0,
            meaning="paid if existing and not open",
            minimum=-UNLIMITED,
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.opening != Opening() or is_set(problem, cls.fields)

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from pyomo.core import Constraint

        depots, opening, is_open = problem.depots, problem.opening, model.is_open

        @block.Constraint(model.depots)
        def forced(_: Any, depot: int) -> Any:
            if depot in opening.forced_open or depot in opening.forced_closed:
                return is_open[depot] == int(depot in opening.forced_open)
            return Constraint.Skip

        if opening.at_least:
            block.at_least = Constraint(expr=sum(is_open.values()) >= opening.at_least)
        if opening.at_most < UNLIMITED:
            block.at_most = Constraint(expr=sum(is_open.values()) <= opening.at_most)
        block.cost = sum(
            float(depots.operating_cost[depot]) * is_open[depot]
            + float(depots.closing_cost[depot] * depots.existing[depot]) * (1 - is_open[depot])
            for depot in model.depots
        )

"""Further kinds of load, such as weight beside pallets."""

from typing import Any

import numpy as np

from lrpdsl.backends.milp.variants.encoding.moves import Mask, Moves, fitting, grace
from lrpdsl.problem import (
    UNLIMITED,
    Problem,
    Variant,
)


class Measures(Variant):
    """Each trip fits its vehicle by every measure. The `measure` statement declares the fields."""

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(_limited(problem))

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        fits = [
            fitting(moves, problem.nodes[name], problem.fleet[f"max_{name}"])
            for name in problem.measures
        ]
        return np.asarray(np.all(fits, axis=0))

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from pyomo.core import Block

        from lrpdsl.backends.milp.variants.encoding.cargo import add_cargo

        block.measure = Block(_limited(problem))
        for name, measure in block.measure.items():
            amounts, limits = problem.nodes[name], problem.fleet[f"max_{name}"]
            add_cargo(model, measure, amounts, limits + grace(amounts, limits))


def _limited(problem: Problem) -> list[str]:
    customers, vehicles = problem.customers.columns, problem.vehicles.columns
    return [
        name
        for name in problem.measures
        if customers[name].any() and (vehicles[f"max_{name}"] < UNLIMITED).any()
    ]

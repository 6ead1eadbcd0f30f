"""A limit on the customers of a route."""

from typing import Any

import numpy as np

from lrpdsl.backends.milp.variants.counting import is_set
from lrpdsl.backends.milp.variants.encoding.budgets import Budget
from lrpdsl.problem import UNLIMITED, Field, Problem, Variant


class MaxStops(Variant):
    """A route serves no more customers than its vehicle may. Reloads do not count."""

    fields = [
        Field("vehicle", "max_stops", int, UNLIMITED, meaning="customers on a route", minimum=1)
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from lrpdsl.backends.milp.variants.encoding.tally import add_tally

        moves, is_customer = model.graph.moves, 1.0 * problem.nodes.is_customer
        limits = np.minimum(problem.vehicles.max_stops, len(problem.customers))[moves.vehicle]
        steps = is_customer[moves.end]
        add_tally(model, block, Budget(steps, is_customer[moves.origin], limits - steps))

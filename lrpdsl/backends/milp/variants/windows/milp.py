"""The price of lateness. The hard limits are the range of the model's own start times."""

from typing import Any

import numpy as np
from pyomo.core import Binary, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.variants.encoding.budgets import time_grace
from lrpdsl.backends.milp.variants.encoding.graph import index_set
from lrpdsl.problem import TOLERANCE, Problem


def price_lateness(problem: Problem, model: Any, block: Any) -> None:
    timing, graph, clock = problem.timing, model.graph, model.clock.budget
    due, forgiven = timing.due.tolist(), time_grace(problem, graph.moves)
    # How late a customer can be at most, given the move that leaves it, and is at least, given
    # the move that reaches it.
    most_late = np.maximum(clock.upper - timing.due[graph.moves.origin], 0.0)
    least_late = np.maximum(clock.lower + clock.steps - timing.due[graph.moves.end], 0.0)
    worst = {c: float(most_late[graph.leaving[c]].max(initial=0.0)) for c in model.customers}
    at_risk = [customer for customer in model.customers if worst[customer] > TOLERANCE]
    block.with_rate = index_set(c for c in at_risk if timing.late_cost[c])
    block.with_fee = index_set(c for c in at_risk if timing.late_fee[c])
    block.lateness = Var(block.with_rate, within=NonNegativeReals)
    block.is_late = Var(block.with_fee, within=Binary)
    surely_late = 1.0 * (least_late > TOLERANCE)

    @block.Constraint(block.with_rate)
    def measured(_: Any, customer: int) -> Any:
        return block.lateness[customer] >= model.starts[customer] - due[customer]

    @block.Constraint(block.with_rate)
    def measured_by_move(_: Any, customer: int) -> Any:
        return block.lateness[customer] >= graph.total(
            graph.entering[customer], least_late * surely_late
        )

    @block.Constraint(block.with_fee)
    def noticed(_: Any, customer: int) -> Any:
        allowed = due[customer] + forgiven + worst[customer] * block.is_late[customer]
        return model.starts[customer] <= allowed

    @block.Constraint(block.with_fee)
    def noticed_by_move(_: Any, customer: int) -> Any:
        return block.is_late[customer] >= graph.total(graph.entering[customer], surely_late)

    rates = quicksum(float(timing.late_cost[c]) * block.lateness[c] for c in block.with_rate)
    block.cost = rates + quicksum(
        float(timing.late_fee[c]) * block.is_late[c] for c in block.with_fee
    )

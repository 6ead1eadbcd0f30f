"""A quantity that grows along routes, as a flow: tighter than big-M rows, and needing none."""

from typing import Any

from pyomo.core import NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.variants.encoding.budgets import Budget
from lrpdsl.backends.milp.variants.encoding.graph import ARC, index_set


def add_tally(model: Any, block: Any, budget: Budget, *, waits: bool = False) -> None:
    """Give `block.at[customer]` the quantity there, and keep it within the budget.

    The move that leaves a customer carries it, as the budget's least plus an `extra`.
    With `waits` it may grow by more than the moves' steps.
    """
    graph, customers = model.graph, model.problem.customer_nodes
    room, on_arrival = budget.upper - budget.lower, budget.lower + budget.steps
    block.links = index_set((link for link in graph.between if link[0] in customers), ARC)
    block.extra = Var(block.links, within=NonNegativeReals)
    extra_from: dict[int, list[Any]] = {customer: [] for customer in customers}
    extra_to: dict[int, list[Any]] = {node: [] for node in range(customers.stop)}
    for (origin, end), extra in block.extra.items():
        extra_from[origin].append(extra)
        extra_to[end].append(extra)

    @block.Expression(model.customers)
    def at(_: Any, customer: int) -> Any:
        return graph.total(graph.leaving[customer], budget.lower) + quicksum(extra_from[customer])

    @block.Constraint(block.links)
    def within_budget(_: Any, origin: int, end: int) -> Any:
        return block.extra[origin, end] <= graph.total(graph.between[origin, end], room)

    @block.Constraint(model.customers)
    def grows(_: Any, customer: int) -> Any:
        arrival = graph.total(graph.entering[customer], on_arrival) + quicksum(extra_to[customer])
        return block.at[customer] >= arrival if waits else block.at[customer] == arrival

"""The formulation's loads, as a flow that each customer takes its order from."""

from collections import defaultdict
from typing import Any

from pyomo.core import Constraint, Expression, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.variants.counting import (
    depots_load_all,
    fewest,
    largest,
    required,
    total_demand,
)
from lrpdsl.backends.milp.variants.encoding.cargo import add_cargo
from lrpdsl.backends.milp.variants.encoding.graph import ARC, index_set
from lrpdsl.backends.milp.variants.encoding.moves import DIRECT, load_grace
from lrpdsl.problem import Problem

# An order below this share of the total is too light for the solver to tell from none.
WEIGHTLESS = 1e-5


def add_loads(problem: Problem, model: Any) -> None:
    graph, customers = model.graph, problem.customer_nodes
    laden = dict.fromkeys(
        (graph.keys[move][0], i, j)
        for (i, j), moves in graph.along.items()
        if (i if problem.reload.unloading else j) in customers
        for move in moves
    )
    model.laden_arcs = index_set(laden, ("vehicle", *ARC), "to a customer; in collection, from one")
    add_cargo(model, model, problem.nodes.demand, problem.vehicles.capacity + load_grace(problem))

    @model.Expression(model.arcs)
    def on_board(_: Any, i: int, j: int) -> Any:
        return sum(model.on_board_by[vehicle, i, j] for vehicle in model.vehicles)


def count_trips(problem: Problem, model: Any) -> None:
    graph, customers = model.graph, problem.customer_nodes
    new_trips = [
        move
        for move, (_, i, j, via) in enumerate(graph.keys)
        if j in customers and (via != DIRECT or i not in customers)
    ]
    trips = max(int(required(problem).any()), fewest(problem, largest(problem, "capacity")))
    model.enough_trips = Constraint(expr=graph.total(new_trips) >= trips)


def _ordered(model: Any, depot: int) -> Any:
    demand = model.problem.nodes.demand
    return sum(float(demand[c]) * model.serves[depot, c] for c in model.customers)


def count_orders(problem: Problem, model: Any) -> None:
    """Without facilities, a depot's load is the orders of its customers."""
    if depots_load_all(problem):
        model.throughput = Expression(model.depots, rule=_ordered)


def add_throughput(problem: Problem, model: Any) -> None:
    def loaded(_: Any, depot: int) -> Any:
        arcs = [(c, depot) if problem.reload.unloading else (depot, c) for c in model.customers]
        return quicksum(model.on_board[arc] for arc in arcs if arc in model.arcs)

    all_at_depots = depots_load_all(problem)
    model.throughput = Expression(model.depots, rule=_ordered if all_at_depots else loaded)

    @model.Constraint(model.depots)
    def loads_its_orders(_: Any, depot: int) -> Any:
        surplus = model.throughput[depot] - (loaded if all_at_depots else _ordered)(model, depot)
        return surplus == 0 if all_at_depots else surplus <= 0


def forbid_loops(problem: Problem, model: Any) -> None:
    """Loads forbid a loop without a depot, unless it reloads or its orders weigh nothing.

    So a second flow counts the customers still ahead, among those that could form one.
    """
    light = problem.nodes.demand <= WEIGHTLESS * max(1.0, total_demand(problem))
    loose = {c for c in model.customers if light[c] or len(model.reload_arcs)}
    if len(loose) < 2:
        return
    graph = model.graph
    model.loose_links = index_set((link for link in graph.between if link[1] in loose), ARC)
    model.ahead = Var(model.loose_links, within=NonNegativeReals, doc="customers after this one")
    brought, taken_on = defaultdict(list), defaultdict(list)
    for (i, j), ahead in model.ahead.items():
        brought[j].append(ahead)
        taken_on[i].append(ahead + graph.total(graph.between[i, j]))

    @model.Constraint(model.loose_links)
    def ahead_on_route(_: Any, i: int, j: int) -> Any:
        return model.ahead[i, j] <= (len(loose) - 1 - (i in loose)) * graph.total(
            graph.between[i, j]
        )

    @model.Constraint(model.customers)
    def counts_down(_: Any, customer: int) -> Any:
        if customer not in loose or not brought[customer]:
            return Constraint.Skip
        return quicksum(brought[customer]) == quicksum(taken_on[customer])

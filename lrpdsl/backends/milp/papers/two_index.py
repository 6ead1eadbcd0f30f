"""Arcs with no vehicle on them, and a load at each customer."""

from typing import Any

from pyomo.core import Constraint, Var

from lrpdsl.backends.milp.variants.counting import largest, total_demand
from lrpdsl.backends.milp.variants.encoding.graph import NEGLIGIBLE
from lrpdsl.backends.milp.variants.encoding.moves import DIRECT, load_grace
from lrpdsl.problem import Problem


def share_depots(problem: Problem, model: Any) -> None:
    serves = model.serves

    @model.Constraint(model.depots, model.pairs)
    def depot_passed_on(_: Any, depot: int, i: int, j: int) -> Any:
        return model.follows[i, j] + serves[depot, i] - serves[depot, j] <= 1

    @model.Constraint(model.depots, model.pairs)
    def depot_passed_back(_: Any, depot: int, i: int, j: int) -> Any:
        return model.follows[i, j] + serves[depot, j] - serves[depot, i] <= 1


def _capacity(problem: Problem) -> float:
    return min(largest(problem, "capacity") + load_grace(problem), total_demand(problem))


def lift_loads(problem: Problem, model: Any) -> None:
    """Miller-Tucker-Zemlin rows on what a trip has delivered, lifted by the reverse arc."""
    demand, capacity = problem.nodes.demand.tolist(), _capacity(problem)
    model.delivered = delivered = Var(
        model.customers, bounds=lambda _, c: (min(demand[c], capacity), capacity)
    )

    @model.Constraint(model.customer_arcs)
    def load_grows(_: Any, i: int, j: int) -> Any:
        room = capacity - demand[i] - demand[j]
        reverse = room * model.travels[j, i] if (j, i) in model.arcs and room > NEGLIGIBLE else 0
        return (
            delivered[i] - delivered[j] + capacity * model.travels[i, j] + reverse
            <= capacity - demand[j]
        )


def start_trips_empty(problem: Problem, model: Any) -> None:
    graph, demand, capacity = model.graph, problem.nodes.demand.tolist(), _capacity(problem)

    @model.Constraint(model.customers)
    def first_of_trip(_: Any, customer: int) -> Any:
        keys = ((move, graph.keys[move]) for move in graph.entering[customer])
        fresh = [move for move, (_, i, _, via) in keys if via != DIRECT or i in model.depots]
        if (room := capacity - demand[customer]) <= NEGLIGIBLE:
            return Constraint.Skip
        return model.delivered[customer] <= capacity - room * graph.total(fresh)

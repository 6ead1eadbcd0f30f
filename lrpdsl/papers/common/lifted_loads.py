"""Arcs with no vehicle on them, and a load at each customer."""

from typing import Any

from pyomo.core import Var

from lrpdsl.backends.milp.encoding import loads, routes
from lrpdsl.backends.milp.encoding.graph import NEGLIGIBLE, Graph


def share_depots(graph: Graph, milp: Any) -> None:
    serves = milp.serves

    @milp.Constraint(milp.depots, milp.pairs)
    def depot_passed_on(_: Any, depot: int, i: int, j: int) -> Any:
        return milp.follows[i, j] + serves[depot, i] - serves[depot, j] <= 1

    @milp.Constraint(milp.depots, milp.pairs)
    def depot_passed_back(_: Any, depot: int, i: int, j: int) -> Any:
        return milp.follows[i, j] + serves[depot, j] - serves[depot, i] <= 1


def trip_capacity(graph: Graph) -> float:
    return min(graph.facts.largest_vehicle + graph.load_grace, graph.total_demand)


def lift_loads(graph: Graph, milp: Any) -> None:
    """Miller-Tucker-Zemlin rows on what a trip has delivered, lifted by the reverse arc."""
    demand, capacity = graph.demand.tolist(), trip_capacity(graph)
    milp.delivered = delivered = Var(
        milp.customers, bounds=lambda _, c: (min(demand[c], capacity), capacity)
    )

    @milp.Constraint(milp.customer_arcs)
    def load_grows(_: Any, i: int, j: int) -> Any:
        room = capacity - demand[i] - demand[j]
        reverse = room * milp.travels[j, i] if (j, i) in milp.arcs and room > NEGLIGIBLE else 0
        return (
            delivered[i] - delivered[j] + capacity * milp.travels[i, j] + reverse
            <= capacity - demand[j]
        )


STEPS = (
    routes.visit_once,
    routes.assign_depots,
    loads.count_orders,
    routes.conserve_vehicles,
    routes.meet_own_depot,
    share_depots,
    lift_loads,
    loads.count_trips,
    loads.forbid_loops,
)

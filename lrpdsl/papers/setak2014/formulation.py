"""Lifted loads at the customers, which start again after a facility."""

from typing import Any

from pyomo.core import Constraint

from lrpdsl.backends.milp.encoding.graph import NEGLIGIBLE, Graph
from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.papers.common import lifted_loads
from lrpdsl.papers.common.lifted_loads import trip_capacity


def start_trips_empty(graph: Graph, milp: Any) -> None:
    demand, capacity = graph.demand.tolist(), trip_capacity(graph)

    @milp.Constraint(milp.customers)
    def first_of_trip(_: Any, customer: int) -> Any:
        keys = ((move, graph.keys[move]) for move in graph.entering[customer])
        fresh = [move for move, (_, i, _, via) in keys if via != NOWHERE or i in milp.depots]
        if (room := capacity - demand[customer]) <= NEGLIGIBLE:
            return Constraint.Skip
        return milp.delivered[customer] <= capacity - room * graph.total(fresh)


STEPS = (*lifted_loads.STEPS, start_trips_empty)

"""Arcs for each single vehicle, with ranks against loops."""

from typing import Any

from pyomo.core import Constraint, Var

from lrpdsl.backends.milp.encoding.graph import Graph
from lrpdsl.papers.common import vehicle_arcs


def rank_customers(graph: Graph, milp: Any) -> None:
    """Miller-Tucker-Zemlin rows, with a rank for each customer on each vehicle."""
    count = len(milp.customers)
    milp.rank = rank = Var(milp.routes, milp.customers, bounds=(0, count - 1))

    @milp.Constraint(milp.route_arcs)
    def rank_grows(_: Any, route: int, i: int, j: int) -> Any:
        if (i, j) not in milp.pairs:
            return Constraint.Skip
        return rank[route, i] - rank[route, j] + count * milp.drives[route, i, j] <= count - 1


STEPS = (*vehicle_arcs.STEPS, vehicle_arcs.add_routes, rank_customers)

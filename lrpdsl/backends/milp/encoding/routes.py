"""Rows that chain the moves into routes, each from one open depot and back."""

import math
from typing import Any

from pyomo.core import Constraint, Var, quicksum

from lrpdsl.backends.milp.encoding.graph import Graph

# Up to this many rows, neighbours share each depot's variable. Beyond it, a depot's number.
MOST_LINKING_ROWS = 15_000


def _is_required(graph: Graph, customer: int) -> bool:
    return bool(graph.model.places.skip_cost[customer] == math.inf)


def visit_once(graph: Graph, milp: Any) -> None:
    @milp.Constraint(milp.customers)
    def visited_once(_: Any, customer: int) -> Any:
        visits = milp.is_served[customer]
        return visits == 1 if _is_required(graph, customer) else visits <= 1


def conserve_vehicles(graph: Graph, milp: Any) -> None:
    @milp.Constraint(milp.vehicles, milp.customers)
    def same_vehicle(_: Any, vehicle: int, customer: int) -> Any:
        leaving = graph.by(vehicle, graph.leaving[customer])
        return graph.total(leaving) == milp.carries[vehicle, customer]

    @milp.Constraint(milp.vehicles, milp.customers)
    def sent_if_carrying(_: Any, vehicle: int, customer: int) -> Any:
        return milp.carries[vehicle, customer] <= milp.routes_by[vehicle]

    @milp.Constraint(milp.vehicles, milp.depots)
    def comes_back(_: Any, vehicle: int, depot: int) -> Any:
        out, back = (graph.by(vehicle, way[depot]) for way in (graph.leaving, graph.entering))
        return graph.total(out) == graph.total(back)


def assign_depots(graph: Graph, milp: Any) -> None:
    @milp.Constraint(milp.customers)
    def one_depot(_: Any, customer: int) -> Any:
        served = 1 if _is_required(graph, customer) else milp.is_served[customer]
        return quicksum(milp.serves[depot, customer] for depot in milp.depots) == served

    @milp.Constraint(milp.depots, milp.customers)
    def open_if_serving(_: Any, depot: int, customer: int) -> Any:
        return milp.serves[depot, customer] <= milp.is_open[depot]


def meet_own_depot(graph: Graph, milp: Any) -> None:
    """Where it may reload at any depot, that one need only be open."""
    any_depot = graph.model.reload.any_depot

    def as_own(depot: int, moves: list[int]) -> Any:
        moves = graph.meeting(depot, moves)
        return graph.total(m for m in moves if not (any_depot and graph.places[m][2] == depot))

    @milp.Constraint(milp.depots, milp.customers)
    def from_own_depot(_: Any, depot: int, customer: int) -> Any:
        return as_own(depot, graph.entering[customer]) <= milp.serves[depot, customer]

    @milp.Constraint(milp.depots, milp.customers)
    def to_own_depot(_: Any, depot: int, customer: int) -> Any:
        return as_own(depot, graph.leaving[customer]) <= milp.serves[depot, customer]

    if not any_depot:
        return

    @milp.Constraint(milp.depots, milp.customers)
    def from_open_depot(_: Any, depot: int, customer: int) -> Any:
        return graph.total(graph.meeting(depot, graph.entering[customer])) <= milp.is_open[depot]

    @milp.Constraint(milp.depots, milp.customers)
    def to_open_depot(_: Any, depot: int, customer: int) -> Any:
        return graph.total(graph.meeting(depot, graph.leaving[customer])) <= milp.is_open[depot]


def forbid_shuttles(graph: Graph, milp: Any) -> None:
    @milp.Constraint(milp.pairs)
    def no_shuttle(_: Any, i: int, j: int) -> Any:
        if i > j or (j, i) not in milp.pairs:
            return Constraint.Skip
        return milp.follows[i, j] + milp.follows[j, i] <= 1


def link_neighbours(graph: Graph, milp: Any) -> None:
    """Consecutive customers have one depot, so a route ends where it began.

    A depot's number could only rise along a route. But as many routes come back to each depot
    as leave it, so none ends at a higher number than it began.
    """
    depots = len(milp.depots)

    def apart(i: int, j: int) -> Any:
        return 1 - graph.total([*graph.between[i, j], *graph.between.get((j, i), ())])

    @milp.Constraint(milp.depots, milp.customers)
    def sends_if_serving(_: Any, depot: int, customer: int) -> Any:
        return milp.serves[depot, customer] <= milp.routes_from[depot]

    if depots == 1:
        forbid_shuttles(graph, milp)
    elif len(milp.pairs) * depots <= MOST_LINKING_ROWS:

        @milp.Constraint(milp.depots, milp.pairs)
        def same_depot(_: Any, depot: int, i: int, j: int) -> Any:
            return milp.serves[depot, i] - milp.serves[depot, j] <= apart(i, j)

    else:
        milp.depot_number = number = Var(milp.customers, bounds=(0, depots - 1))

        @milp.Constraint(milp.customers)
        def numbered(_: Any, customer: int) -> Any:
            return number[customer] == quicksum(d * milp.serves[d, customer] for d in milp.depots)

        @milp.Constraint(milp.pairs)
        def same_number(_: Any, i: int, j: int) -> Any:
            return number[i] - number[j] <= (depots - 1) * apart(i, j)

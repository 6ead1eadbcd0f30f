"""Arcs for each single vehicle: three indices, or four where a vehicle belongs to a depot."""

from collections import defaultdict
from typing import Any

from pyomo.core import Binary, Constraint, Var, quicksum

from lrpdsl.backends.milp.variants.counting import total_demand
from lrpdsl.backends.milp.variants.encoding.graph import ARC, index_set
from lrpdsl.backends.milp.variants.encoding.moves import DIRECT, load_grace
from lrpdsl.problem import Problem


def add_routes(problem: Problem, model: Any) -> None:
    fleet, customers = model.formulation.fleet(problem), problem.customer_nodes

    def may_visit(route: int, node: int) -> bool:
        # Like vehicles are in the order of their first customers, so the n-th skips n of them.
        _, depot, number = fleet[route]
        return bool(
            node >= customers.start + number if node in customers else depot in (None, node)
        )

    model.routes = index_set(range(len(fleet)), ("",))
    model.route_arcs = index_set(
        (
            (route, i, j)
            for route in model.routes
            for vehicle, i, j, _ in model.graph.keys
            if vehicle == fleet[route][0] and may_visit(route, i) and may_visit(route, j)
        ),
        ("", *ARC),
    )
    model.drives = Var(model.route_arcs, within=Binary, doc="whether this vehicle takes the arc")
    out_of, into, sharing = defaultdict(list), defaultdict(list), defaultdict(list)
    for (route, i, j), drives in model.drives.items():
        out_of[route, i].append(drives)
        into[route, j].append(drives)
        sharing[fleet[route][0], i, j, DIRECT].append(drives)
    model.stations = index_set(dict.fromkeys([*out_of, *into]), ("", "node"))
    demand, most = problem.nodes.demand.tolist(), total_demand(problem)
    capacities = (problem.vehicles.capacity + load_grace(problem)).tolist()

    @model.Constraint(model.moves)
    def by_some_vehicle(_: Any, vehicle: int, i: int, j: int, via: int) -> Any:
        return model.takes[vehicle, i, j, via] == quicksum(sharing[vehicle, i, j, via])

    @model.Constraint(model.stations)
    def goes_on(_: Any, route: int, node: int) -> Any:
        return quicksum(into[route, node]) == quicksum(out_of[route, node])

    @model.Expression(model.routes)
    def is_used(_: Any, route: int) -> Any:
        return quicksum(drives for depot in model.depots for drives in out_of[route, depot])

    @model.Constraint(model.routes)
    def leaves_once(_: Any, route: int) -> Any:
        return model.is_used[route] <= 1

    @model.Constraint(model.routes)
    def fits_vehicle(_: Any, route: int) -> Any:
        orders = [demand[c] * drives for c in customers if demand[c] for drives in into[route, c]]
        return sum(orders) <= min(capacities[fleet[route][0]], most) * model.is_used[route]

    @model.Constraint(model.routes, model.depots, model.customers)
    def assigned_by_route(_: Any, route: int, depot: int, customer: int) -> Any:
        if not (out_of[route, depot] and into[route, customer]):
            return Constraint.Skip
        both = quicksum([*out_of[route, depot], *into[route, customer]])
        return both - model.serves[depot, customer] <= 1


def rank_customers(problem: Problem, model: Any) -> None:
    """Miller-Tucker-Zemlin rows, with a rank for each customer on each vehicle."""
    count = len(problem.customers)
    model.rank = rank = Var(model.routes, model.customers, bounds=(0, count - 1))

    @model.Constraint(model.route_arcs)
    def rank_grows(_: Any, route: int, i: int, j: int) -> Any:
        if (i, j) not in model.pairs:
            return Constraint.Skip
        return rank[route, i] - rank[route, j] + count * model.drives[route, i, j] <= count - 1

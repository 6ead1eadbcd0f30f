"""Arcs for each single vehicle: three indices, or four where a vehicle belongs to a depot."""

from collections import defaultdict
from typing import Any

from pyomo.core import Binary, Constraint, Var, quicksum

from lrpdsl.backends.milp.encoding import loads, routes
from lrpdsl.backends.milp.encoding.graph import ARC, Graph, index_set
from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.papers.common.single_vehicles import single_vehicles

# What goes with `add_routes`.
STEPS = (
    routes.visit_once,
    routes.assign_depots,
    loads.count_orders,
    loads.count_trips,
    routes.forbid_shuttles,
)


def add_routes(graph: Graph, milp: Any, *, by_depot: bool = False) -> None:
    fleet, customers = single_vehicles(graph.model, by_depot=by_depot), graph.model.customers

    def may_visit(route: int, node: int) -> bool:
        # Like vehicles are in the order of their first customers, so the n-th skips n of them.
        _, depot, number = fleet[route]
        return bool(
            node >= customers.start + number if node in customers else depot in (None, node)
        )

    milp.routes = index_set(range(len(fleet)), ("",))
    milp.route_arcs = index_set(
        (
            (route, i, j)
            for route in milp.routes
            for vehicle, i, j, _ in milp.moves
            if vehicle == fleet[route][0] and may_visit(route, i) and may_visit(route, j)
        ),
        ("", *ARC),
    )
    milp.drives = Var(milp.route_arcs, within=Binary, doc="whether this vehicle takes the arc")
    out_of, into, sharing = defaultdict(list), defaultdict(list), defaultdict(list)
    for (route, i, j), drives in milp.drives.items():
        out_of[route, i].append(drives)
        into[route, j].append(drives)
        sharing[fleet[route][0], i, j, NOWHERE].append(drives)
    milp.route_places = index_set(dict.fromkeys([*out_of, *into]), ("", "node"))
    demand, most = graph.demand.tolist(), graph.total_demand
    capacities = (graph.model.loads[0].limit + graph.load_grace).tolist()

    @milp.Constraint(milp.moves)
    def by_some_vehicle(_: Any, vehicle: int, i: int, j: int, via: int) -> Any:
        return milp.takes[vehicle, i, j, via] == quicksum(sharing[vehicle, i, j, via])

    @milp.Constraint(milp.route_places)
    def goes_on(_: Any, route: int, node: int) -> Any:
        return quicksum(into[route, node]) == quicksum(out_of[route, node])

    @milp.Expression(milp.routes)
    def is_used(_: Any, route: int) -> Any:
        return quicksum(drives for depot in milp.depots for drives in out_of[route, depot])

    @milp.Constraint(milp.routes)
    def leaves_once(_: Any, route: int) -> Any:
        return milp.is_used[route] <= 1

    @milp.Constraint(milp.routes)
    def fits_vehicle(_: Any, route: int) -> Any:
        orders = [demand[c] * drives for c in customers if demand[c] for drives in into[route, c]]
        return sum(orders) <= min(capacities[fleet[route][0]], most) * milp.is_used[route]

    @milp.Constraint(milp.routes, milp.depots, milp.customers)
    def assigned_by_route(_: Any, route: int, depot: int, customer: int) -> Any:
        if not (out_of[route, depot] and into[route, customer]):
            return Constraint.Skip
        both = quicksum([*out_of[route, depot], *into[route, customer]])
        return both - milp.serves[depot, customer] <= 1

"""What vehicles carry and depots load."""

from collections import defaultdict
from typing import Any

import numpy as np
from pyomo.core import Block, Constraint, Expression, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.encoding.cargo import Laden, add_cargo
from lrpdsl.backends.milp.encoding.graph import ARC, Graph, Key, arcs_of, index_set
from lrpdsl.backends.milp.moves.effects import grace
from lrpdsl.backends.milp.moves.listing import NOWHERE

# An order below this share of the total is too light for the solver to tell from none.
WEIGHTLESS = 1e-5


def _add_pickups(graph: Graph, milp: Any, delivered: dict[Key, Laden]) -> dict[Key, Laden]:
    """A second cargo. Only between two customers of a trip are both on board."""
    first = graph.model.loads[0]
    if first.pickups is None:
        return {}
    milp.pickups = block = Block()
    limits = first.limit + graph.load_grace
    collected = add_cargo(graph, block, first.pickups, limits, collects=True)
    in_all = graph.total_demand + graph.reached(first.pickups).sum()
    mixed = (way for way in collected if way in delivered and limits[way[0]] < in_all)
    block.mixed_ways = index_set(mixed, block.laden_ways.kinds)

    @block.Constraint(block.mixed_ways)
    def fits_together(_: Any, *way: int) -> Any:
        room = float(limits[way[0]]) * graph.total(collected[way].moves)
        return delivered[way].load + collected[way].load <= room

    return collected


def add_loads(graph: Graph, milp: Any) -> None:
    model, first, unloading = graph.model, graph.model.loads[0], graph.model.reload.unloading
    on_arcs, at_places = defaultdict[Key, list[Any]](list), defaultdict(list)
    orders = add_cargo(
        graph, milp, first.amounts, first.limit + graph.load_grace, collects=unloading
    )
    for (_, origin, end, _), laden in orders.items():
        at_places[end if unloading else origin].append(laden.load)
    for cargo in orders, _add_pickups(graph, milp, orders):
        for (vehicle, origin, end, station), laden in cargo.items():
            is_driven = model.vehicles.returns[vehicle] or not graph.moves.homeward[laden.moves[0]]
            for arc in arcs_of((origin, station, end)) if is_driven else ():
                on_arcs[vehicle, *arc].append(laden.load)

    @milp.Expression(milp.vehicles, milp.arcs)
    def on_board_by(_: Any, *key: int) -> Any:
        return model.frame.load * sum(on_arcs.get(key, ()))

    @milp.Expression(milp.arcs)
    def on_board(_: Any, i: int, j: int) -> Any:
        return sum(milp.on_board_by[vehicle, i, j] for vehicle in milp.vehicles)

    all_at_depots = graph.facts.depots_load_all
    loaded = {depot: sum(at_places[depot], graph.total(())) for depot in milp.depots}
    if not graph.loads_own_orders:
        _add_throughput(graph, milp, loaded)
        return
    ordered = _ordered(graph, milp)
    _add_throughput(graph, milp, ordered if all_at_depots else loaded)

    @milp.Constraint(milp.depots)
    def loads_its_orders(_: Any, depot: int) -> Any:
        surplus = loaded[depot] - ordered[depot]
        return surplus == 0 if all_at_depots else surplus <= 0


def add_further_loads(graph: Graph, milp: Any, block: Any) -> None:
    block.load = Block([load.name for load in graph.model.loads[1:]])
    for load in graph.model.loads[1:]:
        limits, collects = (
            load.limit + grace(load.amounts, load.limit),
            graph.model.reload.unloading,
        )
        add_cargo(graph, block.load[load.name], load.amounts, limits, collects=collects)


def count_orders(graph: Graph, milp: Any) -> None:
    """Without facilities, a depot's load is the orders of its customers."""
    if graph.facts.depots_load_all:
        _add_throughput(graph, milp, _ordered(graph, milp))


def _ordered(graph: Graph, milp: Any) -> dict[int, Any]:
    demand = graph.demand.tolist()
    return {d: sum(demand[c] * milp.serves[d, c] for c in milp.customers) for d in milp.depots}


def _add_throughput(graph: Graph, milp: Any, loads: dict[int, Any]) -> None:
    milp.depot_load = Expression(milp.depots, rule=lambda _, depot: loads[depot])
    unit = graph.model.frame.load
    milp.throughput = Expression(milp.depots, rule=lambda _, depot: unit * loads[depot])


def count_trips(graph: Graph, milp: Any) -> None:
    moves, facts = graph.moves, graph.facts
    new_trips = np.flatnonzero(~moves.homeward & (moves.departs | (moves.via != NOWHERE)))
    trips = max(int(facts.required.any()), facts.fewest(facts.largest_vehicle))
    milp.enough_trips = Constraint(expr=graph.total(new_trips.tolist()) >= trips)


def forbid_loops(graph: Graph, milp: Any) -> None:
    """Loads forbid a loop without a depot, unless it reloads or its orders weigh nothing.

    So a second flow counts the customers still ahead, among those that could form one.
    """
    light = graph.least_demand <= WEIGHTLESS * max(1.0, graph.total_demand)
    loose = {c for c in milp.customers if light[c] or len(milp.reload_arcs)}
    if len(loose) < 2:
        return
    milp.loose_links = index_set((link for link in graph.between if link[1] in loose), ARC)
    milp.ahead = Var(milp.loose_links, within=NonNegativeReals, doc="customers after this one")
    brought, taken_on = defaultdict(list), defaultdict(list)
    for (i, j), ahead in milp.ahead.items():
        brought[j].append(ahead)
        taken_on[i].append(ahead + graph.total(graph.between[i, j]))

    @milp.Constraint(milp.loose_links)
    def ahead_on_route(_: Any, i: int, j: int) -> Any:
        return milp.ahead[i, j] <= (len(loose) - 1 - (i in loose)) * graph.total(
            graph.between[i, j]
        )

    @milp.Constraint(milp.customers)
    def counts_down(_: Any, customer: int) -> Any:
        if customer not in loose or not brought[customer]:
            return Constraint.Skip
        return quicksum(brought[customer]) == quicksum(taken_on[customer])

"""Loads, as flows that each customer takes its order from or, in collection, adds it to."""

from collections import defaultdict
from typing import Any

import numpy as np
from pyomo.core import Block, Constraint, Expression, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.encoding.graph import ARC, NEGLIGIBLE, Graph, Key, arcs_of, index_set
from lrpdsl.backends.milp.moves.effects import grace
from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.ir import Load

# An order below this share of the total is too light for the solver to tell from none.
WEIGHTLESS = 1e-5


def _laden_ways(graph: Graph) -> dict[Key, list[int]]:
    """Moves by their laden part: the vehicle, its two ends, and any station between them."""
    ways, customers = defaultdict[Key, list[int]](list), graph.model.customers
    for move, (origin, before, via, after, end) in enumerate(graph.places):
        if via == NOWHERE:
            way = origin, end, before
        else:
            way = (origin, via, before) if graph.model.reload.unloading else (via, end, after)
        if (origin if graph.model.reload.unloading else end) in customers:
            ways[graph.keys[move][0], *way].append(move)
    return ways


def _add_cargo(graph: Graph, block: Any, load: Load, forgiven: float) -> dict[Key, Any]:
    """The exact load on each laden way: the order that it serves, plus `load_beyond`."""
    ways, by_node = _laden_ways(graph), graph.amounts(load)
    amounts, capacity = by_node.tolist(), np.minimum(load.limit + forgiven, by_node.sum()).tolist()
    graph.widest = max(graph.widest, *amounts)
    # Collection is delivery driven backwards.
    order = -1 if graph.model.reload.unloading else 1
    block.laden_ways = index_set(ways, ("vehicle", *ARC, "node"))
    block.load_beyond = beyond = Var(block.laden_ways, within=NonNegativeReals)
    on_board, brought, taken_on = {}, defaultdict(list), defaultdict(list)
    for way, moves in ways.items():
        other, served = way[1:3][::order]
        on_board[way] = beyond[way] + amounts[served] * graph.total(moves)
        brought[way[0], served].append(beyond[way])
        taken_on[way[0], other].append(on_board[way])

    @block.Constraint(block.laden_ways)
    def fits_vehicle(_: Any, *way: int) -> Any:
        room = capacity[way[0]] - amounts[way[1]] - amounts[way[2]]
        return beyond[way] <= (room if room > NEGLIGIBLE else 0.0) * graph.total(ways[way])

    @block.Constraint(block.model().vehicles, block.model().customers)
    def delivers(_: Any, vehicle: int, customer: int) -> Any:
        if not (brought[vehicle, customer] or taken_on[vehicle, customer]):
            return Constraint.Skip
        return quicksum(brought[vehicle, customer]) == quicksum(taken_on[vehicle, customer])

    return on_board


def add_loads(graph: Graph, milp: Any) -> None:
    model = graph.model
    on_arcs, at_places = defaultdict[Key, list[Any]](list), defaultdict(list)
    for way, load in _add_cargo(graph, milp, model.loads[0], graph.load_grace).items():
        vehicle, origin, end, station = way
        at_places[end if model.reload.unloading else origin].append(load)
        for arc in arcs_of((origin, station, end)):
            on_arcs[vehicle, *arc].append(load)

    @milp.Expression(milp.vehicles, milp.arcs)
    def on_board_by(_: Any, *key: int) -> Any:
        return model.frame.load * sum(on_arcs.get(key, ()))

    @milp.Expression(milp.arcs)
    def on_board(_: Any, i: int, j: int) -> Any:
        return sum(milp.on_board_by[vehicle, i, j] for vehicle in milp.vehicles)

    all_at_depots = graph.facts.depots_load_all
    loaded = {depot: sum(at_places[depot], graph.total(())) for depot in milp.depots}
    ordered = _ordered(graph, milp)
    _add_throughput(graph, milp, ordered if all_at_depots else loaded)

    @milp.Constraint(milp.depots)
    def loads_its_orders(_: Any, depot: int) -> Any:
        surplus = loaded[depot] - ordered[depot]
        return surplus == 0 if all_at_depots else surplus <= 0


def add_further_loads(graph: Graph, milp: Any, block: Any) -> None:
    block.load = Block([load.name for load in graph.model.loads[1:]])
    for load in graph.model.loads[1:]:
        _add_cargo(graph, block.load[load.name], load, grace(load.amounts, load.limit))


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
    light = graph.demand <= WEIGHTLESS * max(1.0, graph.total_demand)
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

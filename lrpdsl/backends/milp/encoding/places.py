"""What places cost and allow: depots, the stops on the way, and customers that are left out."""

import math
from typing import Any

import numpy as np
from pyomo.core import Binary, Constraint, Var

from lrpdsl.backends.milp.encoding.graph import Graph, index_set, weighted
from lrpdsl.ir import Horizon, Sites


def price_moves(graph: Graph, milp: Any, block: Any) -> Any:
    moves = graph.moves
    fixed = graph.model.vehicles.fixed_cost[moves.vehicle] * moves.departs
    return graph.total(graph.everything, moves.cost + fixed)


def open_depots(graph: Graph, milp: Any, block: Any) -> Any:
    sites, (fewest, most) = graph.model.sites, graph.model.open_range

    @block.Constraint(milp.depots)
    def forced(_: Any, depot: int) -> Any:
        if sites.may_open[depot] and not sites.must_open[depot]:
            return Constraint.Skip
        return milp.is_open[depot] == int(sites.must_open[depot])

    if fewest:
        block.at_least = Constraint(expr=sum(milp.is_open.values()) >= fewest)
    if most < len(milp.depots):
        block.at_most = Constraint(expr=sum(milp.is_open.values()) <= most)
    return price_sites(sites, milp.is_open)


def price_sites(sites: Sites | Horizon, is_open: Any) -> Any:
    # What is never paid is left out, so that it cannot drown the other costs.
    opened, closed = sites.open_cost * sites.may_open, sites.closed_cost * ~sites.must_open
    return weighted(opened - closed, is_open) + float(closed.sum())


def limit_depots(graph: Graph, milp: Any, block: Any) -> Any:
    sites, facts, demand = graph.model.sites, graph.facts, graph.total_demand

    @block.Constraint(milp.depots)
    def capacity(_: Any, depot: int) -> Any:
        most = float(sites.capacity[depot]) + graph.load_grace
        if most >= demand:
            return Constraint.Skip
        return milp.depot_load[depot] <= most * milp.is_open[depot]

    @block.Constraint(milp.depots)
    def least_load(_: Any, depot: int) -> Any:
        least = min(float(sites.least_load[depot]) - graph.load_grace, 2 * demand + 1)
        if least <= 0:
            return Constraint.Skip
        return milp.depot_load[depot] >= least * milp.is_open[depot]

    @block.Constraint(milp.depots)
    def most_routes(_: Any, depot: int) -> Any:
        if (most := float(sites.most_routes[depot])) >= len(milp.customers):
            return Constraint.Skip
        return milp.routes_from[depot] <= most * milp.is_open[depot]

    room = np.cumsum(np.sort(facts.most_depot_loads)[::-1]).tolist()
    too_few = sum(facts.exceeds(facts.required_demand, each) for each in room)
    if too_few and facts.depots_load_all:
        block.enough_depots = Constraint(expr=sum(milp.is_open.values()) >= too_few + 1)
    handling = weighted(sites.unit_cost, milp.depot_load) if sites.unit_cost.any() else 0
    handling += weighted(np.outer(sites.unit_cost, graph.selection.left_off), milp.serves)
    return handling + weighted(sites.route_cost, milp.routes_from)


def bar_depots(graph: Graph, milp: Any, block: Any) -> None:
    for row, depot in np.argwhere(~graph.model.filter.depots).tolist():
        milp.serves[depot, graph.model.customers[row]].setub(0)


def open_stops(places: range, graph: Graph, milp: Any, block: Any) -> Any:
    """Facilities or stations. Their visits are part of the moves, which leaves their opening."""
    costs = graph.model.places.opening_cost
    block.places = index_set(place for place in places if costs[place])
    block.is_used = Var(block.places, within=Binary, doc="whether any route visits")

    @block.Constraint(block.places, milp.customers)
    def used_after(_: Any, place: int, customer: int) -> Any:
        return graph.total(graph.meeting(place, graph.leaving[customer])) <= block.is_used[place]

    @block.Constraint(block.places, milp.customers)
    def used_before(_: Any, place: int, customer: int) -> Any:
        return graph.total(graph.meeting(place, graph.entering[customer])) <= block.is_used[place]

    return graph.price_places(block.is_used)


def price_skips(graph: Graph, milp: Any, block: Any) -> Any:
    costs = graph.model.places.skip_cost.tolist()
    return sum(costs[c] * (1 - milp.is_served[c]) for c in milp.customers if costs[c] < math.inf)

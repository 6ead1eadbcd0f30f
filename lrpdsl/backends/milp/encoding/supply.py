"""The first echelon: a transport problem, or tours that carry a flow."""

import math
from itertools import product
from typing import Any

import numpy as np
from pyomo.core import Binary, Constraint, Expression, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.encoding.graph import ARC, Graph, index_set, weighted
from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.ir import Model
from lrpdsl.problem import TOLERANCE, DirectSupply, RoutedSupply


def add_supply(graph: Graph, milp: Any, block: Any) -> Any:
    supply, places = graph.model.supply, graph.model.places
    block.is_used = Var(milp.plants, within=Binary, doc="whether the plant ships anything")
    if isinstance(supply, DirectSupply):
        transport = _ship(graph, supply, milp, block)
    else:
        assert isinstance(supply, RoutedSupply)
        transport = _tour(graph, supply, milp, block)

    @block.Constraint(milp.plants)
    def plant_capacity(_: Any, plant: int) -> Any:
        capacity = min(float(places.stock[plant]) + graph.load_grace, graph.total_demand)
        return block.output[plant] <= capacity * block.is_used[plant]

    return weighted(places.opening_cost, block.is_used) + transport


def _ship(graph: Graph, supply: DirectSupply, milp: Any, block: Any) -> Any:
    # What is collected goes from the depot to the plant.
    order = -1 if graph.model.reload.unloading else 1
    lanes = product(milp.plants, milp.depots)
    distance = {lane: float(supply.travel.distances(*lane[::order])) for lane in lanes}
    most = np.minimum(
        graph.facts.most_depot_loads + 2 * TOLERANCE * len(milp.customers), graph.total_demand
    )
    block.lanes = index_set((lane for lane in distance if distance[lane] < math.inf), ARC)
    block.ships = ships = Var(block.lanes, within=NonNegativeReals)

    @block.Expression(milp.plants)
    def output(_: Any, plant: int) -> Any:
        return quicksum(ships[plant, depot] for depot in milp.depots if (plant, depot) in ships)

    @block.Constraint(milp.depots)
    def supplied(_: Any, depot: int) -> Any:
        received = quicksum(ships[plant, depot] for plant in milp.plants if (plant, depot) in ships)
        return received == milp.depot_load[depot]

    @block.Constraint(block.lanes)
    def from_used_plant(_: Any, plant: int, depot: int) -> Any:
        return ships[plant, depot] <= math.ceil(most[depot]) * block.is_used[plant]

    return quicksum(supply.rate * distance[lane] * ships[lane] for lane in block.lanes)


def _tour(graph: Graph, supply: RoutedSupply, milp: Any, block: Any) -> Any:
    """Each plant has its own arcs. A loop without a plant delivers nothing, so it does no harm."""
    distance = _legs(graph.model, supply)
    block.legs = index_set(distance, ("node", *ARC), doc="(plant, from, to)")
    block.hauls = hauls = Var(block.legs, within=Binary)
    block.cargo = cargo = Var(block.legs, within=NonNegativeReals)
    capacity = min(supply.capacity + graph.load_grace, graph.total_demand)

    def into(flow: Any, plant: int, node: int) -> Any:
        return quicksum(
            flow[leg] for i in (plant, *milp.depots) if (leg := (plant, i, node)) in distance
        )

    def out_of(flow: Any, plant: int, node: int) -> Any:
        return quicksum(
            flow[leg] for j in (plant, *milp.depots) if (leg := (plant, node, j)) in distance
        )

    block.output = Expression(milp.plants, rule=lambda _, plant: out_of(cargo, plant, plant))
    block.calls = Expression(milp.plants, milp.depots, rule=lambda _, p, d: into(hauls, p, d))
    block.drops = Expression(
        milp.plants, milp.depots, rule=lambda _, p, d: into(cargo, p, d) - out_of(cargo, p, d)
    )
    block.is_visited = Expression(
        milp.depots, rule=lambda _, d: quicksum(block.calls[p, d] for p in milp.plants)
    )
    block.tours = Expression(expr=quicksum(out_of(hauls, plant, plant) for plant in milp.plants))

    @block.Constraint(milp.plants, milp.depots)
    def goes_on(_: Any, plant: int, depot: int) -> Any:
        return block.calls[plant, depot] == out_of(hauls, plant, depot)

    @block.Constraint(block.legs)
    def fits_truck(_: Any, plant: int, origin: int, end: int) -> Any:
        return cargo[plant, origin, end] <= (end != plant) * capacity * hauls[plant, origin, end]

    _visit_depots(graph, supply, milp, block)
    driven = quicksum(distance[leg] * hauls[leg] for leg in distance)
    return supply.fixed_cost * block.tours + supply.distance_cost * driven


def _visit_depots(graph: Graph, supply: RoutedSupply, milp: Any, block: Any) -> None:
    @block.Constraint(milp.plants, milp.depots)
    def takes_nothing_away(_: Any, plant: int, depot: int) -> Any:
        return block.drops[plant, depot] >= 0

    @block.Constraint(milp.depots)
    def supplied(_: Any, depot: int) -> Any:
        return quicksum(block.drops[p, depot] for p in milp.plants) == milp.depot_load[depot]

    @block.Constraint(milp.depots)
    def once_if_open(_: Any, depot: int) -> Any:
        return block.is_visited[depot] <= milp.is_open[depot]

    @block.Constraint(milp.depots, milp.customers)
    def visited_if_loading(_: Any, depot: int, customer: int) -> Any:
        if graph.demand[customer] <= TOLERANCE:
            return Constraint.Skip
        laden = graph.leaving if graph.model.reload.unloading else graph.entering
        moves = [move for move in laden[customer] if _is_loaded_at(graph, move, depot)]
        loads = milp.serves[depot, customer] if graph.facts.depots_load_all else graph.total(moves)
        return block.is_visited[depot] >= loads

    if supply.count < math.inf:
        block.truck_count = Constraint(expr=block.tours <= supply.count)
    if graph.facts.depots_load_all:
        block.enough_tours = Constraint(expr=block.tours >= graph.facts.fewest(supply.capacity))


def _is_loaded_at(graph: Graph, move: int, depot: int) -> bool:
    origin, _, via, _, end = graph.places[move]
    return via == depot or (via == NOWHERE and depot in (origin, end))


def _legs(model: Model, supply: RoutedSupply) -> dict[tuple[int, int, int], float]:
    depots = np.flatnonzero(model.sites.may_open).tolist()
    legs = {}
    for plant in model.plants:
        stops = [plant, *depots]
        for origin in stops:
            for end, distance in zip(
                stops, supply.travel.distances(origin, stops).tolist(), strict=True
            ):
                if origin != end and distance < math.inf:
                    legs[plant, origin, end] = distance
    return legs

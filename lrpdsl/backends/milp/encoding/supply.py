"""The first echelon: a transport problem, which may count whole trips, or tours with a flow."""

import math
from itertools import product
from typing import Any

import numpy as np
from pyomo.core import (
    Binary,
    Constraint,
    Expression,
    NonNegativeIntegers,
    NonNegativeReals,
    Var,
    quicksum,
)

from lrpdsl.backends.milp.encoding.graph import ARC, Arc, Graph, index_set
from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.ir import Model
from lrpdsl.problem import TOLERANCE, DirectSupply, Floats, RoutedSupply, ShuttledSupply


def add_supply(graph: Graph, milp: Any, block: Any) -> Any:
    supply, places = graph.model.supply, graph.model.places
    block.is_used = Var(milp.plants, within=Binary, doc="whether the plant ships anything")
    if isinstance(supply, DirectSupply):
        transport = _ship(graph, supply, milp, block)
    elif isinstance(supply, ShuttledSupply):
        transport = _shuttle(graph, supply, milp, block)
    elif supply is not None:
        transport = _tour(graph, supply, milp, block)

    @block.Constraint(milp.plants)
    def plant_capacity(_: Any, plant: int) -> Any:
        capacity = min(float(places.stock[plant]) + graph.load_grace, graph.total_demand)
        return block.output[plant] <= capacity * block.is_used[plant]

    return graph.price_places(block.is_used) + transport


def _ship(graph: Graph, supply: DirectSupply, milp: Any, block: Any) -> Any:
    # What is collected goes from the depot to the plant.
    order = -1 if graph.model.reload.unloading else 1
    lanes = product(milp.plants, milp.depots)
    distance = {lane: float(supply.travel.distances(*lane[::order])) for lane in lanes}
    _add_lanes(graph, milp, block, distance)
    return quicksum(supply.rate * distance[lane] * block.ships[lane] for lane in block.lanes)


def _shuttle(graph: Graph, truck: ShuttledSupply, milp: Any, block: Any) -> Any:
    lanes = product(milp.plants, milp.depots)
    distance = {lane: float(truck.travel.distances(lane, lane[::-1]).sum()) for lane in lanes}
    _add_lanes(graph, milp, block, distance)
    room = np.minimum(truck.capacity, _most_loads(graph)).tolist()
    block.trips = trips = Var(block.lanes, within=NonNegativeIntegers)
    block.runs = Var(block.lanes, bounds=(0, 1), doc="only with a trip")
    in_all = sum(trips.values(), graph.total(()))

    @block.Constraint(block.lanes)
    def fits_trucks(_: Any, plant: int, depot: int) -> Any:
        # The tolerance is given once, however many trips there are.
        forgiven = graph.load_grace * block.runs[plant, depot]
        return block.ships[plant, depot] <= room[depot] * trips[plant, depot] + forgiven

    @block.Constraint(block.lanes)
    def runs_if_driven(_: Any, *lane: int) -> Any:
        return block.runs[lane] <= trips[lane]

    @block.Expression(milp.depots)
    def is_visited(_: Any, depot: int) -> Any:
        return sum((trips[p, depot] for p in milp.plants if (p, depot) in trips), graph.total(()))

    _send_trucks(graph, truck, milp, block, in_all)
    costs = {lane: truck.fixed_cost + truck.distance_cost * distance[lane] for lane in trips}
    return quicksum(costs[lane] * trips[lane] for lane in trips)


def _most_loads(graph: Graph) -> Floats:
    forgiven = 2 * TOLERANCE * len(graph.model.customers)
    return np.minimum(graph.facts.most_depot_loads + forgiven, graph.total_demand)


def _add_lanes(graph: Graph, milp: Any, block: Any, distance: dict[Arc, float]) -> None:
    most = _most_loads(graph)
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

    _send_trucks(graph, supply, milp, block, block.tours)


def _send_trucks(
    graph: Graph, truck: RoutedSupply | ShuttledSupply, milp: Any, block: Any, trucks: Any
) -> None:
    by_route = graph.facts.depots_load_all and not graph.model.reload.any_depot

    @block.Constraint(milp.depots, milp.customers)
    def visited_if_loading(_: Any, depot: int, customer: int) -> Any:
        if graph.least_demand[customer] <= TOLERANCE:
            return Constraint.Skip
        laden = graph.leaving if graph.model.reload.unloading else graph.entering
        moves = [move for move in laden[customer] if _is_loaded_at(graph, move, depot)]
        loads = milp.serves[depot, customer] if by_route else graph.total(moves)
        return block.is_visited[depot] >= loads

    if truck.count < math.inf:
        block.truck_count = Constraint(expr=trucks <= truck.count)
    if graph.facts.depots_load_all:
        block.enough_tours = Constraint(expr=trucks >= graph.facts.fewest(truck.capacity))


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

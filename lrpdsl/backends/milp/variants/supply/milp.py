"""The first echelon's encoding: a transport problem, or tours that carry a flow."""

import math
from typing import Any

import numpy as np
from pyomo.core import Binary, Constraint, Expression, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.variants.counting import (
    depots_load_all,
    fewest,
    most_depot_loads,
    total_demand,
)
from lrpdsl.backends.milp.variants.encoding.graph import ARC, index_set
from lrpdsl.backends.milp.variants.encoding.moves import load_grace
from lrpdsl.backends.milp.variants.supply.direct import lane_distance
from lrpdsl.problem import TOLERANCE, DirectSupply, Problem, RoutedSupply


def constrain(problem: Problem, model: Any, block: Any) -> None:
    block.is_used = Var(model.plants, within=Binary, doc="whether the plant ships anything")
    if isinstance(problem.supply, DirectSupply):
        transport = _ship(problem, problem.supply, model, block)
    else:
        assert problem.supply is not None
        transport = _tour(problem, problem.supply, model, block)
    nodes, most = problem.nodes, total_demand(problem)

    @block.Constraint(model.plants)
    def plant_capacity(_: Any, plant: int) -> Any:
        capacity = min(float(nodes.capacity[plant]) + load_grace(problem), most)
        return block.output[plant] <= capacity * block.is_used[plant]

    opening = quicksum(float(nodes.opening_cost[p]) * block.is_used[p] for p in model.plants)
    block.cost = opening + transport


def _ship(problem: Problem, supply: DirectSupply, model: Any, block: Any) -> Any:
    distance = {
        (p, d): lane_distance(problem, supply, p, d) for p in model.plants for d in model.depots
    }
    most = np.minimum(
        most_depot_loads(problem) + 2 * TOLERANCE * len(model.customers), total_demand(problem)
    )
    block.lanes = index_set((lane for lane in distance if distance[lane] < math.inf), ARC)
    block.ships = ships = Var(block.lanes, within=NonNegativeReals)

    @block.Expression(model.plants)
    def output(_: Any, plant: int) -> Any:
        return quicksum(ships[plant, depot] for depot in model.depots if (plant, depot) in ships)

    @block.Constraint(model.depots)
    def supplied(_: Any, depot: int) -> Any:
        received = quicksum(
            ships[plant, depot] for plant in model.plants if (plant, depot) in ships
        )
        return received == model.throughput[depot]

    @block.Constraint(block.lanes)
    def from_used_plant(_: Any, plant: int, depot: int) -> Any:
        return ships[plant, depot] <= math.ceil(most[depot]) * block.is_used[plant]

    return quicksum(supply.rate * distance[lane] * ships[lane] for lane in block.lanes)


def _tour(problem: Problem, supply: RoutedSupply, model: Any, block: Any) -> Any:
    """Each plant has its own arcs. A loop without a plant delivers nothing, so it does no harm."""
    distance = _legs(problem, supply)
    block.legs = index_set(distance, ("node", *ARC), doc="(plant, from, to)")
    block.hauls = hauls = Var(block.legs, within=Binary)
    block.cargo = cargo = Var(block.legs, within=NonNegativeReals)
    capacity = min(supply.capacity + load_grace(problem), total_demand(problem))

    def into(flow: Any, plant: int, node: int) -> Any:
        return quicksum(
            flow[leg] for i in (plant, *model.depots) if (leg := (plant, i, node)) in distance
        )

    def out_of(flow: Any, plant: int, node: int) -> Any:
        return quicksum(
            flow[leg] for j in (plant, *model.depots) if (leg := (plant, node, j)) in distance
        )

    block.output = Expression(model.plants, rule=lambda _, plant: out_of(cargo, plant, plant))
    block.calls = Expression(model.plants, model.depots, rule=lambda _, p, d: into(hauls, p, d))
    block.drops = Expression(
        model.plants, model.depots, rule=lambda _, p, d: into(cargo, p, d) - out_of(cargo, p, d)
    )
    block.is_visited = Expression(
        model.depots, rule=lambda _, d: quicksum(block.calls[p, d] for p in model.plants)
    )
    block.tours = Expression(expr=quicksum(out_of(hauls, plant, plant) for plant in model.plants))

    @block.Constraint(model.plants, model.depots)
    def goes_on(_: Any, plant: int, depot: int) -> Any:
        return block.calls[plant, depot] == out_of(hauls, plant, depot)

    @block.Constraint(block.legs)
    def fits_truck(_: Any, plant: int, origin: int, end: int) -> Any:
        return cargo[plant, origin, end] <= (end != plant) * capacity * hauls[plant, origin, end]

    _visit_depots(problem, supply, model, block)
    driven = quicksum(distance[leg] * hauls[leg] for leg in distance)
    return supply.fixed_cost * block.tours + supply.distance_cost * driven


def _visit_depots(problem: Problem, supply: RoutedSupply, model: Any, block: Any) -> None:
    @block.Constraint(model.plants, model.depots)
    def takes_nothing_away(_: Any, plant: int, depot: int) -> Any:
        return block.drops[plant, depot] >= 0

    @block.Constraint(model.depots)
    def supplied(_: Any, depot: int) -> Any:
        return quicksum(block.drops[p, depot] for p in model.plants) == model.throughput[depot]

    @block.Constraint(model.depots)
    def once_if_open(_: Any, depot: int) -> Any:
        return block.is_visited[depot] <= model.is_open[depot]

    @block.Constraint(model.depots, model.customers)
    def visited_if_loading(_: Any, depot: int, customer: int) -> Any:
        arc = (customer, depot) if problem.reload.unloading else (depot, customer)
        if problem.nodes.demand[customer] <= TOLERANCE or arc not in model.arcs:
            return Constraint.Skip
        loads = model.serves[depot, customer] if depots_load_all(problem) else model.travels[arc]
        return block.is_visited[depot] >= loads

    if supply.count < math.inf:
        block.truck_count = Constraint(expr=block.tours <= supply.count)
    if depots_load_all(problem):
        block.enough_tours = Constraint(expr=block.tours >= fewest(problem, supply.capacity))


def _legs(problem: Problem, supply: RoutedSupply) -> dict[tuple[int, int, int], float]:
    depots = [depot for depot in problem.depot_nodes if depot not in problem.opening.forced_closed]
    legs = {}
    for plant in problem.plant_nodes:
        stops = [plant, *depots]
        for origin in stops:
            for end, distance in zip(
                stops, supply.travel.distances(origin, stops).tolist(), strict=True
            ):
                if origin != end and distance < math.inf:
                    legs[plant, origin, end] = distance
    return legs

"""From a model's solution to a plan, and back."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

from attrs import evolve

from lrpdsl.backends.milp.variants.encoding.moves import DIRECT
from lrpdsl.backends.milp.variants.trips import trips
from lrpdsl.problem import (
    TOLERANCE,
    DirectSupply,
    NodePlan,
    NodeRoute,
    NodeShipment,
    NodeSupplyRoute,
    Problem,
    RoutedSupply,
    SpecError,
)

Reader = Callable[[Any], float]
# Looser than any solver's own test of a whole number.
WHOLE = 1e-3


def read_solved(model: Any) -> NodePlan:
    """The plan in the values of the model's variables."""
    if not (hasattr(model, "graph") and hasattr(model, "problem")):
        raise SpecError("the model was not made by to_pyomo")
    values = [variable.value for variable in (*model.graph.takes, *model.is_open.values())]
    if all(value is None for value in values):
        raise SpecError("the model holds no solution: solve it, and load the solution, first")
    if any(value is not None and abs(value - round(value)) > WHOLE for value in values):
        raise SpecError("the model's solution is fractional, so it is no plan")
    return read(model, lambda variable: variable.value or 0.0)


def read(model: Any, value: Reader) -> NodePlan:
    problem, graph = model.problem, model.graph
    taken = [key for key, takes in zip(graph.keys, graph.takes, strict=True) if value(takes) > 0.5]
    onward = {origin: (end, via) for _, origin, end, via in taken if origin not in model.depots}
    routes = []
    for vehicle, depot, node, _ in taken:
        if depot in model.depots:
            stops = []
            while node in onward:
                end, via = onward.pop(node)
                stops += [node] if via == DIRECT else [node, via]
                node = end
            routes.append(NodeRoute(depot, vehicle, tuple(stops)))
    open_depots = tuple(depot for depot in model.depots if value(model.is_open[depot]) > 0.5)
    served = {end for _, _, end, _ in taken}
    plan = NodePlan(
        open_depots, tuple(routes), unserved=tuple(c for c in model.customers if c not in served)
    )
    if isinstance(problem.supply, DirectSupply):
        shipments = _shipments(model.variants["supply"], value, _depot_loads(problem, routes))
        return evolve(plan, shipments=tuple(shipments))
    return (
        evolve(plan, supply_routes=tuple(_tours(model.variants["supply"], value)))
        if problem.supply
        else plan
    )


def _depot_loads(problem: Problem, routes: list[NodeRoute]) -> list[float]:
    orders: dict[int, list[float]] = {}
    for route in routes:
        for place, customers in trips(problem, route):
            orders.setdefault(place, []).extend(problem.nodes.demand[customers].tolist())
    return [math.fsum(orders.get(depot, ())) for depot in problem.depot_nodes]


def _shipments(block: Any, value: Reader, loads: list[float]) -> Iterator[NodeShipment]:
    """Cleared of the solver's rounding errors: each depot's largest shipment takes up the rest."""
    amounts: dict[int, dict[int, float]] = {}
    for (plant, depot), ships in block.ships.items():
        if loads[depot] and value(ships) > TOLERANCE and value(block.is_used[plant]) > 0.5:
            amounts.setdefault(depot, {})[plant] = round(value(ships), 9)
    for depot, by_plant in amounts.items():
        largest = max(by_plant, key=by_plant.__getitem__)
        by_plant[largest] = 0.0
        by_plant[largest] = loads[depot] - math.fsum(by_plant.values())
        yield from (NodeShipment(plant, depot, amount) for plant, amount in by_plant.items())


def _tours(block: Any, value: Reader) -> Iterator[NodeSupplyRoute]:
    driven = [leg for leg, hauls in block.hauls.items() if value(hauls) > 0.5]
    onward = {origin: end for plant, origin, end in driven if origin != plant}
    for plant, origin, node in driven:
        if origin == plant:
            depots = []
            while node in onward:
                depots.append(node)
                node = onward.pop(node)
            yield NodeSupplyRoute(plant, tuple(depots))


def settings(model: Any, plan: NodePlan) -> list[tuple[Any, float]] | None:
    """The values of the decisions that make `plan`; None if the model lacks one of its moves."""
    moves = {move for route in plan.routes for move in _moves(model.problem, route)}
    chosen: list[tuple[Any, set[Any]]] = [
        (model.takes, moves),
        (model.is_open, {*plan.open_depots}),
    ]
    if isinstance(model.problem.supply, RoutedSupply):
        legs = {
            (plant, *leg)
            for plant, depots in plan.supply_routes
            for leg in pairwise((plant, *depots, plant))
        }
        chosen.append((model.variants["supply"].hauls, legs))
    if any(key not in variables for variables, keys in chosen for key in keys):
        return None
    return [
        (variable, float(key in keys))
        for variables, keys in chosen
        for key, variable in variables.items()
    ]


def _moves(problem: Problem, route: NodeRoute) -> Iterator[tuple[int, int, int, int]]:
    origin, via = route.depot, DIRECT
    for stop in route.stops:
        if stop in problem.customer_nodes:
            yield route.vehicle, origin, stop, via
            origin, via = stop, DIRECT
        else:
            via = stop
    yield route.vehicle, origin, route.depot, via

"""From a solution of the Pyomo model to a plan, and back."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

from attrs import evolve

from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.ir import Model
from lrpdsl.problem import (
    TOLERANCE,
    DirectSupply,
    NodePlan,
    NodeRoute,
    NodeShipment,
    NodeSupplyRoute,
    RoutedSupply,
    SpecError,
)

Reader = Callable[[Any], float]
# Looser than any solver's own test of a whole number.
WHOLE = 1e-3


def read_solved(milp: Any) -> NodePlan:
    """The plan in the values of the variables."""
    values = [variable.value for variable in (*milp.graph.takes, *milp.is_open.values())]
    if all(value is None for value in values):
        raise SpecError("the model holds no solution: solve it, and load the solution, first")
    if any(value is not None and abs(value - round(value)) > WHOLE for value in values):
        raise SpecError("the model's solution is fractional, so it is no plan")
    return read(milp, lambda variable: variable.value or 0.0)


def read(milp: Any, value: Reader) -> NodePlan:
    graph, model = milp.graph, milp.graph.model
    taken = [move for move, takes in enumerate(graph.takes) if value(takes) > 0.5]
    onward = {graph.places[move][0]: graph.places[move][1:] for move in taken}
    routes = []
    for move in taken:
        depot, *stops = graph.places[move]
        if depot in model.depots:
            while stops[-1] not in model.depots and stops[-1] in onward:
                stops += onward.pop(stops[-1])
            made = tuple(stop for stop in stops[:-1] if stop != NOWHERE)
            routes.append(NodeRoute(depot, graph.keys[move][0], made))
    open_depots = tuple(depot for depot in model.depots if value(milp.is_open[depot]) > 0.5)
    served = {graph.places[move][-1] for move in taken}
    unserved = tuple(customer for customer in model.customers if customer not in served)
    plan = NodePlan(open_depots, tuple(routes), unserved=unserved)
    if isinstance(model.supply, DirectSupply):
        shipments = _shipments(milp.variants["supply"], value, _depot_loads(model, routes))
        return evolve(plan, shipments=tuple(shipments))
    if model.supply:
        return evolve(plan, supply_routes=tuple(_tours(milp.variants["supply"], value)))
    return plan


def _depot_loads(model: Model, routes: list[NodeRoute]) -> list[float]:
    orders: dict[int, list[float]] = {}
    for place, _, stops in routes:
        for stop in reversed(stops) if model.reload.unloading else stops:
            if stop in model.customers:
                orders.setdefault(place, []).append(model.loads[0].amounts[stop])
            elif stop not in model.stations:
                place = stop
    return [math.fsum(orders.get(depot, ())) for depot in model.depots]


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


def settings(milp: Any, plan: NodePlan) -> list[tuple[Any, float]] | None:
    """The values of the decisions that make `plan`; None if the model lacks one of its moves.

    Where a call at a station was found needless, the solver is left to choose that move's calls.
    """
    graph, model = milp.graph, milp.graph.model
    takes = dict(enumerate(graph.takes))
    taken = set()
    for route in plan.routes:
        kind = model.kinds[route.depot, route.vehicle]
        for places in _moves(model, route):
            between = graph.between.get((places[0], places[-1]), ())
            alike = [
                m for m in between if (graph.moves.kind[m], graph.moves.via[m]) == (kind, places[2])
            ]
            if same := [move for move in alike if graph.places[move] == places]:
                taken.update(same)
            elif graph.selection.is_shown or not alike:
                return None
            else:
                takes = {move: each for move, each in takes.items() if move not in alike}
    chosen: list[tuple[Any, set[Any]]] = [(takes, taken), (milp.is_open, {*plan.open_depots})]
    if isinstance(model.supply, RoutedSupply):
        legs = {
            (plant, *leg)
            for plant, depots in plan.supply_routes
            for leg in pairwise((plant, *depots, plant))
        }
        chosen.append((milp.variants["supply"].hauls, legs))
    if any(key not in variables for variables, keys in chosen for key in keys):
        return None
    return [
        (variable, float(key in keys))
        for variables, keys in chosen
        for key, variable in variables.items()
    ]


def _moves(model: Model, route: NodeRoute) -> Iterator[list[int]]:
    """The five places of each."""
    places = [route.depot, *[NOWHERE] * 3]
    for stop in route.stops:
        if stop in model.customers:
            yield [*places, stop]
            places = [stop, *[NOWHERE] * 3]
        elif stop in model.stations:
            places[1 if places[2] == NOWHERE else 3] = stop
        else:
            places[2] = stop
    yield [*places, route.depot]

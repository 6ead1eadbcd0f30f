"""From a solution of the Pyomo model to a plan, and back."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

from attrs import evolve

from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.backends.milp.moves.shares import shared_visits
from lrpdsl.backends.milp.parts import days
from lrpdsl.ir import Model
from lrpdsl.problem import (
    TOLERANCE,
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
    takes = (variable for day in days(milp) for variable in day.graph.takes)
    values = [variable.value for variable in (*takes, *milp.is_open.values())]
    if all(value is None for value in values):
        raise SpecError("the model holds no solution: solve it, and load the solution, first")
    if any(value is not None and abs(value - round(value)) > WHOLE for value in values):
        raise SpecError("the model's solution is fractional, so it is no plan")
    return read(milp, lambda variable: variable.value or 0.0)


def read(milp: Any, value: Reader) -> NodePlan:
    plans = [_read_day(day, value) for day in days(milp)]
    return plans[0] if milp.horizon is None else NodePlan.over_periods(plans)


def _read_day(milp: Any, value: Reader) -> NodePlan:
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
    shares = _shares(milp, value, served)
    parts = (tuple(shares.get(stop, 1.0) for stop in route.stops) for route in routes if shares)
    plan = NodePlan(open_depots, tuple(routes), unserved=unserved, shares=tuple(parts))
    if isinstance(model.supply, RoutedSupply):
        return evolve(plan, supply_routes=tuple(_tours(milp.variants["supply"], value)))
    if model.supply:
        shipments = _shipments(milp.variants["supply"], value, _depot_loads(model, routes, shares))
        return evolve(plan, shipments=tuple(shipments))
    return plan


def _shares(milp: Any, value: Reader, served: set[int]) -> dict[int, float]:
    """Cleared of the solver's rounding errors: each order's first visit takes up the rest."""
    shares, model = {}, milp.graph.model
    for first, *others in shared_visits(model):
        size = float(model.loads[0].amounts[first]) or 1.0
        for visit in served.intersection(others):
            share = sum(value(milp.sharing.further[each, visit]) for each in milp.vehicles)
            shares[visit] = float(f"{share * size:.12g}") / size if share > 1e-13 else 0.0
        shares[first] = 1 - math.fsum(shares.get(visit, 0.0) for visit in others)
    return shares


def _depot_loads(model: Model, routes: list[NodeRoute], shares: dict[int, float]) -> list[float]:
    orders: dict[int, list[float]] = {}
    for place, _, stops in routes:
        for stop in reversed(stops) if model.reload.unloading else stops:
            if stop in model.customers:
                amount = model.loads[0].amounts[stop] * shares.get(stop, 1.0)
                orders.setdefault(place, []).append(amount)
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

    The solver is left to choose a move's breaks, and its calls where one was found needless.
    """
    found = list(map(_day_settings, days(milp), plan.periods or [plan]))
    return None if None in found else [pair for own in found for pair in own or ()]


def _day_settings(milp: Any, plan: NodePlan) -> list[tuple[Any, float]] | None:
    graph, model = milp.graph, milp.graph.model
    taken, free = set[int](), set[int]()
    for route in _larger_first(model, plan):
        kind = model.kinds[route.depot, route.vehicle]
        for places in _moves(model, route):
            between = graph.between.get((places[0], places[-1]), ())
            alike = [
                m for m in between if (graph.moves.kind[m], graph.moves.via[m]) == (kind, places[2])
            ]
            if same := [move for move in alike if graph.places[move] == places]:
                (taken if len(same) == 1 else free).update(same)
            elif graph.selection.is_shown or not alike:
                return None
            else:
                free.update(alike)
    takes = {move: each for move, each in enumerate(graph.takes) if move not in free}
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


def _larger_first(model: Model, plan: NodePlan) -> list[NodeRoute]:
    """The routes, with each order's visits numbered as the model wants them."""
    shares = {stop: 1.0 for route in plan.routes for stop in route.stops}
    for route, parts in zip(plan.routes, plan.shares, strict=False):
        shares.update(zip(route.stops, parts, strict=False))
    node: dict[int, int] = {}
    for visits in shared_visits(model):
        node.update(zip(sorted(visits, key=lambda v: -shares.get(v, -1.0)), visits, strict=True))
    return [r._replace(stops=tuple(node.get(stop, stop) for stop in r.stops)) for r in plan.routes]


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

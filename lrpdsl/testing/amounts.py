"""The cheapest shares and truckloads for given routes, by a small mixed-integer program."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

import numpy as np

from lrpdsl.features.supply import lane_distance
from lrpdsl.features.trips import Trip, trips
from lrpdsl.problem import (
    DirectSupply,
    NodePlan,
    NodeRoute,
    NodeShipment,
    NodeSupplyRoute,
    Problem,
    RoutedSupply,
)

Terms = dict[Hashable, float]


class _Haul(NamedTuple):
    """A way from a plant to some depots, which is paid for each time that it is driven."""

    plant: int
    depots: tuple[int, ...]
    cost: float
    unit_cost: float


class _Program:
    def __init__(self) -> None:
        self.columns: dict[Hashable, tuple[float, float, bool]] = {}
        self.rows: list[tuple[Terms, float, float]] = []

    def add(self, key: Hashable, cost: float, most: float = math.inf, whole: bool = False) -> None:
        self.columns[key] = cost, most, whole

    def require(self, terms: Terms, most: float, least: float = -math.inf) -> None:
        self.rows.append((terms, least, most))

    def solve(self, cutoff: float = math.inf) -> tuple[float, Terms] | None:
        from scipy.optimize import LinearConstraint, milp

        self.add("nothing", 0.0, 0.0)  # since it takes no empty program
        self.require({}, 0.0)
        costs, most, whole = np.array(list(self.columns.values())).T
        matrix = [[terms.get(key, 0.0) for key in self.columns] for terms, _, _ in self.rows]
        rows = LinearConstraint(matrix, *np.array([ends for _, *ends in self.rows]).T)
        settings: Any = {"constraints": rows, "options": {"mip_rel_gap": 0.0}}
        found = milp(costs, bounds=(0, most), **settings)
        if found.success and found.fun < cutoff and whole.any():
            found = milp(costs, integrality=whole, bounds=(0, most), **settings)
        if found.success and found.fun < cutoff and whole.any():  # without integrality's slack
            ends = np.where(whole, found.x.round(), [0 * most.clip(max=1), most])
            found = milp(costs, bounds=tuple(ends), **settings)
        if not (found.success and found.fun < cutoff):
            return None
        return found.fun, dict(zip(self.columns, found.x.clip(0).tolist(), strict=True))


def best_amounts(
    problem: Problem,
    opened: tuple[int, ...],
    loads: Sequence[float],
    routes: Sequence[NodeRoute],
    cutoff: float = math.inf,
) -> tuple[float, NodePlan] | None:
    """What shares and supply cost, if below `cutoff`, and the plan. `loads` omit shared orders."""
    program, nodes = _Program(), problem.nodes
    orders, handled = defaultdict[int, Terms](dict), defaultdict[int, Terms](dict)
    keys: list[list[Hashable]] = []
    for number, route in enumerate(routes):
        keys.append([])
        for position, trip in enumerate(trips(problem, route)):
            own = [("share", number, position, node) for node in trip.customers]
            for key, node in zip(own, trip.customers, strict=True):
                is_shared = nodes.max_visits[node] > 1
                program.add(key, nodes.unit_cost[trip.place] * nodes.demand[node] * is_shared)
                orders[node][key] = 1.0
                handled[trip.place][key] = nodes.demand[node] * is_shared
            _fit(program, problem, route.vehicle, trip, own)
            keys[-1] += own
    for visits in orders.values():
        program.require(visits, 1.0, 1.0)
    hauls = _depots(program, problem, opened, loads, handled)
    if (found := program.solve(cutoff)) is None:
        return None
    cost, values = found
    shares = tuple(
        tuple(values[next(left)] if stop in problem.customer_nodes else 1.0 for stop in route.stops)
        for route, left in zip(routes, map(iter, keys), strict=True)
    )
    used = [haul for haul in hauls if values[haul] > 0.5]
    if isinstance(problem.supply, RoutedSupply):
        tours = tuple(NodeSupplyRoute(haul.plant, haul.depots) for haul in used)
        return cost, NodePlan(opened, tuple(routes), supply_routes=tours, shares=shares)
    shipments = (NodeShipment(h.plant, d, values[h, d]) for h in used for d in h.depots)
    return cost, NodePlan(opened, tuple(routes), tuple(shipments), shares=shares)


def least_to_stock(problem: Problem, opened: tuple[int, ...]) -> float:
    """The least that it costs to supply these depots, whatever the routes."""
    program, customers = _Program(), problem.customers
    handled: dict[int, Terms] = {depot: {depot: 1.0} for depot in opened}
    for depot in opened:
        program.add(depot, 0.0)
    needed = customers.demand[np.isinf(customers.skip_cost)].sum() * (not problem.reload.facilities)
    program.require(dict.fromkeys(opened, 1.0), math.inf, needed)
    _depots(program, problem, opened, [0.0] * len(problem.depots), handled)
    found = program.solve()
    return max(0.0, found[0] - 1e-6 * (1 + found[0])) if found else math.inf


def _fit(
    program: _Program, problem: Problem, vehicle: int, trip: Trip, keys: Sequence[Hashable]
) -> None:
    """`keys` are those of the trip's shares."""
    orders, van = problem.nodes[trip.customers], problem.fleet[vehicle]
    for done in range(len(keys) + 1 if orders["pickup"].any() else 1):
        on_board = [*orders["pickup"][:done], *orders["demand"][done:]]
        program.require(dict(zip(keys, on_board, strict=True)), van.capacity)
    for name in problem.measures:
        program.require(dict(zip(keys, orders[name], strict=True)), van[f"max_{name}"])


def _depots(
    program: _Program,
    problem: Problem,
    opened: tuple[int, ...],
    loads: Sequence[float],
    handled: dict[int, Terms],
) -> list[_Haul]:
    """Adds the limits on the depots' loads, and their supply."""
    supply, everything = problem.supply, float(problem.customers.demand.sum())
    for depot in opened:
        ends = problem.depots.capacity[depot], problem.depots.min_load[depot]
        program.require(handled[depot], ends[0] - loads[depot], ends[1] - loads[depot])
    if supply is None:
        return []
    hauls = [haul for haul in _hauls(problem, opened) if haul.cost + haul.unit_cost < math.inf]
    for haul in hauls:
        program.add(haul, haul.cost, whole=True)
        for depot in haul.depots:
            program.add((haul, depot), haul.unit_cost)
        room: Terms = {haul: -min(getattr(supply, "capacity", math.inf), everything)}
        program.require(room | {(haul, depot): 1.0 for depot in haul.depots}, 0.0)
    program.require(dict.fromkeys(hauls, 1.0), getattr(supply, "count", math.inf))
    for depot in opened:
        own = [haul for haul in hauls if depot in haul.depots]
        brought: Terms = {(haul, depot): -1.0 for haul in own}
        program.require(brought | handled[depot], -loads[depot], -loads[depot])
        if isinstance(supply, RoutedSupply):
            program.require(dict.fromkeys(own, 1.0), 1.0)
    for plant in problem.plant_nodes:
        program.add(plant, problem.nodes.opening_cost[plant], 1.0, whole=True)
        sent: Terms = {(h, depot): 1.0 for h in hauls if h.plant == plant for depot in h.depots}
        program.require(sent | {plant: -min(problem.nodes.capacity[plant], everything)}, 0.0)
    return hauls


def _hauls(problem: Problem, opened: tuple[int, ...]) -> Iterator[_Haul]:
    supply = problem.supply
    assert supply is not None
    if isinstance(supply, DirectSupply):
        for plant, depot in product(problem.plant_nodes, opened):
            if (length := lane_distance(problem, supply, plant, depot)) < math.inf:
                yield _Haul(plant, (depot,), 0.0, supply.rate * length)
        return
    sizes = range(1, len(opened) + 1) if isinstance(supply, RoutedSupply) else [1]
    for plant, size in product(problem.plant_nodes, sizes):
        for members in combinations(opened, size):
            length, order = min(
                (float(supply.travel.distances((plant, *order), (*order, plant)).sum()), order)
                for order in permutations(members)
            )
            if length < math.inf:
                yield _Haul(plant, order, supply.fixed_cost + supply.distance_cost * length, 0.0)

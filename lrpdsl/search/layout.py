"""A problem as the arrays that every thread of the search shares."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lrpdsl.compiled.structs import filled
from lrpdsl.problem import DirectSupply, Floats, Problem, RoutedSupply
from lrpdsl.search import nearness
from lrpdsl.search.kernels.records import NONE, Depot, Feed, Place, Plant, Vehicle
from lrpdsl.search.rules import CompiledRules

NEIGHBOURS = 80
NEAR_DEPOTS = 128
NEAR_FACILITIES = 3
UNIT_NEIGHBOURS = 5


class Layout:
    def __init__(self, problem: Problem, rules: CompiledRules) -> None:
        self.problem, self.rules = problem, rules
        self.node_count = nearness.routed_node_count(problem)
        self.customers = np.asarray(problem.customer_nodes)
        self.depots = _depots(problem)
        self.usable_depots = np.flatnonzero(self.depots["usable"])
        self.vehicles = _copied(Vehicle, problem.vehicles.columns, len(problem.vehicles))
        self.plants = _copied(Plant, problem.plants.columns, len(problem.plants))
        self.plants["allowed"] = True
        self.places = _places(problem, self.node_count)
        self.matrices = nearness.matrices(problem, self.usable_depots)
        facilities = np.arange(problem.customer_nodes.stop, self.node_count)
        self.neighbours, self.near_depots, self.near_facilities = (
            nearness.nearest(problem, self.matrices, targets, most)
            for targets, most in [
                (self.customers, NEIGHBOURS),
                (self.usable_depots, NEAR_DEPOTS),
                (facilities, NEAR_FACILITIES),
            ]
        )
        self.supply_costs = _supply_costs(problem)
        self.feeds = filled(
            Feed, len(self.depots), head=NONE, next=NONE, marginal=self._marginals()
        )
        self.step = self._step()
        self.unit = self._unit()

    @property
    def distances_back(self) -> Floats:
        assert self.matrices is not None
        distances = self.matrices.distances
        return distances if np.array_equal(distances, distances.T) else distances.T

    def _marginals(self) -> Floats | float:
        supply, count = self.problem.supply, len(self.depots)
        if supply is None:
            return 0.0
        costs = self.supply_costs[count:, :count]
        if isinstance(supply, RoutedSupply):
            costs = costs + self.supply_costs[:count, count:].T + supply.fixed_cost
        cheapest: Floats = costs.min(axis=0)
        return np.where(np.isfinite(cheapest), cheapest, cheapest[np.isfinite(cheapest)].sum())

    def _step(self) -> float:
        """The typical distance between near customers, or from a depot where they coincide."""
        for near in self.neighbours[:, 1 : UNIT_NEIGHBOURS + 1], self.near_depots:
            steps = self.problem.travel.distances(self.customers[:, None], near[self.customers])
            steps = steps[np.isfinite(steps)]
            if steps.any():
                return float(steps.mean())
        return 1.0

    def _unit(self) -> float:
        """The typical cost of a small change of plan, in which temperatures are given."""
        driving = self.step * self.vehicles["distance_cost"].mean()
        fixed = self.vehicles["fixed_cost"].mean() + np.abs(self.depots["open_cost"]).mean()
        return float(driving or fixed / len(self.customers) or 1.0)


def _copied(struct: Any, columns: dict[str, NDArray[Any]], size: int) -> NDArray[Any]:
    """Records whose fields are the built-in columns of the same names."""
    shared = {"capacity", "fixed_cost", "distance_cost", "count", "max_duration", "opening_cost"}
    shared |= {"min_load", "unit_cost", "vehicle_cost", "max_vehicles"}
    return filled(struct, size, **{name: columns[name] for name in shared & {*struct.dtype.names}})


def _depots(problem: Problem) -> NDArray[Any]:
    table, opening = problem.depots, problem.opening
    depots, rows = _copied(Depot, table.columns, len(table)), np.arange(len(table))
    depots["usable"] = ~np.isin(rows, list(opening.forced_closed))
    depots["must_open"] = depots["is_open"] = np.isin(rows, list(opening.forced_open))
    depots["open_cost"] = table.operating_cost + np.where(table.existing, 0.0, table.opening_cost)
    depots["closed_cost"] = np.where(table.existing, table.closing_cost, 0.0)
    return depots


def _places(problem: Problem, count: int) -> NDArray[Any]:
    places = filled(Place, count)
    for name in "demand", "visit_cost", "opening_cost":
        places[name] = problem.nodes[name][:count]
    for name in "service", "earliest", "last", "due", "late_fee", "late_cost":
        places[name] = getattr(problem.timing, name)[:count]
    places["x"], places["y"], places["z"] = nearness.points(problem).T
    return places


def _supply_costs(problem: Problem) -> Floats:
    supply = problem.supply
    if supply is None:
        return np.zeros((0, 0))
    nodes = np.array([*problem.depot_nodes, *problem.plant_nodes])
    distances = supply.travel.distances(nodes[:, None], nodes)
    rate = supply.rate if isinstance(supply, DirectSupply) else supply.distance_cost
    allowed = np.isfinite(distances)
    return np.where(allowed, rate * np.where(allowed, distances, 0.0), math.inf)

"""What every plan is limited by, whatever its routes: the facts behind the obstacles."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from lrpdsl.problem import TOLERANCE, Field, Floats, Problem, RoutedSupply


def is_set(problem: Problem, fields: Iterable[Field]) -> bool:
    """Whether any of `fields` differs from its default, in any row."""
    tables = {table.name: table for table in problem.places} | {"vehicle": problem.vehicles}
    return any((tables[field.table].columns[field.name] != field.default).any() for field in fields)


def has_rows(problem: Problem) -> bool:
    """False for a model that leaves its data to the spec that uses it."""
    return bool(len(problem.depots) and len(problem.customers))


def exceeds(problem: Problem, amount: float, total_limit: float) -> bool:
    """Whether `amount` is beyond a sum of limits, each of which has its own tolerance."""
    return amount > total_limit + TOLERANCE * len(problem.node_ids) + 1e-12 * amount


def total_demand(problem: Problem) -> float:
    return math.fsum(problem.customers.demand.tolist())


def required_demand(problem: Problem) -> float:
    return math.fsum(required_orders(problem).tolist())


def required_orders(problem: Problem) -> Floats:
    """By row, the demand that cannot be left unserved."""
    return np.asarray(problem.customers.demand * required(problem))


def time_is_paid(problem: Problem) -> NDArray[np.bool_]:
    """By vehicle type."""
    vehicles = problem.vehicles
    overtime = (vehicles.overtime_cost > 0) & (vehicles.overtime_after < math.inf)
    return np.asarray((vehicles.time_cost > 0) | overtime)


def usable_vehicles(problem: Problem) -> NDArray[np.bool_]:
    return np.asarray(problem.vehicles.count > 0)


def largest(problem: Problem, field: str) -> float:
    """The loosest of a limit among the vehicle types that can be used."""
    return float(problem.vehicles.columns[field][usable_vehicles(problem)].max(initial=0.0))


def usable_depots(problem: Problem) -> NDArray[np.bool_]:
    """By depot, whether a route may start there."""
    opening, depots = problem.opening, problem.depots
    usable = (depots.max_vehicles > 0) & (depots.min_load <= depots.capacity + 2 * TOLERANCE)
    usable[list(opening.forced_closed)] = False
    if len(opening.forced_open) >= opening.at_most:
        usable &= np.isin(problem.depot_nodes, list(opening.forced_open))
    return np.asarray(usable)


def best_total(problem: Problem, by_depot: Floats) -> float:
    """The most that `by_depot` sums to over depots that may work together."""
    opening = problem.opening
    amounts = np.where(usable_depots(problem), by_depot, 0.0)
    forced = np.isin(problem.depot_nodes, list(opening.forced_open))
    room = int(max(0, min(opening.at_most - forced.sum(), len(amounts))))
    return float(amounts[forced].sum() + np.sort(amounts[~forced])[::-1][:room].sum())


def depots_load_all(problem: Problem) -> bool:
    """Whether every order is loaded at a depot, there being no facility to load at."""
    return not (problem.reload.facilities and len(problem.facilities))


def single_trips(problem: Problem) -> bool:
    return depots_load_all(problem) and not problem.reload.depot


def most_depot_loads(problem: Problem) -> Floats:
    """By depot, the most load that its capacity, its vehicles and its supply allow."""
    depots = problem.depots
    most = np.where(usable_depots(problem), depots.capacity, 0.0)
    capacity = largest(problem, "capacity")
    if not problem.reload.depot and 0 < capacity < math.inf:
        most = np.minimum(most, depots.max_vehicles * capacity)
    if isinstance(problem.supply, RoutedSupply):
        most = np.minimum(most, problem.supply.capacity)
    return np.asarray(most)


def loosest_for_each(problem: Problem, field: str) -> Floats:
    """By node, the loosest of a limit among the vehicle types that can carry its order."""
    vehicles = problem.vehicles
    fits = problem.nodes.demand[:, None] <= vehicles.capacity + TOLERANCE
    able = fits & usable_vehicles(problem)
    limits = np.where(able, vehicles.columns[field], 0.0).max(axis=1, initial=0.0)
    return np.where(able.any(axis=1), limits, math.inf)


def durations_matter(problem: Problem) -> bool:
    return bool(((problem.vehicles.max_duration < math.inf) | time_is_paid(problem)).any())


def times_matter(problem: Problem) -> bool:
    """Whether any rule may depend on when things happen. An extension's may."""
    built_in = __name__.rpartition(".")[0]
    extended = any(not type(entry).__module__.startswith(built_in) for entry in problem.variants)
    limited = durations_matter(problem)
    return bool(problem.windows != "none" or limited or extended or not len(problem.vehicles))


def fewest(problem: Problem, capacity: float) -> int:
    """How many loads of `capacity` it takes at least to hold the required orders."""
    demand = required_demand(problem) * (1 - 1e-12) - TOLERANCE * len(problem.node_ids)
    return max(0, math.ceil(demand / (capacity + TOLERANCE)))


def required(problem: Problem) -> NDArray[np.bool_]:
    """By row, the customers that cannot be left unserved."""
    return np.asarray(problem.customers.skip_cost == math.inf)

"""A problem's tables as the kernels' records."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.search import nearness
from lrpdsl.backends.search.kernels.records import (
    BY_MATRIX,
    NONE,
    Depot,
    Feed,
    Limit,
    Place,
    Plant,
    Vehicle,
)
from lrpdsl.problem import DirectSupply, Floats, Problem, RoutedSupply, Table
from lrpdsl.runtime.compiled.structs import filled

Records = NDArray[Any]


def depots(problem: Problem) -> Records:
    table, opening = problem.depots, problem.opening
    records, rows = (
        _copied(Depot, table, "capacity min_load unit_cost vehicle_cost max_vehicles"),
        np.arange(len(table)),
    )
    records["usable"] = ~np.isin(rows, list(opening.forced_closed))
    records["must_open"] = records["is_open"] = np.isin(rows, list(opening.forced_open))
    records["open_cost"] = table.operating_cost + np.where(table.existing, 0.0, table.opening_cost)
    records["closed_cost"] = np.where(table.existing, table.closing_cost, 0.0)
    return records


def vehicles(problem: Problem) -> Records:
    table, travel = problem.vehicles, problem.travel
    costs = "fixed_cost distance_cost time_cost overtime_after overtime_cost"
    records = _copied(Vehicle, table, f"{costs} capacity count max_duration max_stops returns")
    records["overtime_cost"] *= np.isfinite(table.overtime_after)
    shifts = problem.windows != "none"
    records["earliest"] = table.earliest if shifts else 0.0
    records["latest"] = table.latest if shifts else math.inf
    usual = 1 / travel.speed if travel.time_matrix is None else BY_MATRIX
    records["pace"] = np.where(np.isfinite(table.speed), 1 / table.speed, usual)
    timetables = records[["earliest", "latest", "pace", "returns"]].tolist()
    records["timetable"] = [timetables.index(timetable) for timetable in timetables]
    return records


def plants(problem: Problem) -> Records:
    records = _copied(Plant, problem.plants, "capacity opening_cost")
    records["allowed"] = True
    return records


def places(problem: Problem) -> Records:
    count = nearness.routed_node_count(problem)
    records = filled(Place, count)
    for name in "demand", "visit_cost", "opening_cost", "skip_cost":
        records[name] = problem.nodes[name][:count]
    for name in "service", "earliest", "last", "due", "late_fee", "late_cost":
        records[name] = getattr(problem.timing, name)[:count]
    records["x"], records["y"], records["z"] = nearness.points(problem).T
    return records


def measures(problem: Problem) -> tuple[Floats, Records]:
    """The amounts by node and measure, and the limits by type and measure, the demand first."""
    names = ["demand", *problem.measures]
    amounts = np.column_stack([problem.nodes[name] for name in names])
    fields = ["capacity", *(f"max_{name}" for name in problem.measures)]
    most = np.column_stack([problem.vehicles.columns[name] for name in fields])
    means = np.array([problem.customers.columns[name].mean() or 1.0 for name in names])
    return amounts, filled(
        Limit, most.size, most=most.ravel(), scale=np.tile(means[0] / means, len(most))
    )


def barred_from(problem: Problem) -> NDArray[np.bool_]:
    """By depot and then customer: the depots, and then the types, that it cannot go with."""
    lists, count = problem.eligibility, len(problem.depots)
    if not lists.restricted:
        return np.zeros(0, bool)
    allowed = np.block(
        [[np.ones((count, count), bool), lists.bases.T], [lists.depots, lists.vehicles]]
    )
    return ~allowed


def supply_costs(problem: Problem) -> Floats:
    """Between depots and then plants: a truck's cost for an arc, or a unit's from a plant."""
    supply = problem.supply
    if supply is None:
        return np.zeros((0, 0))
    nodes = np.array([*problem.depot_nodes, *problem.plant_nodes])
    distances = supply.travel.distances(nodes[:, None], nodes)
    rate = supply.rate if isinstance(supply, DirectSupply) else supply.distance_cost
    if isinstance(supply, DirectSupply) and problem.reload.unloading:
        distances = distances.T
    allowed = np.isfinite(distances)
    return np.where(allowed, rate * np.where(allowed, distances, 0.0), math.inf)


def feeds(problem: Problem, costs: Floats) -> Records:
    count = len(problem.depots)
    records = filled(Feed, count, head=NONE, next=NONE)
    if problem.supply is not None:
        prices = costs[count:, :count]
        if isinstance(problem.supply, RoutedSupply):
            prices = prices + costs[:count, count:].T + problem.supply.fixed_cost
        cheapest = prices.min(axis=0)
        reached = np.isfinite(cheapest)
        records["marginal"] = np.where(reached, cheapest, cheapest[reached].sum())
    return records


def _copied(struct: Any, table: Table, names: str) -> Records:
    return filled(struct, len(table), **{name: table.columns[name] for name in names.split()})

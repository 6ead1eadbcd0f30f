"""A model's places, depots, vehicles and supply as the kernels' records."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.search.kernels.data.records import (
    BY_MATRIX,
    NONE,
    Depot,
    DepotSupply,
    LoadLimit,
    Place,
    Plant,
    Vehicle,
)
from lrpdsl.ir import Model
from lrpdsl.ir.nearness import points
from lrpdsl.problem import DirectSupply, Floats, RoutedSupply, ShuttledSupply
from lrpdsl.runtime.compiled.structs import filled

Records = NDArray[Any]


def depots(model: Model) -> Records:
    sites = model.sites
    names = "capacity least_load unit_cost route_cost most_routes open_cost closed_cost must_open"
    return filled(
        Depot,
        len(model.depots),
        **{name: getattr(sites, name) for name in names.split()},
        usable=sites.may_open,
        is_open=sites.must_open,
        first_kind=model.kinds[:, 0],
    )


def vehicles(model: Model, surcharges: Records) -> Records:
    fleet, clock, travel = model.vehicles, model.clock, model.travel
    ways = map(travel.of, range(len(fleet)))
    usual = [1 / way.speed if way.time_matrix is None else BY_MATRIX for way in ways]
    records = filled(
        Vehicle,
        len(fleet),
        capacity=model.loads[0].limit,
        fixed_cost=fleet.fixed_cost,
        distance_cost=fleet.distance_cost,
        count=model.fleet_counts,
        longest=clock.longest,
        time_rate=clock.rate,
        surcharge=surcharges,
        earliest=clock.shift_opens,
        latest=clock.shift_closes,
        break_after=math.inf if clock.break_after is None else clock.break_after,
        break_time=0.0 if clock.break_time is None else clock.break_time,
        metric=travel.way_numbers or 0,
        pace=np.where(np.isfinite(fleet.speed), 1 / fleet.speed, usual),
        returns=fleet.returns,
    )
    timetables = records[["earliest", "latest", "metric", "pace", "returns"]].tolist()
    records["timetable"] = [timetables.index(timetable) for timetable in timetables]
    return records


def plants(model: Model) -> Records:
    stock, opening = model.places.stock[model.plants], model.places.opening_cost[model.plants]
    return filled(Plant, len(stock), capacity=stock, opening_cost=opening, allowed=True)


def places(model: Model) -> Records:
    clock, costs = model.clock, model.places
    records = filled(
        Place,
        model.node_count,
        demand=model.loads[0].amounts,
        service=clock.dwell,
        earliest=clock.opens,
        last=clock.closes,
        due=clock.lateness.thresholds[:, 0],
        late_jump=clock.lateness.jumps[:, 0],
        late_slope=clock.lateness.slopes[:, 0],
        visit_cost=costs.visit_cost,
        opening_cost=costs.opening_cost,
        skip_cost=costs.skip_cost,
        needed=np.isinf(costs.skip_cost),
        sibling=np.arange(model.node_count),
        first_sibling=np.arange(model.node_count),
        pickup=0.0 if model.loads[0].pickups is None else model.loads[0].pickups,
    )
    for order in model.orders:
        visits = list(order.visits)
        records["sibling"][visits], records["needed"][visits] = np.roll(visits, -1), order.required
        records["first_sibling"][visits], records["shared"][visits] = visits[0], order.shared
    if model.travel.coordinates is not None and model.travel.kind != "matrix":
        records["x"], records["y"], records["z"] = points(model.travel).T
    return records[: model.routed_count]


def loads(model: Model) -> tuple[Floats, Records]:
    """The amounts by node and load, and the limits by type and load."""
    amounts = np.column_stack([load.amounts for load in model.loads])
    most = np.column_stack([load.limit for load in model.loads])
    means = np.array([mean or 1.0 for mean in amounts[model.customers].mean(axis=0)])
    scales = np.tile(means[0] / means, len(most))
    return amounts, filled(LoadLimit, most.size, most=most.ravel(), scale=scales)


def barred_from(model: Model) -> NDArray[np.bool_]:
    """By depot and then customer: the depots, and then the types, that it cannot go with."""
    lists, anywhere = model.filter, np.broadcast_to(True, (len(model.depots),) * 2)
    if not lists.has_lists:
        return np.zeros(0, bool)
    return ~np.block([[anywhere, lists.bases.T], [lists.depots, lists.vehicles]])


def supply_costs(model: Model) -> Floats:
    """Between depots and then plants: the cost of a truck's arc, a shuttle's trip or a unit."""
    supply = model.supply
    if supply is None:
        return np.zeros((0, 0))
    nodes = np.array([*model.depots, *model.plants])
    distances = supply.travel.distances(nodes[:, None], nodes)
    rate = supply.rate if isinstance(supply, DirectSupply) else supply.distance_cost
    if isinstance(supply, DirectSupply) and model.reload.unloading:
        distances = distances.T
    fixed, allowed = 0.0, np.isfinite(distances)
    if isinstance(supply, ShuttledSupply):
        fixed, distances, allowed = supply.fixed_cost, distances + distances.T, allowed & allowed.T
    return np.where(allowed, fixed + rate * np.where(allowed, distances, 0.0), math.inf)


def supplies(model: Model, costs: Floats) -> Records:
    count = len(model.depots)
    records = filled(DepotSupply, count, head=NONE, next=NONE, plant=NONE)
    if model.supply is not None:
        prices = costs[count:, :count]
        if isinstance(model.supply, RoutedSupply):
            prices = prices + costs[:count, count:].T + model.supply.fixed_cost
        cheapest = prices.min(axis=0)
        reached = np.isfinite(cheapest)
        records["marginal"] = np.where(reached, cheapest, cheapest[reached].sum())
    return records

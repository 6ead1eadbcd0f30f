"""The pairs of places that a matrix must give."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lrpdsl.features.depots import loading_depots, usable_depots
from lrpdsl.problem import TOLERANCE, DirectSupply, Problem, RoutedSupply, ShuttledSupply

Pairs = NDArray[np.bool_]


def needed_pairs(problem: Problem, types: Sequence[int], supplies: bool) -> Pairs:
    """By node, the arcs that the lists, the limits of a vehicle and the windows leave possible."""
    if problem.periods:
        union = np.zeros((len(problem.node_ids),) * 2, np.bool_)
        for day in {period.problem for period in problem.periods}:
            union[np.ix_(*[problem.nodes_of(day)] * 2)] |= needed_pairs(day, types, supplies)
        return union
    reload, allowed, vehicles = problem.reload, problem.eligibility, problem.vehicles
    depots, customers, plants = (
        slice(nodes.start, nodes.stop)
        for nodes in (problem.depot_nodes, problem.customer_nodes, problem.plant_nodes)
    )
    usable, loading = usable_depots(problem), loading_depots(problem)
    needed = np.zeros((len(problem.node_ids),) * 2, np.bool_)
    for vehicle in [vehicle for vehicle in types if vehicles.count[vehicle] > 0]:
        served = allowed.depots & allowed.vehicles[:, [vehicle]] & allowed.bases[vehicle] & usable
        needed[depots, customers] |= served.T
        if reload.depot or (vehicles.returns[vehicle] and not reload.unloading):
            needed[customers, depots] |= served
        if vehicles.max_stops[vehicle] > 1:
            needed[customers, customers] |= _share_a_trip(problem, vehicle, served)
    timing = problem.timing
    ready, last = timing.earliest + timing.service, np.maximum(timing.last, timing.earliest)
    needed[customers, customers] &= ready[customers, None] <= last[customers] + 2 * TOLERANCE
    served, homes = needed[depots, customers].any(axis=0), needed[depots, customers].any(axis=1)
    hosts = [*problem.facility_nodes] * reload.facilities
    hosts += np.flatnonzero(loading & reload.any_depot).tolist()
    needed[hosts, customers] |= served
    needed[customers, hosts] |= np.c_[served]
    needed[hosts, depots] |= homes & reload.unloading
    # A station may lie on any of those arcs.
    stations = list(problem.station_nodes)
    leaving, arriving = needed.any(axis=1, keepdims=True), needed.any(axis=0)
    needed[:, stations], needed[stations] = leaving, arriving
    if supplies and isinstance(problem.supply, DirectSupply):
        (needed.T if reload.unloading else needed)[plants, depots] = loading
    if supplies and isinstance(problem.supply, ShuttledSupply):
        needed[plants, depots] = needed.T[plants, depots] = loading
    if supplies and isinstance(problem.supply, RoutedSupply):
        # A tour may pass an idle depot.
        kept = [node for node in problem.depot_nodes if node not in problem.opening.forced_closed]
        needed[plants, kept] = needed[np.ix_(kept, [*kept, *problem.plant_nodes])] = True
    np.fill_diagonal(needed, False)
    return needed


def _share_a_trip(problem: Problem, vehicle: int, served: Pairs) -> Pairs:
    """By row, the customers who have a depot in common, and fit into `vehicle` together."""
    homes = np.unique(served, axis=1).astype(np.float32)
    shared: Pairs = homes @ homes.T > 0
    columns, is_whole = problem.customers.columns, problem.customers.max_visits == 1
    # What is on board together: before both visits, between them and after both.
    together = [("demand", "demand", "capacity"), *((m, m, f"max_{m}") for m in problem.measures)]
    if columns["pickup"].any():
        together += [("pickup", "demand", "capacity"), ("pickup", "pickup", "capacity")]
    for first, second, limit in together:
        room = problem.vehicles.columns[limit][vehicle] * (1 + TOLERANCE) + 2 * TOLERANCE
        shared &= (columns[first] * is_whole)[:, None] <= room - columns[second] * is_whole
    return shared

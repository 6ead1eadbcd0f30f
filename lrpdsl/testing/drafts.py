"""The stops of every route that may be valid, before the verifier has seen it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lrpdsl.problem import TOLERANCE, Problem
from lrpdsl.verifier.schedules import Scheduler

# A shortcut here drops only what is well past a limit. The verifier decides the close calls.
CLEARLY = 10 * TOLERANCE


class _Path(NamedTuple):
    """The beginning of a route."""

    stops: tuple[int, ...]
    clock: float  # the first moment at which it can go on
    trip: tuple[int, ...] = ()  # its customers since the last reload
    trip_load: float = 0.0  # without the orders that may be shared
    distance: float = 0.0
    busy: float = 0.0  # the time so far, without waiting or breaks


def drafts(
    problem: Problem, known: Scheduler, depot: int, vehicle: int
) -> Iterator[tuple[tuple[int, ...], float]]:
    """Each with its distance."""
    van, reload, table = problem.fleet[vehicle], problem.reload, known.timetable
    nodes = np.arange(problem.station_nodes.stop)
    lengths, drives = problem.travel.arcs(vehicle, nodes[:, None], nodes)
    if van.speed < math.inf:
        drives = np.where(np.isinf(drives), math.inf, lengths / van.speed)
    distances, times = lengths.tolist(), drives.tolist()
    capacity = float(van.capacity) + problem.tolerances.load
    farthest, longest = float(van.max_distance) + CLEARLY, float(van.max_duration) + CLEARLY
    returns, is_timed = bool(van.returns), problem.windows != "none"
    closes = float(problem.depots.latest[depot]) + CLEARLY if is_timed and returns else math.inf
    customers, stations = problem.customer_nodes, problem.station_nodes
    most_visits = problem.nodes.max_visits.tolist()
    others = set(problem.depot_nodes) - problem.opening.forced_closed - {depot}
    hosts = [*problem.facility_nodes] * reload.facilities + sorted(others) * reload.any_depot
    places = [depot] * reload.depot + hosts

    def extend(path: _Path) -> Iterator[tuple[tuple[int, ...], float]]:
        stops, clock, trip, trip_load, distance, busy = path
        here = stops[-1] if stops else depot
        is_call = here in stations
        last = (depot, *stops)[-1 - is_call]  # that is no station
        may_end = last in customers and (reload.depot or not reload.unloading)
        if (may_end or (reload.unloading and last in hosts)) and (returns or not is_call):
            leg, drive = (distances[here][depot], times[here][depot]) if returns else (0, 0)
            in_time = busy + drive <= longest and clock + drive <= closes
            if leg + drive < math.inf and distance + leg <= farthest and in_time:
                yield stops, distance + leg
        left = [n for n in customers if n not in trip and stops.count(n) < most_visits[n]]
        for node in left + places * (last in customers) + [*stations] * (not is_call):
            leg, drive = distances[here][node], times[here][node]
            load, start = (
                trip_load + known.demand[node] * (most_visits[node] == 1),
                table.start(node, clock + drive),
            )
            if (
                leg + drive < math.inf
                and load <= capacity
                and distance + leg <= farthest
                and busy + drive <= longest
                and start <= min(table.last_start[node] + CLEARLY, closes)
            ):
                own, load = ((), 0.0) if node in places else ((*trip, node), load)
                dwell = table.dwell[node]
                yield from extend(
                    _Path(
                        (*stops, node),
                        start + dwell,
                        own,
                        load,
                        distance + leg,
                        busy + drive + dwell,
                    )
                )

    return extend(_Path((), table.first_departure(depot, vehicle)))

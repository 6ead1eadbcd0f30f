"""PyVRP on a problem whose depots are free of cost and capacity, priced by our verifier.

    python benchmarks/pyvrp_peer.py SPEC SECONDS [SEED]

It prints the cost, or inf. All of SECONDS go to PyVRP's search, on one thread.
"""

import math
import sys
from collections.abc import Callable, Iterable

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import lrpdsl

# PyVRP counts in integers. Its penalties are tuned for loads in the same range as distances.
UNIT = 1000
RATE = 10  # costs per unit of distance or time are taken to one decimal
NEVER = 2**44
BARRED = 2**32


def whole(amount: float, unit: int = UNIT) -> int:
    return NEVER if amount == math.inf else round(amount * unit)


def load_unit(problem: lrpdsl.Problem) -> int:
    """Loads that are large already, as Dethloff's are, stay as they are."""
    return 1 if 1000 * UNIT <= problem.vehicles.capacity.min() < math.inf else UNIT


def bases(problem: lrpdsl.Problem) -> list[tuple[int, int]]:
    """Each depot with each type that may be based there."""
    return [(depot, kind) for kind, depot in np.argwhere(problem.eligibility.bases).tolist()]


def matrices(problem: lrpdsl.Problem, depot: int, kind: int) -> tuple[np.ndarray, np.ndarray]:
    """Distances and times for one type at one depot."""
    nodes, lists = np.arange(problem.customer_nodes.stop), problem.eligibility
    distances = problem.travel.distances(nodes[:, None], nodes)
    speed = problem.vehicles.speed[kind]
    times = distances / speed if speed < math.inf else problem.travel.times(nodes[:, None], nodes)
    # Times are rounded up, so that its plans are feasible as we count.
    distances, times = np.rint(distances * UNIT), np.ceil(times * UNIT - 1e-6)
    if not problem.vehicles.returns[kind]:
        distances[:, : len(problem.depots)] = times[:, : len(problem.depots)] = 0
    barred = ~(lists.vehicles[:, kind] & lists.depots[:, depot])
    distances[:, np.asarray(problem.customer_nodes)[barred]] = BARRED
    np.fill_diagonal(distances, 0)
    return distances.astype(np.int64), times.astype(np.int64)


def vehicle_type(problem: lrpdsl.Problem, depot: int, kind: int, profile: int) -> pyvrp.VehicleType:
    vehicle, windows = problem.fleet[kind], problem.windows != "none"
    if vehicle.count < math.inf and problem.eligibility.bases[kind].sum() > 1:
        sys.exit("PyVRP cannot share one count among several depots")
    limits = [vehicle.capacity, *(vehicle[f"max_{name}"] for name in problem.measures)]
    if np.isfinite(problem.vehicles.max_stops).any():
        limits.append(vehicle.max_stops)
    usual = min(vehicle.overtime_after, vehicle.max_duration)
    return pyvrp.VehicleType(
        int(min(vehicle.count, problem.depots.max_vehicles[depot], len(problem.customers) // 2)),
        [whole(limit, load_unit(problem)) for limit in limits],
        depot,
        depot,
        fixed_cost=RATE * whole(vehicle.fixed_cost),
        tw_early=whole(vehicle.earliest) if windows else 0,
        tw_late=whole(vehicle.latest) if windows else NEVER,
        shift_duration=whole(usual),
        max_overtime=whole(vehicle.max_duration) - whole(usual),
        max_distance=whole(vehicle.max_distance),
        unit_distance_cost=round(RATE * vehicle.distance_cost),
        unit_duration_cost=round(RATE * vehicle.time_cost),
        unit_overtime_cost=round(RATE * vehicle.overtime_cost),
        profile=profile,
        reload_depots=[depot] if problem.reload.depot else [],
    )


def client(problem: lrpdsl.Problem, node: int) -> pyvrp.Client:
    place, timing = problem.nodes[node], problem.timing
    loads = [place.demand, *(place[name] for name in problem.measures)]
    if np.isfinite(problem.vehicles.max_stops).any():
        loads.append(1)
    required, unit = place.skip_cost == math.inf, load_unit(problem)
    return pyvrp.Client(
        node,
        delivery=[whole(load, unit) for load in loads],
        pickup=[whole(place.pickup, unit), *[0] * len(loads[1:])],
        service_duration=whole(timing.service[node]),
        tw_early=whole(timing.earliest[node]),
        tw_late=whole(timing.last[node]),
        prize=0 if required else RATE * whole(place.skip_cost),
        required=required,
    )


def translate(problem: lrpdsl.Problem) -> pyvrp.ProblemData:
    profiles: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}
    fleet, timing = [], problem.timing
    for depot, kind in bases(problem):
        distances, times = matrices(problem, depot, kind)
        key = distances.tobytes() + times.tobytes()
        profiles.setdefault(key, (distances, times))
        fleet.append(vehicle_type(problem, depot, kind, list(profiles).index(key)))
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in range(problem.customer_nodes.stop)],  # only for plots
        [client(problem, node) for node in problem.customer_nodes],
        [
            pyvrp.Depot(d, whole(timing.earliest[d]), whole(timing.last[d]))
            for d in problem.depot_nodes
        ],
        fleet,
        [distances for distances, _ in profiles.values()],
        [times for _, times in profiles.values()],
    )


def search(
    data: pyvrp.ProblemData, seconds: float, seed: int, start: pyvrp.Solution | None = None
) -> pyvrp.Solution:
    return pyvrp.solve(data, MaxRuntime(seconds), seed, False, False, initial_solution=start).best


def price(
    problem: lrpdsl.Problem, opened: Iterable[int], routes: Iterable[tuple[int, int, list[int]]]
) -> float:
    """The verifier's cost, or inf. A route is its depot, its type and the nodes of its stops."""
    ids = problem.node_ids

    def stop(node: int) -> lrpdsl.Stop:
        return lrpdsl.Stop("depot" if node in problem.depot_nodes else "customer", ids[node])

    named = tuple(
        lrpdsl.Route(ids[depot], problem.vehicles.ids[kind], tuple(map(stop, stops)))
        for depot, kind, stops in routes
    )
    verdict = lrpdsl.verify(problem, lrpdsl.Plan(tuple(ids[depot] for depot in opened), named))
    return verdict.cost if verdict.valid else math.inf


def solve(problem: lrpdsl.Problem, seconds: float, seed: int = 1) -> float:
    first, based = problem.customer_nodes.start, bases(problem)
    routes = [
        (
            *based[route.vehicle_type()],
            [stop.idx + first * stop.is_client() for stop in route][1:-1],
        )
        for route in search(translate(problem), seconds, seed).routes()
    ]
    return price(problem, problem.depot_nodes, routes)


def main(solver: Callable[..., float], usage: str) -> None:
    if len(sys.argv) < 3:
        sys.exit(usage)
    print(solver(lrpdsl.load(sys.argv[1]), float(sys.argv[2]), *map(int, sys.argv[3:])))


if __name__ == "__main__":
    main(solve, __doc__)

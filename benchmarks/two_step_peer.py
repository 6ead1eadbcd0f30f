"""Location first and routing second: a MILP picks the depots, and PyVRP routes from them.

    python benchmarks/two_step_peer.py FILE SECONDS [SEED]

For the capacitated problem, with one type of vehicle. It prints the cost by our verifier, or inf.
All of SECONDS go to PyVRP, on one thread. The MILP's time is not counted.
"""

import sys
from itertools import groupby

import numpy as np
import pyvrp
from pyvrp_peer import UNIT, main, price, search, whole
from scipy import optimize, sparse

import lrpdsl

CANDIDATES = 30  # the nearest depots, for each customer
MILP_OPTIONS = {"time_limit": 120, "mip_rel_gap": 0.005}
SHARE_ALONE = 0.4  # of the time, for routing each depot by itself

Tours = list[tuple[int, list[int]]]  # each route's depot and customers, as nodes


def locate(problem: lrpdsl.Problem) -> dict[int, list[int]]:
    """Each open depot's customers. A customer pays its load's share of a trip out and back."""
    van, nodes = problem.fleet[0], np.asarray(problem.customer_nodes)
    distances = problem.travel.distances(nodes[:, None], np.asarray(problem.depot_nodes))
    rows, depots = np.nonzero(distances.argsort(axis=1).argsort(axis=1) < CANDIDATES)
    loads = problem.customers.demand[rows]
    trips = 2 * van.distance_cost * distances[rows, depots] + van.fixed_cost
    # The variables: whether each pair is chosen, and then whether each depot is open.
    of_customer = sparse.eye_array(len(nodes), format="csr")[rows]
    of_depot = sparse.eye_array(len(problem.depots), format="csr")[depots]
    room = sparse.diags_array(np.minimum(problem.depots.capacity, problem.customers.demand.sum()))
    matrix = sparse.block_array(
        [
            [of_customer.T, None],
            [of_depot.T * loads, -room],
            [sparse.eye_array(len(rows)), -of_depot],
        ]
    )
    is_served = np.arange(matrix.shape[0]) < len(nodes)
    chosen = optimize.milp(
        np.append(trips * loads / van.capacity, problem.depots.opening_cost),
        integrality=1,
        bounds=(0, 1),
        constraints=(matrix, np.where(is_served, 1, -np.inf), is_served),
        options=MILP_OPTIONS,
    ).x
    if chosen is None:
        sys.exit("the MILP found no depots that hold every customer")
    homes = depots[chosen[: len(rows)] > 0.5]
    return {depot: nodes[homes == depot].tolist() for depot in np.unique(homes).tolist()}


def translate(problem: lrpdsl.Problem, depots: list[int], clients: list[int]) -> pyvrp.ProblemData:
    """PyVRP's depots have no cost and no capacity, so one vehicle stands for each.

    It reloads for each of the depot's routes, its fixed cost is the opening cost, and its shift
    is the capacity, with a customer's demand as the only time that passes.
    """
    van, nodes, places = problem.fleet[0], np.array(depots + clients), problem.nodes
    costs = van.distance_cost * problem.travel.distances(nodes[:, None], nodes)
    costs[: len(depots), len(depots) :] += van.fixed_cost
    matrix, capacity = np.rint(UNIT * costs).astype(np.int64), [whole(van.capacity)]
    fleet = [
        pyvrp.VehicleType(
            1,
            capacity,
            start_depot=at,
            end_depot=at,
            reload_depots=[at],
            fixed_cost=whole(places.opening_cost[depot]),
            shift_duration=whole(places.capacity[depot]),
        )
        for at, depot in enumerate(depots)
    ]
    several = len(depots) > 1  # a depot by itself has ordinary vehicles, which are searched better
    loads = enumerate(map(whole, places.demand[clients]), len(depots))
    return pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in problem.travel.coordinates[nodes]],
        [pyvrp.Client(at, delivery=[load], service_duration=load * several) for at, load in loads],
        [pyvrp.Depot(at) for at in range(len(depots))],
        fleet if several else [pyvrp.VehicleType(len(clients), capacity)],
        [matrix],
        [np.zeros_like(matrix)],
    )


def encode(data: pyvrp.ProblemData, tours: Tours, clients: list[int]) -> pyvrp.Solution:
    """`tours` come depot by depot."""
    kinds, routes = pyvrp.ActivityType, []
    for at, (_, own) in enumerate(groupby(tours, lambda tour: tour[0])):
        day = []
        for _, stops in own:
            day.append(pyvrp.Activity(kinds.DEPOT, at))
            day += [pyvrp.Activity(kinds.CLIENT, clients.index(stop)) for stop in stops]
        routes.append(pyvrp.Route(data, day[1:], at))
    return pyvrp.Solution(data, routes)


def decode(solution: pyvrp.Solution, depots: list[int], clients: list[int]) -> Tours:
    return [
        (depots[route.start_depot()], [clients[stop.idx] for stop in stops])
        for route in solution.routes()
        for serving, stops in groupby(route, lambda stop: stop.is_client())
        if serving
    ]


def solve(problem: lrpdsl.Problem, seconds: float, seed: int = 1) -> float:
    def cost(tours: Tours) -> float:
        used = {depot for depot, _ in tours}
        return price(problem, used, [(depot, 0, stops) for depot, stops in tours])

    if len(problem.vehicles) > 1 or problem.windows != "none" or problem.supply:
        sys.exit("this peer knows only capacities, and one type of vehicle")
    homes, tours = locate(problem), []
    alone = seconds * (SHARE_ALONE if len(homes) > 1 else 1)
    for depot, own in homes.items():
        share = alone * len(own) / len(problem.customers)
        tours += decode(search(translate(problem, [depot], own), share, seed), [depot], own)
    if len(homes) == 1:
        return cost(tours)
    depots, clients = list(homes), list(problem.customer_nodes)
    data = translate(problem, depots, clients)
    together = search(data, seconds - alone, seed, encode(data, tours, clients))
    return min(cost(tours), cost(decode(together, depots, clients)))


if __name__ == "__main__":
    main(solve, __doc__)

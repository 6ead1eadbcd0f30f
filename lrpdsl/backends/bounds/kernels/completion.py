"""Lower bounds on the cost of finishing a route, by dynamic programming over levels.

A level is a whole number that rises with every customer: load, time or stops, rounded down.
The paths here may repeat a customer, but never as in i, j, i. Each cell holds the best cost, that
path's next customer, and the best cost by any other next customer.
"""

import numpy as np

from lrpdsl.backends.bounds.kernels.records import NONE, Array
from lrpdsl.backends.bounds.kernels.resources import travel_time
from lrpdsl.runtime.compiled import helper, kernel, routine


@helper
def _offer(best: Array, second: Array, onward: Array, node: int, cost: float, via: int) -> None:
    # Free of branches, so that a loop over nodes is vectorised.
    old, runner_up, old_via = best[node], second[node], onward[node]
    worse = old if cost < old else cost
    worse += np.inf if old_via == via else 0.0
    # Adding zero keeps the compiler from a masked store, which is several times slower.
    second[node] = (worse if worse < runner_up else runner_up) + 0.0
    onward[node] = old_via + (cost < old) * (via - old_via)
    best[node] = cost if cost < old else old


@kernel
def cost_arcs(
    jobs: Array,
    places: Array,
    legs: Array,
    reloads: Array,
    prices: Array,
    visits: Array,
    costs: Array,
    floors: Array,
    inward: Array,
) -> None:
    """Fill in the reduced `costs` of arcs for the job `jobs[0]`.

    `floors`, and `inward` in transpose, get the least cost from a node to the next customer,
    with or without a reload between. The last column of each stands for the end of the route.
    """
    job, end = jobs[0], len(places)
    for origin in range(end):
        for node in range(end):
            distance = legs[origin, node, 0]
            cost = job.distance_cost * distance - prices[origin, node] - visits[node]
            if job.time_cost:
                cost += job.time_cost * (
                    travel_time(job, legs, origin, node) + places[node].service
                )
            costs[origin, node] = cost if distance < np.inf else np.inf
        home = costs[origin, job.depot] - job.time_cost * places[job.depot].service
        costs[origin, end] = home if job.returns else -prices[origin, job.depot]
    # A trip from a facility pays nothing for its load.
    price = min(job.carried_price, 0.0) if len(reloads) else job.carried_price
    for origin in range(job.stop):
        for node in range(job.stop):
            cost = costs[origin, node]
            for place in reloads[: len(reloads) if origin >= job.first and origin != node else 0]:
                cost = min(cost, costs[origin, place] + costs[place, node])
            floors[origin, node] = inward[node, origin] = cost + price * places[node].demand
        costs[origin, end] = cost = np.inf if job.ends_at_facility else costs[origin, end]
        for place in reloads:
            if job.unloading and place != job.depot:
                cost = min(cost, costs[origin, place] + costs[place, end])
        floors[origin, end] = cost


@routine
def _offer_to_all(
    best: Array, second: Array, onward: Array, arcs: Array, cost: float, via: int
) -> None:
    for origin in range(len(arcs)):
        _offer(best, second, onward, origin, cost + arcs[origin], via)


@routine
def _spread(
    job: Array,
    level: int,
    node: int,
    steps: Array,
    window: Array,
    origins: Array,
    arcs: Array,
    best: Array,
    second: Array,
    onward: Array,
) -> None:
    """Offer the cell of `node` at `level` to the `origins` that can come before it, by `arcs`."""
    cost, follower = best[level, node], onward[level, node]
    follower = node if follower == NONE else follower
    usual = arcs[follower]
    arcs[follower] = usual + (second[level, node] - cost)
    before = level - steps[0, node]
    if job.timed:
        for origin in origins:
            before = min(level - steps[origin, node], window[1, origin])
            if before >= window[0, origin] and cost + arcs[origin] < second[before, origin]:
                _offer(
                    best[before], second[before], onward[before], origin, cost + arcs[origin], node
                )
    elif before >= 0:
        _offer_to_all(best[before], second[before], onward[before], arcs, cost, node)
    arcs[follower] = usual


@kernel
def complete(
    jobs: Array,
    steps: Array,
    window: Array,
    starts: Array,
    origins: Array,
    floors: Array,
    inward: Array,
    best: Array,
    second: Array,
    onward: Array,
) -> None:
    """Fill the cells for `jobs[0]`. A customer's part of `origins` begins at its `starts`."""
    job = jobs[0]
    for level in range(job.top + 2):
        for node in range(len(floors)):
            best[level, node] = second[level, node] = np.inf
            onward[level, node] = NONE
    for node in range(job.first, job.stop):
        home = steps[node, job.depot] if job.timed else 0
        level = min(window[1, job.depot] - home, window[1, node])
        if level >= window[0, node]:
            best[level, node] = floors[node, len(floors)]
    for level in range(job.top, -1, -1):
        above = level + 1
        for node in range(job.first, job.stop):
            if level < window[0, node]:
                continue
            _offer(
                best[level],
                second[level],
                onward[level],
                node,
                best[above, node],
                onward[above, node],
            )
            if onward[level, node] == onward[above, node]:
                second[level, node] = min(second[level, node], second[above, node])
            if best[level, node] < best[above, node] or second[level, node] < second[above, node]:
                before = origins[starts[node] : starts[node + 1]]
                _spread(job, level, node, steps, window, before, inward[node], best, second, onward)

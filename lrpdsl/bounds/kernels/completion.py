"""Lower bounds on the cost of finishing a route, by dynamic programming over levels.

A level is a whole number that rises with every customer: load, time or stops, rounded down.
The paths here may repeat a customer, but never as in i, j, i. Each cell holds the best cost, that
path's next customer, and the best cost by any other next customer.
"""

import numpy as np

from lrpdsl.bounds.kernels.records import NONE, Array
from lrpdsl.compiled import helper, kernel, routine


@helper
def _offer(
    best: Array, second: Array, onward: Array, level: int, node: int, cost: float, via: int
) -> None:
    # Free of branches, so that a loop over nodes is vectorised.
    old, runner_up, old_via = best[level, node], second[level, node], onward[level, node]
    better = cost < old
    worse = old if better else cost
    second[level, node] = worse if (worse < runner_up) & (old_via != via) else runner_up
    onward[level, node] = via if better else old_via
    best[level, node] = cost if better else old


@routine
def _price_arcs(
    job: Array, places: Array, legs: Array, prices: Array, visits: Array, costs: Array
) -> None:
    for origin in range(len(places)):
        for node in range(len(places)):
            distance = legs[origin, node, 0]
            cost = job.distance_cost * distance - prices[origin, node] - visits[node]
            costs[origin, node] = cost if distance < np.inf else np.inf


@routine
def _floor_arcs(
    job: Array, places: Array, reloads: Array, costs: Array, floors: Array, inward: Array
) -> None:
    """The least cost from a node to the next customer, with or without a reload between."""
    # A trip from a facility pays nothing for its load.
    price = min(job.load_price, 0.0) if len(reloads) else job.load_price
    for origin in range(job.stop):
        for node in range(job.first, job.stop):
            cost = costs[origin, node]
            if origin >= job.first and origin != node:
                for index in range(len(reloads)):
                    cost = min(cost, costs[origin, reloads[index]] + costs[reloads[index], node])
            floors[origin, node] = inward[node, origin] = cost + price * places[node].demand


@routine
def _spread(
    job: Array,
    level: int,
    node: int,
    steps: Array,
    window: Array,
    inward: Array,
    best: Array,
    second: Array,
    onward: Array,
) -> None:
    """Offer the cell of `node` at `level` to every customer that can come before it."""
    cost, follower = best[level, node], onward[level, node]
    follower = node if follower == NONE else follower
    usual = inward[node, follower]
    inward[node, follower] = usual + (second[level, node] - cost)
    if job.timed:
        for origin in range(job.first, job.stop):
            before = min(level - steps[origin, node], window[1, origin])
            if before >= window[0, origin] and cost + inward[node, origin] < second[before, origin]:
                _offer(best, second, onward, before, origin, cost + inward[node, origin], node)
    elif level >= steps[0, node]:
        # Unsigned indices spare the checks for negative ones, which prevent vectorisation.
        row, column = np.uint64(level - steps[0, node]), np.uint64(node)
        for place in range(np.uint64(job.first), np.uint64(job.stop)):
            _offer(best, second, onward, row, place, cost + inward[column, place], node)  # type: ignore[arg-type]
    inward[node, follower] = usual


@kernel
def complete(
    jobs: Array,
    places: Array,
    legs: Array,
    reloads: Array,
    steps: Array,
    window: Array,
    prices: Array,
    visits: Array,
    costs: Array,
    floors: Array,
    inward: Array,
    best: Array,
    second: Array,
    onward: Array,
) -> None:
    """Fill the reduced `costs` of arcs, their `floors`, and the cells, for the job `jobs[0]`."""
    job = jobs[0]
    _price_arcs(job, places, legs, prices, visits, costs)
    _floor_arcs(job, places, reloads, costs, floors, inward)
    for level in range(job.top + 2):
        for node in range(len(places)):
            best[level, node] = second[level, node] = np.inf
            onward[level, node] = NONE
    for node in range(job.first, job.stop):
        home = steps[node, job.depot] if job.timed else 0
        level = min(window[1, job.depot] - home, window[1, node])
        if level >= window[0, node]:
            best[level, node] = costs[node, job.depot]
    for level in range(job.top, -1, -1):
        above = level + 1
        for node in range(job.first, job.stop):
            _offer(best, second, onward, level, node, best[above, node], onward[above, node])
            if onward[level, node] == onward[above, node]:
                second[level, node] = min(second[level, node], second[above, node])
            improved = best[level, node] < best[above, node]
            if level >= window[0, node] and (improved or second[level, node] < second[above, node]):
                _spread(job, level, node, steps, window, inward, best, second, onward)

"""Lower bounds on the cost of finishing a route, by dynamic programming over levels.

A level is a whole number that rises with every customer: load, time or stops, rounded down.
The paths here may repeat a customer, but never as in i, j, i. Each cell holds the best cost, that
path's next customer, and the best cost by any other next customer.
"""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import NONE, Array
from lrpdsl.runtime.compiled import helper, kernel, routine

SPARSE = 4  # with so many times fewer arcs than nodes, a list beats a vectorised loop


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


@routine
def _offer_to_all(
    best: Array, second: Array, onward: Array, arcs: Array, cost: float, via: int
) -> None:
    for origin in range(len(arcs)):
        _offer(best, second, onward, origin, cost + arcs[origin], via)


@routine
def _spread(
    fleet: Array,
    level: int,
    node: int,
    rises: Array,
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
    before = level - rises[0, node]
    if fleet.timed:
        for origin in origins:
            before = min(level - rises[origin, node], window[1, origin])
            if before >= window[0, origin] and cost + arcs[origin] < second[before, origin]:
                _offer(
                    best[before], second[before], onward[before], origin, cost + arcs[origin], node
                )
    elif before >= 0 and 0 < SPARSE * len(origins) < len(arcs):
        row, runners_up, vias = best[before], second[before], onward[before]
        for origin in origins:
            if cost + arcs[origin] < runners_up[origin]:
                _offer(row, runners_up, vias, origin, cost + arcs[origin], node)
    elif before >= 0:
        _offer_to_all(best[before], second[before], onward[before], arcs, cost, node)
    arcs[follower] = usual


@kernel
def complete(
    fleets: Array,
    rises: Array,
    window: Array,
    starts: Array,
    origins: Array,
    floors: Array,
    inward: Array,
    best: Array,
    second: Array,
    onward: Array,
) -> None:
    """Fill the cells for `fleets[0]`. A customer's part of `origins` begins at its `starts`.

    Unless the levels are timed, an empty part stands for all nodes.
    """
    fleet = fleets[0]
    for level in range(fleet.top + 2):
        for node in range(len(floors)):
            best[level, node] = second[level, node] = np.inf
            onward[level, node] = NONE
    for node in range(fleet.first, fleet.stop):
        home = rises[node, fleet.depot] if fleet.timed else 0
        level = min(window[1, fleet.depot] - home, window[1, node])
        if level >= window[0, node]:
            best[level, node] = floors[node, len(floors)]
    for level in range(fleet.top, -1, -1):
        above = level + 1
        for node in range(fleet.first, fleet.stop):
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
                _spread(
                    fleet, level, node, rises, window, before, inward[node], best, second, onward
                )

"""Where the paths from the two ends of a route meet."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.keeping import BLOCK, any_fits, key_of
from lrpdsl.backends.bounds.pricing.kernels.paths import gauge, next_level, own_rise
from lrpdsl.backends.bounds.pricing.kernels.records import KEY_MEMORY, SLACK, Array, wide
from lrpdsl.backends.bounds.pricing.kernels.resources import remember, subset_prices
from lrpdsl.backends.bounds.pricing.kernels.tracing import reverse
from lrpdsl.runtime.compiled import helper, kernel, routine


@helper
def may_end(level: int, node: int, fleet: Array, rises: Array, window: Array) -> bool:
    return not fleet.timed or bool(level + rises[node, fleet.depot] <= window[1, fleet.depot])


@routine
def _write(paths: Array, trail: int, stops: Array, size: int) -> int:
    """Append a path's customers from its last to its first, and return the new size."""
    index, written = wide(trail), wide(size)
    while index:
        stops[written] = paths[index].node
        index, written = wide(paths[index].parent), written + 1
    return written  # type: ignore[no-any-return]


@routine
def best_rest(
    path: Array,
    new: Array,
    cost: float,
    highest: int,
    memory: int,
    node: int,
    back_paths: Array,
    back: Array,
    below: float,
    enough: float,
    fleet: Array,
    sweep: Array,
) -> tuple[float, int]:
    """The least total, if it is `below`, and the path from the `back` that gives it.

    The `path` has come to `node` at that `cost`, with that `memory` and the gauges of `new`.
    Any total below `enough` will do.
    """
    costs, keys, trails = back[1][node], back[2][node], back[3][node]
    lowest, trail, place = below, wide(0), wide(back[0][node])
    barred = np.int32(memory)
    most = key_of(KEY_MEMORY, highest, sweep.capacity - new.load + SLACK, sweep)
    while place and cost + costs[place - 1] < lowest:
        last, place = place, max(place - BLOCK, 0)
        sweep.work += 20
        for rival in range(
            last - 1, place - 1 if any_fits(keys[place:last], barred, most) else last, -1
        ):
            total = cost + costs[rival]
            if total >= lowest:
                break
            if keys[rival] & barred or keys[rival] > most:
                continue
            rest = back_paths[trails[rival]]
            sweep.work += 12
            if (
                (rest.level > highest)
                | (new.time + rest.time > sweep.span)
                | (new.load + rest.load > sweep.capacity)
            ):
                continue
            for word in range(fleet.subset_words):
                total += subset_prices(path.subsets[word] & rest.subsets[word], word, fleet)
            if total < enough:
                return total, wide(rest.trail)
            if total < lowest:
                lowest, trail = total, wide(rest.trail)
    return lowest, trail


@kernel
def join_paths(
    fleets: Array,
    sweeps: Array,
    neighbours: Array,
    bits: Array,
    rises: Array,
    window: Array,
    steps: Array,
    limits: Array,
    floors: Array,
    starts: Array,
    targets: Array,
    paths: Array,
    kept: Array,
    back_paths: Array,
    back_kept: Array,
    back_least: Array,
    finishes: Array,
    stops: Array,
    sizes: Array,
) -> bool:
    """By node, find the cheapest route below the threshold whose first part ends there.

    `finishes` gets how far below it is, and `stops` the route. False if that is too much work.
    """
    fleet, sweep, end, new = fleets[0], sweeps[0], len(floors), paths[len(paths) - 1]
    steepest = wide(0)
    for customer in range(fleet.first, fleet.stop):
        steepest = max(steepest, own_rise(customer, fleet, rises))
    for origin in range(end):
        lowest, front, back = sweep.threshold, wide(0), wide(0)
        for place in range(kept[0][origin] - 1, -1, -1):
            path = paths[kept[3][origin, place]]
            if sweep.work > sweep.most_work:
                return False
            if (
                path.cost + floors[origin, end] < lowest
                and may_end(wide(path.level), origin, fleet, rises, window)
                and gauge(path, new, wide(fleet.depot), steps, limits)
            ):
                lowest, front, back = path.cost + floors[origin, end], wide(path.trail), wide(0)
            if not fleet.timed and 2 * path.level + steepest <= sweep.middle:
                continue
            sweep.work += 3 * (starts[origin + 1] - starts[origin])
            for target in targets[starts[origin] : starts[origin + 1]]:
                node, cost = wide(target), path.cost + floors[origin, target]
                after = next_level(path, node, fleet, sweep, rises, window, steps)
                shared = own_rise(node, fleet, rises)
                if after > window[1, target] or 2 * after - shared <= sweep.middle:
                    continue
                highest = fleet.top - after + shared
                if cost + back_least[node, highest] >= lowest or path.memory & bits[origin, node]:
                    continue
                if not gauge(path, new, node, steps, limits):
                    continue
                memory = remember(wide(path.memory), origin, node, neighbours, bits)
                total, trail = best_rest(
                    path,
                    new,
                    cost,
                    highest,
                    memory,
                    node,
                    back_paths,
                    back_kept,
                    lowest,
                    -np.inf,
                    fleet,
                    sweep,
                )
                if total < lowest:
                    lowest, front, back = total, wide(path.trail), trail
        finishes[origin], route = lowest - sweep.threshold, stops[origin]
        size = _write(paths, front, route, 0)
        reverse(route, size)
        sizes[origin] = _write(back_paths, back, route, size)
    return True

"""The search for ng-paths from one end of a route, which sees only arcs, cuts and two gauges."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.keeping import bar, keep, queue
from lrpdsl.backends.bounds.pricing.kernels.records import (
    LEAST,
    LOAD,
    MOST,
    NONE,
    TIME,
    Array,
    wide,
)
from lrpdsl.backends.bounds.pricing.kernels.resources import count_subsets, remember
from lrpdsl.runtime.compiled import helper, kernel, routine


@routine
def set_out(first: Array, fleet: Array, window: Array, limits: Array) -> None:
    first.cost, first.time, first.load = 0.0, limits[fleet.depot, LEAST, TIME], 0.0
    first.memory, first.level, first.node = 0, window[0, fleet.depot], fleet.depot
    first.trail, first.queued = 0, NONE
    for word in range(fleet.subset_words):
        first.subsets[word] = 0


@helper
def own_rise(node: int, fleet: Array, rises: Array) -> int:
    """What the levels of both parts of a route count of the node at which they meet."""
    return wide(0 if fleet.timed else rises[0, node])  # type: ignore[no-any-return]


@helper
def next_level(
    path: Array, node: int, fleet: Array, sweep: Array, rises: Array, window: Array, steps: Array
) -> int:
    level = wide(max(path.level + rises[path.node * fleet.timed, node], window[0, node]))
    if sweep.rate:
        time = path.time + steps[path.node, node, TIME]
        level = wide(np.ceil(max(time * sweep.rate + sweep.offset, level)))
    return level  # type: ignore[no-any-return]


@helper
def gauge(path: Array, new: Array, node: int, steps: Array, limits: Array) -> bool:
    """Write the time and the load at `node` into `new`. False if either is too much."""
    new.time = max(path.time + steps[path.node, node, TIME], limits[node, LEAST, TIME])
    new.load = path.load + steps[path.node, node, LOAD]
    return bool(new.time <= limits[node, MOST, TIME] and new.load <= limits[node, MOST, LOAD])


@kernel
def grow_paths(
    fleets: Array,
    sweeps: Array,
    places: Array,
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
    least: Array,
    best: Array,
    second: Array,
    onward: Array,
    cells: Array,
    bars: Array,
    ceilings: Array,
) -> bool:
    """Fill `kept` with each node's undominated paths. False if there are too many.

    `least[node, level]` gets the least cost of one that is no higher.
    """
    fleet, sweep, counts, costs = fleets[0], sweeps[0], kept[0], kept[1]
    for level in range(fleet.top + 1):
        for node in range(len(places)):
            cells[level, node], bars[level, node] = NONE, np.inf
    for node in range(len(places)):
        counts[node] = 0
    set_out(paths[0], fleet, window, limits)
    used, sweep.work, words = wide(1), 0.0, fleet.subset_words
    for level in range(-1, fleet.top + 1):
        is_first = level < 0
        for node in range(fleet.first, fleet.stop):
            surplus = counts[node] - sweep.width
            ceiling = costs[node, surplus] if surplus >= 0 else np.inf
            if not (fleet.timed or is_first):
                after = wide(min(level + rises[0, node], fleet.top + 1))
                is_past = after > fleet.top or 2 * after - rises[0, node] > sweep.middle
                own_bar = min(bars[after, node], sweep.threshold - best[after, node])
                ceiling = -np.inf if is_past else min(ceiling, own_bar)
            ceilings[node] = ceiling
        for origin in range(
            fleet.depot if is_first else fleet.first, fleet.depot + 1 if is_first else fleet.stop
        ):
            following, own = wide(0 if is_first else cells[level, origin]), costs[origin]
            while following != NONE:
                path = paths[following]
                following = wide(path.queued)
                if not keep(path, origin, fleet, sweep, paths, kept):
                    continue
                is_full = counts[origin] == len(own) or used + len(places) >= len(paths)
                if is_full or sweep.work > sweep.most_work:
                    return False
                sweep.work += 60 + (1 + 3 * fleet.timed) * (starts[origin + 1] - starts[origin])
                before, arcs = path.cost, floors[origin]
                for target in targets[starts[origin] : starts[origin + 1]]:
                    cost = before + arcs[target]
                    if cost >= ceilings[target]:
                        continue
                    node = wide(target)
                    after = next_level(path, node, fleet, sweep, rises, window, steps)
                    if after > window[1, target] or cost >= bars[after, target]:
                        continue
                    if cost + best[after, target] >= sweep.threshold:
                        continue
                    if 2 * after - own_rise(node, fleet, rises) > sweep.middle:
                        continue
                    new = paths[used]
                    if path.memory & bits[origin, node] or not gauge(
                        path, new, node, steps, limits
                    ):
                        continue
                    new.cost = cost
                    for word in range(words):
                        new.subsets[word] = path.subsets[word]
                    count_subsets(new, places[node], fleet)
                    ahead = second if onward[after, node] == origin else best
                    sweep.work += 25
                    if new.cost + ahead[after, node] < sweep.threshold:
                        new.memory = remember(wide(path.memory), origin, node, neighbours, bits)
                        new.level, new.node, new.parent = after, node, path.trail
                        if sweep.by_level and not new.memory:
                            bar(new, fleet, sweep, bars)
                        used += queue(used, fleet, sweep, paths, cells)
                        sweep.work += 40
            if not is_first:
                least[origin, level] = own[counts[origin] - 1] if counts[origin] else np.inf
    return True

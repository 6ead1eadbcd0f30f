"""Which paths are kept: the candidates of each cell, and the undominated ones of each node.

`kept` has the nodes' counts, and by node the paths' costs, keys and trails, the cheapest last.
"""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import (
    KEY_MARKS,
    KEY_MEMORY,
    MOST_PATH_NEIGHBOURS,
    NONE,
    Array,
    wide,
)
from lrpdsl.backends.bounds.pricing.kernels.resources import subset_prices
from lrpdsl.runtime.compiled import helper, routine

BLOCK = 32  # keys that are looked at together


@helper
def _covers(one: Array, other: Array, fleet: Array) -> bool:
    """Whether `one`, which is no dearer, can go on in every way that `other` can."""
    if (one.memory & ~other.memory != 0) | (one.time > other.time) | (one.load > other.load):
        return False
    cost = one.cost
    for word in range(fleet.subset_words):
        cost += subset_prices(one.subsets[word] & ~other.subsets[word], word, fleet)
        if cost > other.cost:
            return False
    return True


@routine
def queue(spare: int, fleet: Array, sweep: Array, paths: Array, cells: Array) -> bool:
    """Put a candidate into its cell, which is in order of cost, unless one there covers it."""
    new, before, passed = paths[spare], wide(NONE), wide(0)
    rival = wide(cells[new.level, new.node])
    while rival != NONE and paths[rival].cost <= new.cost:
        passed += 1
        if passed >= sweep.width or _covers(paths[rival], new, fleet):
            sweep.work += 10 * passed
            return False
        before, rival = rival, wide(paths[rival].queued)
    sweep.work += 10 * passed
    new.queued, new.trail = rival, spare
    if before == NONE:
        cells[new.level, new.node] = spare
    else:
        paths[before].queued = spare
    return True


@helper
def key_of(memory: int, level: int, load: float, sweep: Array) -> Array:
    mark = wide(load * sweep.load_marks) if sweep.load_marks else wide(level)
    return np.int32(min(mark, KEY_MARKS) << MOST_PATH_NEIGHBOURS | memory)


@helper
def any_fits(keys: Array, barred: Array, highest: Array) -> bool:
    """Whether a key has none of the `barred` bits, and no higher a mark. The loop is vectorised."""
    hits = False
    for place in range(len(keys)):
        hits |= (np.int32(keys[place] & barred) == np.int32(0)) & (keys[place] <= highest)
    return hits


@routine
def keep(path: Array, node: int, fleet: Array, sweep: Array, paths: Array, kept: Array) -> bool:
    """Add it to the paths of its node, which end with the cheapest, unless it is beaten."""
    counts, costs, keys, trails = kept[0], kept[1][node], kept[2][node], kept[3][node]
    key, count = key_of(path.memory, path.level, path.load, sweep), wide(counts[node])
    barred, highest = np.int32(~key & KEY_MEMORY), np.int32(key | KEY_MEMORY)
    place = count
    while place and costs[place - 1] <= path.cost:
        last, place = place, max(place - BLOCK, 0)
        while costs[place] > path.cost:
            place += 1
        sweep.work += 20
        for rival in range(
            last - 1, place - 1 if any_fits(keys[place:last], barred, highest) else last, -1
        ):
            if not keys[rival] & barred and keys[rival] <= highest:
                sweep.work += 10
                if _covers(paths[trails[rival]], path, fleet):
                    return False
        if count - place >= sweep.width:
            return False
    _shift(costs[place : count + 1])
    _shift(keys[place : count + 1])
    _shift(trails[place : count + 1])
    costs[place], keys[place], trails[place], counts[node] = path.cost, key, path.trail, count + 1
    sweep.work += (count - place) / 2
    return True


@helper
def _shift(row: Array) -> None:
    for place in range(len(row) - 1, 0, -1):
        row[np.uint64(place)] = row[np.uint64(place - 1)]


@routine
def bar(path: Array, fleet: Array, sweep: Array, bars: Array) -> None:
    """A path that remembers nothing covers all later ones that are dearer by its cuts' prices."""
    cost, level = path.cost, wide(path.level)
    for word in range(fleet.subset_words):
        cost += subset_prices(path.subsets[word], word, fleet)
    if sweep.rate:
        level = wide(np.ceil(max(path.time * sweep.rate + sweep.offset + 1.001, level)))
    while level <= fleet.top and cost < bars[level, path.node]:
        bars[level, path.node] = cost
        level += 1

"""Listing all the routes that are cheap enough, and pricing those of a list."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.joining import best_rest, may_end
from lrpdsl.backends.bounds.pricing.kernels.paths import gauge, next_level, own_rise, set_out
from lrpdsl.backends.bounds.pricing.kernels.records import NONE, Array, wide
from lrpdsl.backends.bounds.pricing.kernels.resources import (
    count_subsets,
    depart,
    dominates,
    finish,
    move,
    subset_prices,
)
from lrpdsl.runtime.compiled import kernel, routine


@routine
def _is_new(
    spare: int, margin: float, fleet: Array, labels: Array, seen: Array, heads: Array, key: int
) -> bool:
    """Whether no label with the same node and customers is better by the `margin`.

    Those that it is better than get the level NONE. `seen` has the customers of its parent.
    """
    new, slot = labels[spare], key & (len(heads) - 1)
    rival, has_ended = wide(heads[slot]), new.node == fleet.depot
    while rival != NONE:
        old = labels[rival]
        is_alike = old.level != NONE and old.node == new.node and old.memory == new.memory
        before = wide(old.parent)
        while is_alike and before:
            is_alike, before = seen[labels[before].node], wide(labels[before].parent)
        if is_alike:
            cheaper, dearer = (old, new) if old.cost < new.cost else (new, old)
            cost = cheaper.cost
            cheaper.cost += margin
            beats = cheaper.cost < dearer.cost and (has_ended or dominates(cheaper, dearer, fleet))
            cheaper.cost = cost
            dearer.level = NONE if beats else dearer.level
            if new.level == NONE:
                return False
        rival = wide(old.alike)
    new.alike, heads[slot] = heads[slot], spare
    return True


@kernel
def list_routes(
    fleets: Array,
    sweeps: Array,
    places: Array,
    legs: Array,
    steps: Array,
    kinks: Array,
    rises: Array,
    window: Array,
    gauges: Array,
    limits: Array,
    floors: Array,
    starts: Array,
    targets: Array,
    own_costs: Array,
    neighbours: Array,
    back_paths: Array,
    back_kept: Array,
    back_least: Array,
    margin: float,
    keys: Array,
    labels: Array,
    paths: Array,
    seen: Array,
    heads: Array,
) -> int:
    """Make a label at the depot for each route below the threshold that repeats no customer.

    A label has the true cost, by `own_costs`, and its path the reduced one, by `floors`. Its memory
    counts its customers. The result is the number of labels, or NONE if they do not fit.
    """
    fleet, end, index, used = fleets[0], len(places), wide(0), wide(1)
    depart(labels[0], fleet)
    set_out(paths[0], fleet, window, limits)
    sweep, most, labels[0].level = sweeps[0], sweeps[0].threshold, 0
    while index < used:
        label, path, origin = labels[index], paths[index], wide(labels[index].node)
        index += 1
        if label.level == NONE or (origin == fleet.depot and index > 1):
            continue
        if used + end >= len(labels) or sweep.work > sweep.most_work:
            return NONE
        sweep.work += 100 + 3 * (starts[origin + 1] - starts[origin])
        key, before = wide(0), index - 1
        while before:
            seen[labels[before].node], key = True, key ^ keys[0, labels[before].node]
            before = wide(labels[before].parent)
        for arc in range(starts[origin], starts[origin + 1] + 1):
            is_last = arc == starts[origin + 1]
            node, new, new_path = (
                wide(fleet.depot if is_last else targets[arc]),
                labels[used],
                paths[used],
            )
            cost, level = path.cost + floors[origin, node], wide(path.level)
            if is_last:
                if index == 1 or cost >= most or not may_end(level, origin, fleet, rises, window):
                    continue
                labels[used] = label
                faults = finish(new, fleet, places, legs, steps, kinks)
                lowest = cost + new.cost - label.cost
            else:
                level = next_level(path, node, fleet, sweep, rises, window, gauges)
                highest = fleet.top - level + own_rise(node, fleet, rises)
                if (
                    seen[node]
                    or level > window[1, node]
                    or cost + back_least[node, highest] >= most
                ):
                    continue
                labels[used], paths[used] = label, path
                faults = move(new, node, True, fleet, places, legs, steps)
                if faults or not gauge(path, new_path, node, gauges, limits):
                    continue
                cost, memory = cost + new.cost - label.cost, wide(0)
                for slot in range(places[node].neighbours):
                    memory |= wide(seen[neighbours[node, slot]]) << slot
                lowest = best_rest(
                    path,
                    new_path,
                    cost,
                    highest,
                    memory,
                    node,
                    back_paths,
                    back_kept,
                    most,
                    most,
                    fleet,
                    sweep,
                )[0]
                new_path.cost, new_path.node, new_path.level = cost, node, level
                count_subsets(new_path, places[node], fleet)
            sweep.work += 60
            if not faults and lowest < most:
                new.cost += own_costs[origin, node]
                new.node, new.level, new.parent = node, 0, index - 1
                new.memory += 1
                alone = margin == np.inf
                used += alone or _is_new(
                    used, margin, fleet, labels, seen, heads, key ^ keys[1, node]
                )
        for node in range(end):
            seen[node] = False
    return used  # type: ignore[no-any-return]


@kernel
def price_listed(
    fleets: Array, places: Array, nodes: Array, floors: Array, states: Array, costs: Array
) -> None:
    """Add to `costs` what each route pays for its arcs and cuts. `nodes` ends with the depot."""
    fleet = fleets[0]
    for route in range(len(costs)):
        origin, cost = wide(fleet.depot), costs[route]
        for word in range(fleet.subset_words):
            states[word] = 0
        for stop in nodes[route]:
            cost += floors[origin, stop]
            if stop == fleet.depot:
                break
            origin, place = wide(stop), places[stop]
            for word in range(fleet.subset_words):
                kept = states[word] & place.subset_memory[word]
                cost += subset_prices(kept & place.subsets[word], word, fleet)
                states[word] = kept ^ place.subsets[word]
        costs[route] = cost

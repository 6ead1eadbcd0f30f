"""The search for ng-routes of negative reduced cost, level by level."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.arcs import detour_cost
from lrpdsl.backends.bounds.pricing.kernels.lists import (
    FINISHER,
    LAST_DETOUR,
    enqueue,
    reset,
    settle,
    stands,
)
from lrpdsl.backends.bounds.pricing.kernels.records import NONE, SUBSETS, Array, wide
from lrpdsl.backends.bounds.pricing.kernels.resources import (
    count_subsets,
    depart,
    finish,
    move,
    remember,
)
from lrpdsl.runtime.compiled import helper, kernel, routine

OVERFLOW = np.inf


@routine
def _extend(
    labels: Array,
    parent: int,
    spare: int,
    detours: Array,
    detour: int,
    node: int,
    fleet: Array,
    places: Array,
    legs: Array,
    steps: Array,
) -> bool:
    """Write the label `parent`, taken by a detour to `node`, into `spare`. False if ruled out.

    `node` is NONE at the end of the route. The caller adds the cost of the arcs.
    """
    labels[spare] = labels[parent]
    label, faults = labels[spare], 0
    label.parent, label.detour = parent, detour
    for column in range(detours.shape[1] * (detour > 0)):
        if detours[detour, column] != NONE:
            faults |= move(label, detours[detour, column], True, fleet, places, legs, steps)
    if node != NONE:
        if fleet.enforced & ~SUBSETS:
            faults |= move(label, node, True, fleet, places, legs, steps)
        label.node = node
        if fleet.subset_words:
            count_subsets(label, places[node], fleet)
        label.cost += 0.0 if label.stocked else fleet.carried_price * places[node].demand
    return not faults & fleet.enforced


@helper
def _next_level(label: Array, node: int, fleet: Array, rises: Array, window: Array) -> int:
    rise = rises[label.node if fleet.timed else 0, node]
    return int(min(max(label.level + rise, window[0, node]), fleet.top + 1))


@kernel
def label_routes(
    fleets: Array,
    places: Array,
    legs: Array,
    detours: Array,
    steps: Array,
    kinks: Array,
    rises: Array,
    window: Array,
    starts: Array,
    targets: Array,
    neighbours: Array,
    bits: Array,
    costs: Array,
    floors: Array,
    best: Array,
    second: Array,
    onward: Array,
    labels: Array,
    cheapest: Array,
    latest: Array,
    listed: Array,
    by_node: Array,
    queues: Array,
    limits: Array,
    finishes: Array,
) -> float:
    """The least reduced cost of a route of `fleets[0]`, if negative; else 0, or OVERFLOW.

    `finishes` and `by_node[FINISHER]` get the best route that ends with each customer.
    Unless the fleet is `exact`, labels are compared by cost alone, and routes may be missed.
    """
    fleet, end = fleets[0], len(places)
    reset(fleet, places, cheapest, latest, listed, by_node, queues)
    for node in range(len(places)):
        limits[node], finishes[node] = np.inf, 0.0
    # Where costs and memories alone decide, a label that remembers nothing bars all dearer ones.
    plain = not (fleet.exact and fleet.enforced)
    depart(labels[0], fleet)
    labels[0].level = min(window[0, fleet.depot], fleet.top)
    queues[labels[0].level] = 0
    used, fleet.work, lowest = wide(1), 0, 0.0
    for level in range(fleet.top + 1):
        index = wide(queues[level])
        while index != NONE and fleet.work <= fleet.most_work:
            settle(index, fleet, places, labels, cheapest, listed, by_node)
            if plain:
                node = wide(labels[index].node)
                limits[node] = min(limits[node], cheapest[node, 0])
            index = labels[index].queued
        following, fresh = wide(queues[level]), True
        while following != NONE:
            index, following = following, labels[following].queued
            if fleet.work > fleet.most_work or used + end * fleet.inner_detours >= len(labels):
                return OVERFLOW
            if not stands(index, fleet, labels, by_node):
                continue
            label = labels[index]
            origin, cost = wide(label.node), label.cost
            if (
                index
                and cost + floors[origin, end] < finishes[origin]
                and not (
                    fleet.timed and level + rises[origin, fleet.depot] > window[1, fleet.depot]
                )
            ):
                for detour in range(fleet.inner_detours, len(detours)):
                    way, new = detour_cost(origin, detours, detour, end, costs), labels[used]
                    if cost + way >= finishes[origin]:
                        continue
                    ends = _extend(
                        labels, index, used, detours, detour, NONE, fleet, places, legs, steps
                    )
                    if ends and fleet.enforced & ~SUBSETS:
                        ends = not finish(new, fleet, places, legs, steps, kinks) & fleet.enforced
                    if ends and new.cost + way < finishes[origin]:
                        finishes[origin] = new.cost + way
                        by_node[FINISHER, origin], by_node[LAST_DETOUR, origin] = index, detour
                lowest = min(lowest, finishes[origin])
            if fresh and not fleet.timed:
                for node in range(fleet.first, fleet.stop):
                    after = _next_level(label, node, fleet, rises, window)
                    limits[node] = min(limits[node], -best[after, node])
                fresh = False
            fleet.work += (starts[origin + 1] - starts[origin]) * (1 + 4 * fleet.timed)
            for target in targets[starts[origin] : starts[origin + 1]]:
                if cost + floors[origin, target] >= limits[target]:
                    continue
                node = wide(target)
                after = _next_level(label, node, fleet, rises, window)
                ahead = second[after, node] if onward[after, node] == origin else best[after, node]
                if label.memory & bits[origin, node] or cost + floors[origin, node] + ahead >= 0:
                    continue
                memory = remember(label.memory, origin, node, neighbours, bits)
                fleet.work += 22 + 8 * fleet.inner_detours
                if plain and cost + floors[origin, node] >= cheapest[node, memory * fleet.exact]:
                    continue
                most = -ahead - cost - min(fleet.carried_price, 0.0) * places[node].demand
                for detour in range(fleet.inner_detours if index else fleet.first_detours):
                    way, new = detour_cost(origin, detours, detour, node, costs), labels[used]
                    if way >= most:
                        continue
                    allowed = _extend(
                        labels, index, used, detours, detour, node, fleet, places, legs, steps
                    )
                    new.cost += way
                    fleet.work += 22 * (detour > 0)
                    if allowed and new.cost + ahead < 0:
                        dearer = fleet.sourced and new.stocked == (fleet.load_price < 0)
                        new.level, new.memory = after, memory | dearer
                        if plain and not (fleet.timed or new.memory * fleet.exact):
                            limits[node] = min(limits[node], new.cost)
                        used += enqueue(used, fleet, labels, latest, queues)
                        fleet.work += 100
    return lowest

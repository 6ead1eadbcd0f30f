"""Which labels are kept: the queue of each level, and the undominated labels of each node."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import NONE, Array, wide
from lrpdsl.backends.bounds.pricing.kernels.resources import dominates
from lrpdsl.runtime.compiled import helper, routine

# The rows of `by_node`.
NEWEST, FINISHER, LAST_DETOUR = range(3)


@helper
def _beats(one: Array, other: Array, fleet: Array) -> bool:
    return dominates(one, other, fleet) if fleet.exact else bool(one.cost <= other.cost)


@routine
def settle(
    index: int,
    fleet: Array,
    places: Array,
    labels: Array,
    cheapest: Array,
    listed: Array,
    by_node: Array,
) -> None:
    """Put a label on its node's list, unless it is dominated.

    `cheapest[node, memory]` is the least cost of a listed label that remembers no more than that,
    and `listed[node, memory]` the newest that remembers just that.
    """
    label = labels[index]
    node, memory = label.node, label.memory * fleet.exact
    if label.cost < cheapest[node, memory]:
        wider = wide(memory)
        while wider < 1 << places[node].neighbours * fleet.exact:
            cheapest[node, wider] = min(cheapest[node, wider], label.cost)
            wider = (wider + 1) | memory
            fleet.work += 2
    elif not (fleet.exact and fleet.enforced):
        label.cost = np.inf
        return
    else:
        part = wide(memory)
        while True:
            rival = listed[node, part] if cheapest[node, part] <= label.cost else NONE
            while rival != NONE:
                if dominates(labels[rival], label, fleet):
                    label.cost = np.inf
                    return
                rival = labels[rival].alike
                fleet.work += 12
            fleet.work += 3
            if not part:
                break
            part = (part - 1) & memory
    label.alike = listed[node, memory]
    listed[node, memory] = index
    label.older = by_node[NEWEST, node]
    by_node[NEWEST, node] = index


@routine
def stands(index: int, fleet: Array, labels: Array, by_node: Array) -> bool:
    """Whether a label is listed, and no later one of its level dominates it."""
    if labels[index].cost == np.inf:
        return False
    rival = by_node[NEWEST, labels[index].node]
    while rival != index:
        fleet.work += 10
        if _beats(labels[rival], labels[index], fleet):
            return False
        rival = labels[rival].older
    return True


@routine
def enqueue(spare: int, fleet: Array, labels: Array, latest: Array, queues: Array) -> bool:
    """Queue the label in `spare`, or let the latest like it stand for it. True if it is queued."""
    label = labels[spare]
    memory = label.memory * fleet.exact
    twin = latest[label.node, memory]
    if twin != NONE:
        if labels[twin].level <= label.level and _beats(labels[twin], label, fleet):
            return False
        if labels[twin].level == label.level and _beats(label, labels[twin], fleet):
            label.queued = labels[twin].queued
            labels[twin] = labels[spare]
            return False
    latest[label.node, memory] = spare
    label.queued = queues[label.level]
    queues[label.level] = spare
    return True


@routine
def reset(
    fleet: Array,
    places: Array,
    cheapest: Array,
    latest: Array,
    listed: Array,
    by_node: Array,
    queues: Array,
) -> None:
    for node in range(len(places)):
        by_node[NEWEST, node] = by_node[FINISHER, node] = NONE
        for memory in range(1 << places[node].neighbours * fleet.exact):
            cheapest[node, memory], latest[node, memory], listed[node, memory] = np.inf, NONE, NONE
    for level in range(fleet.top + 2):
        queues[level] = NONE

"""The search for ng-routes of negative reduced cost, level by level."""

import numpy as np

from lrpdsl.backends.bounds.kernels.lists import (
    FINISHER,
    LAST_FACILITY,
    enqueue,
    reset,
    settle,
    stands,
)
from lrpdsl.backends.bounds.kernels.records import NONE, Array, wide
from lrpdsl.backends.bounds.kernels.resources import depart, finish, move, remember
from lrpdsl.runtime.compiled import helper, kernel, routine

OVERFLOW = np.inf


@routine
def _extend(
    labels: Array,
    parent: int,
    spare: int,
    reload: int,
    node: int,
    job: Array,
    places: Array,
    legs: Array,
    costs: Array,
) -> bool:
    """Write the label `parent`, taken on to `node`, into `spare`. False if that is ruled out.

    The node after the last stands for the end of the route.
    """
    labels[spare] = labels[parent]
    label = labels[spare]
    label.parent, label.reload = parent, reload
    faults = 0
    if reload != NONE:
        label.cost += costs[label.node, reload]
        faults = move(label, reload, job, places, legs)
    label.cost += costs[label.node, node]
    if node == len(places):
        return not (job.enforced and (faults | finish(label, job, places, legs)) & job.enforced)
    if job.enforced:
        faults |= move(label, node, job, places, legs)
    label.node = node
    label.cost += 0.0 if label.stocked else job.carried_price * places[node].demand
    return not faults & job.enforced


@routine
def _try_to_end(
    labels: Array,
    index: int,
    spare: int,
    job: Array,
    places: Array,
    legs: Array,
    reloads: Array,
    costs: Array,
    finishes: Array,
    by_node: Array,
) -> None:
    """Note the label if it makes the best route so far that ends with its customer."""
    customer = labels[index].node
    for choice in range(-1, len(reloads) if job.unloading else 0):
        facility = wide(NONE if choice < 0 else reloads[choice])
        ends = _extend(labels, index, spare, facility, len(places), job, places, legs, costs)
        if ends and facility != job.depot and labels[spare].cost < finishes[customer]:
            finishes[customer] = labels[spare].cost
            by_node[FINISHER, customer], by_node[LAST_FACILITY, customer] = index, facility


@helper
def _next_level(label: Array, node: int, job: Array, steps: Array, window: Array) -> int:
    step = steps[label.node if job.timed else 0, node]
    return int(min(max(label.level + step, window[0, node]), job.top + 1))


@kernel
def label_routes(
    jobs: Array,
    places: Array,
    legs: Array,
    reloads: Array,
    steps: Array,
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
    by_node: Array,
    queues: Array,
    limits: Array,
    finishes: Array,
) -> float:
    """The least reduced cost of a route of `jobs[0]`, if negative; else 0, or OVERFLOW.

    `finishes` and `by_node[FINISHER]` get the best route that ends with each customer.
    Unless the job is `exact`, labels are compared by cost alone, and routes may be missed.
    """
    job = jobs[0]
    reset(job, places, cheapest, latest, by_node, queues)
    for node in range(len(places)):
        limits[node], finishes[node] = np.inf, 0.0
    # Where costs and memories alone decide, a label that remembers nothing bars all dearer ones.
    plain = not (job.exact and job.enforced)
    depart(labels[0], job)
    labels[0].level = min(window[0, job.depot], job.top)
    queues[labels[0].level] = 0
    used, job.work, lowest = wide(1), 0, 0.0
    for level in range(job.top + 1):
        index = wide(queues[level])
        while index != NONE and job.work <= job.most_work:
            settle(index, job, places, labels, cheapest, by_node)
            if plain:
                node = wide(labels[index].node)
                limits[node] = min(limits[node], cheapest[node, 0])
            index = labels[index].queued
        following, fresh = wide(queues[level]), True
        while following != NONE:
            index, following = following, labels[following].queued
            if job.work > job.most_work or used + len(places) * (len(reloads) + 1) >= len(labels):
                return OVERFLOW
            if not stands(index, job, labels, by_node):
                continue
            label = labels[index]
            origin, cost = wide(label.node), label.cost
            if index and cost + floors[origin, len(places)] < finishes[origin]:
                if not job.timed or level + steps[origin, job.depot] <= window[1, job.depot]:
                    _try_to_end(
                        labels, index, used, job, places, legs, reloads, costs, finishes, by_node
                    )
                lowest = min(lowest, finishes[origin])
            if fresh and not job.timed:
                for node in range(job.first, job.stop):
                    after = _next_level(label, node, job, steps, window)
                    limits[node] = min(limits[node], -best[after, node])
                fresh = False
            job.work += (starts[origin + 1] - starts[origin]) * (1 + 4 * job.timed)
            for target in targets[starts[origin] : starts[origin + 1]]:
                if cost + floors[origin, target] >= limits[target]:
                    continue
                node = wide(target)
                after = _next_level(label, node, job, steps, window)
                ahead = second[after, node] if onward[after, node] == origin else best[after, node]
                if label.memory & bits[origin, node] or cost + floors[origin, node] + ahead >= 0:
                    continue
                memory = remember(label.memory, origin, node, neighbours, bits)
                job.work += 30 * (len(reloads) + 1)
                if plain and cost + floors[origin, node] >= cheapest[node, memory * job.exact]:
                    continue
                for choice in range(-1, len(reloads) if index else 0):
                    reload = wide(NONE if choice < 0 else reloads[choice])
                    allowed = _extend(labels, index, used, reload, node, job, places, legs, costs)
                    new = labels[used]
                    if allowed and new.cost + ahead < 0:
                        dearer = job.sourced and new.stocked == (job.load_price < 0)
                        new.level, new.memory = after, memory | dearer
                        if plain and not (job.timed or new.memory * job.exact):
                            limits[node] = min(limits[node], new.cost)
                        used += enqueue(used, job, labels, latest, queues)
                        job.work += 100
    return lowest

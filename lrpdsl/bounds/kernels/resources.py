"""How a partial route uses up load, time and distance, and what it remembers."""

import numpy as np

from lrpdsl.bounds.kernels.records import (
    LATE,
    NONE,
    OVERLOADED,
    REMEMBERED,
    REPEATS,
    SLACK,
    TOO_FAR,
    TOO_SLOW,
    Array,
)
from lrpdsl.compiled import helper, kernel, routine


@helper
def depart(label: Array, job: Array, places: Array) -> None:
    label.cost = job.start_cost
    label.load = label.busy = label.distance = 0.0
    label.time = places[job.depot].earliest
    label.leave = np.inf
    label.node = job.depot
    label.memory = label.stocked = 0
    label.parent = label.reload = label.queued = NONE


@routine
def move(label: Array, node: int, job: Array, places: Array, legs: Array) -> int:
    """Take `label` on to `node` and through its service. Returns the faults on arrival.

    `legs[origin, destination]` holds a distance and a time. Only lateness is added to the cost.
    """
    place = places[node]
    time = legs[label.node, node, 1]
    label.distance += legs[label.node, node, 0]
    label.node = node
    start = max(label.time + time, place.earliest)
    label.busy += time
    label.leave = min(label.leave, place.last + SLACK - label.busy)
    duration = max(label.busy, start - label.leave)
    label.time = start + place.service
    label.busy += place.service
    if job.first <= node < job.stop:
        label.load += place.demand
    else:
        label.load = 0.0
        label.stocked = node != job.depot
    if job.enforced & LATE and start > place.due + SLACK:
        label.cost += place.late_fee + place.late_cost * (start - place.due)
    return int(
        OVERLOADED * (label.load > job.capacity + SLACK)
        + LATE * (start > place.last + SLACK)
        + TOO_SLOW * (duration > job.max_duration + SLACK)
        + TOO_FAR * (label.distance > job.max_distance + SLACK)
    )


@helper
def dominates(one: Array, other: Array, enforced: int) -> bool:
    """Whether `one` can go on in every way that `other` can, at no more cost. Levels aside."""
    if one.cost > other.cost or one.memory & ~other.memory:
        return False
    if enforced & OVERLOADED and (one.load > other.load or one.stocked != other.stocked):
        return False
    if enforced & (LATE | TOO_SLOW) and one.time > other.time:
        return False
    if enforced & TOO_SLOW and (one.busy > other.busy or one.leave < other.leave):
        return False
    return not (enforced & TOO_FAR and one.distance > other.distance)


@helper
def remember(memory: int, origin: int, node: int, neighbours: Array, bits: Array) -> int:
    """The memory at `node` of a route that had `memory` at `origin`."""
    kept = np.int64(bits[node, origin])
    slot = 0
    while memory >> slot:
        if memory >> slot & 1:
            kept |= bits[node, neighbours[origin, slot]]
        slot += 1
    return int(kept)


@kernel
def appraise(
    nodes: Array,
    starts: Array,
    job_of: Array,
    jobs: Array,
    places: Array,
    legs: Array,
    neighbours: Array,
    bits: Array,
    label: Array,
    seen_on: Array,
    results: Array,
) -> None:
    """Fill `results` with each route's cost, depot load and faults. Routes include both ends.

    Pricing takes lateness from the earliest departure. An `exact` job leaves as late as its limit
    on duration demands, which gives the true cost.
    """
    for route in range(len(job_of)):
        job, state = jobs[job_of[route]], label[0]
        departure = places[job.depot].earliest
        for attempt in range(1 + job.exact):
            depart(state, job, places)
            state.time = departure
            state.cost = load = 0.0
            faults, memory, customer = 0, np.int64(0), np.int64(job.depot)
            for position in range(starts[route] + 1, starts[route + 1]):
                node = np.int64(nodes[position])
                faults |= move(state, node, job, places, legs)
                state.cost += places[node].visit_cost
                if job.first <= node < job.stop:
                    load += 0.0 if state.stocked else places[node].demand
                    faults |= REMEMBERED * ((memory & bits[customer, node]) != 0)
                    faults |= REPEATS * (seen_on[node] == 2 * route + attempt)
                    memory = remember(memory, customer, node, neighbours, bits)
                    customer, seen_on[node] = node, 2 * route + attempt
            results[0, route] = state.cost + job.distance_cost * state.distance
            results[1, route] = load
            results[2, route] = faults
            latest = state.time - places[job.depot].service - job.max_duration
            if faults or latest <= departure + SLACK:
                break
            departure = latest

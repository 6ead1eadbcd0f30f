"""How a partial route uses up load, time and distance, and what it remembers."""

import numpy as np

from lrpdsl.backends.bounds.kernels.records import (
    LATE,
    NONE,
    OVERLOADED,
    SLACK,
    TOO_FAR,
    TOO_MANY,
    TOO_SLOW,
    UNPAID,
    Array,
    wide,
)
from lrpdsl.runtime.compiled import helper, routine


@helper
def _empty(label: Array, job: Array) -> None:
    label.load = 0.0
    for measure in range(job.measured):
        label.measures[measure] = 0.0


@helper
def depart(label: Array, job: Array) -> None:
    _empty(label, job)
    label.cost = job.start_cost
    label.busy = label.distance = 0.0
    label.time, label.leave = job.earliest, np.inf
    label.node = job.depot
    label.memory = label.stocked = label.stops = 0
    label.parent = label.reload = label.queued = NONE


@helper
def travel_time(job: Array, legs: Array, origin: int, node: int) -> float:
    """`legs[origin, node]` holds a distance and a time."""
    return float(legs[origin, node, 0] * job.pace if job.pace else legs[origin, node, 1])


@routine
def _arrive(label: Array, node: int, job: Array, places: Array, legs: Array) -> None:
    time = travel_time(job, legs, label.node, node)
    label.distance += legs[label.node, node, 0]
    label.node = node
    label.time = max(label.time + time, places[node].earliest)
    label.busy += time
    if job.unloading and not job.first <= node < job.stop:
        label.cost += (job.load_price * (node == job.depot) - job.carried_price) * label.load


@routine
def _check(label: Array, last: float, job: Array) -> int:
    """The faults of a label whose time may not be after `last`."""
    label.leave = min(label.leave, last + SLACK - label.busy)
    overloaded = label.load > job.capacity + SLACK
    for measure in range(job.measured):
        overloaded |= label.measures[measure] > job.measures[measure] + SLACK
    return int(
        OVERLOADED * overloaded
        + LATE * (label.time > last + SLACK)
        + TOO_SLOW * (max(label.busy, label.time - label.leave) > job.max_duration + SLACK)
        + TOO_FAR * (label.distance > job.max_distance + SLACK)
        + TOO_MANY * (label.stops > job.max_stops)
    )


@routine
def move(label: Array, node: int, job: Array, places: Array, legs: Array) -> int:
    """Take `label` on to `node` and through its service, and return its faults.

    It adds only the costs that no arc can carry: lateness, and what is paid on unloading.
    """
    place, last = places[node], job.latest
    _arrive(label, node, job, places, legs)
    if job.first <= node < job.stop:
        last = min(last, place.last)
        label.stops += 1
        label.load += place.demand
        for measure in range(job.measured):
            label.measures[measure] += place.measures[measure]
    else:
        _empty(label, job)
        label.stocked = node != job.depot and not job.unloading
    if job.enforced & LATE and label.time > place.due + SLACK:
        label.cost += place.late_fee + place.late_cost * (label.time - place.due)
    faults = _check(label, last, job)
    label.time += place.service
    label.busy += place.service
    return faults


@routine
def finish(label: Array, job: Array, places: Array, legs: Array) -> int:
    """End the route, pay for the least waiting and overtime it needs, and return its faults."""
    if job.returns:
        _arrive(label, job.depot, job, places, legs)
    faults = _check(label, job.latest, job)
    if job.enforced & TOO_SLOW:
        duration = max(label.busy, label.time - label.leave)
        label.cost += job.waiting_cost * (duration - label.busy)
        label.cost += job.overtime_cost * max(duration - job.overtime_after, 0.0)
    return faults


@helper
def dominates(one: Array, other: Array, job: Array) -> bool:
    """Whether `one` can go on in every way that `other` can, at no more cost. Levels aside."""
    if one.cost > other.cost or one.memory & ~other.memory:
        return False
    if job.enforced & (OVERLOADED | UNPAID) and one.load > other.load:
        return False
    if job.enforced & OVERLOADED:
        for measure in range(job.measured):
            if one.measures[measure] > other.measures[measure]:
                return False
    if job.enforced & (LATE | TOO_SLOW) and one.time > other.time:
        return False
    if job.enforced & TOO_SLOW:
        # The time that `one` has saved may yet be spent waiting, and paid for.
        waiting = job.waiting_cost * (other.busy - one.busy)
        if one.busy > other.busy or one.leave < other.leave or one.cost + waiting > other.cost:
            return False
    if job.enforced & TOO_MANY and one.stops > other.stops:
        return False
    return not (job.enforced & TOO_FAR and one.distance > other.distance)


@helper
def remember(memory: int, origin: int, node: int, neighbours: Array, bits: Array) -> int:
    """The memory at `node` of a route that had `memory` at `origin`."""
    kept = wide(bits[node, origin])
    slot = 0
    while memory >> slot:
        if memory >> slot & 1:
            kept |= bits[node, neighbours[origin, slot]]
        slot += 1
    return int(kept)

"""How a partial route uses up load, time and its tracks, and what it remembers."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import (
    BIT_SLOTS,
    DURATION,
    LATE,
    NONE,
    OVERLOADED,
    SLACK,
    TOO_SLOW,
    Array,
    wide,
)
from lrpdsl.runtime.compiled import helper, routine


@routine
def depart(label: Array, fleet: Array) -> None:
    for track in range(fleet.tracks):
        label.values[track] = fleet.starts[track]
    for word in range(fleet.subset_words):
        label.subsets[word] = 0
    label.cost = fleet.start_cost
    label.load = label.busy = label.driven = 0.0
    label.time, label.soonest, label.leave = fleet.earliest, -np.inf, np.inf
    label.node = fleet.depot
    label.memory = label.stocked = 0
    label.parent = label.queued = NONE


@helper
def travel_time(fleet: Array, legs: Array, origin: int, node: int) -> float:
    """`legs[origin, node]` holds a distance and a time."""
    return float(legs[origin, node, 0] * fleet.pace if fleet.pace else legs[origin, node, 1])


@helper
def elapsed(label: Array, fleet: Array) -> float:
    """The duration so far, with breaks but without waiting."""
    if not fleet.break_time:
        return float(label.busy)
    breaks = max(np.ceil((label.driven - SLACK) / fleet.break_after) - 1, 0.0)
    return float(label.busy + breaks * fleet.break_time)


@routine
def _step(
    label: Array, origin: int, distance: float, fleet: Array, places: Array, steps: Array
) -> int:
    """Take each track along the leg from `origin`, or if that is NONE, through the stop."""
    place, faults, total = places[label.node], 0, 0.0
    for track in range(fleet.tracks):
        if origin == NONE:
            index, prepaid = fleet.first_stops[track] + label.node, place.prepaid[track]
        else:
            index, prepaid = places[origin].as_origin[track] + place.as_end[track], -np.inf
        step, fault = steps[index], fleet.faults[track]
        value = step.keeps * label.values[track] + step.adds + step.per_distance * distance
        floor = label.values[track - 1] if fleet.follows[track] else step.floor
        label.values[track] = value = max(value, floor)
        total = total * fleet.joins[track] + value
        if value > step.limit + SLACK or total > fleet.running_limits[track] + SLACK:
            faults |= fault
        if fleet.enforced & fault:
            price = step.price + step.price_per_distance * distance
            label.cost += price * max(value - max(step.free, prepaid), 0.0)
    return faults


@routine
def move(
    label: Array, node: int, stops: bool, fleet: Array, places: Array, legs: Array, steps: Array
) -> int:
    """Take `label` on to `node`, and through its service if it `stops`. Return its faults.

    It adds only the costs that no arc can carry: lateness, tracks, and what is paid on unloading.
    """
    place, origin = places[node], wide(label.node)
    time = travel_time(fleet, legs, origin, node)
    label.node = node
    label.busy += time
    label.driven += time
    spent = elapsed(label, fleet)
    # A break that falls due sooner may vanish in a wait, so only the breaks' total is monotone.
    label.time = max(label.time + time, place.opens, fleet.earliest + spent)
    for gap in range(fleet.gaps):
        if place.shuts[gap] + SLACK < label.time < place.reopens[gap]:
            label.time = place.reopens[gap]
    label.load += place.demand
    if place.reloads:
        if fleet.unloading:
            price = fleet.load_price * (node == fleet.depot)
            label.cost += (price - fleet.carried_price) * label.load
        label.load, label.stocked = 0.0, node != fleet.depot and not fleet.unloading
    if fleet.enforced & LATE and label.time > place.due + SLACK:
        label.cost += place.late_jump + place.late_slope * (label.time - place.due)
    longest = place.longest if stops else fleet.longest
    label.leave = min(label.leave, place.closes + SLACK - spent)
    label.soonest = max(label.soonest, label.time - longest)
    faults = (
        OVERLOADED * (label.load > fleet.capacity + SLACK)
        + LATE * (label.time > place.closes + SLACK)
        + TOO_SLOW * (spent > longest + SLACK or label.soonest > label.leave + SLACK)
    )
    if fleet.tracks:
        faults |= _step(label, origin, legs[origin, node, 0], fleet, places, steps)
        faults |= _step(label, NONE, 0.0, fleet, places, steps) if stops else 0
    label.time += place.dwell * stops
    label.busy += place.dwell * stops
    return int(faults)


@routine
def _piecewise(amount: float, owner: int, fleet: Array, kinks: Array) -> float:
    cost = 0.0
    for kink in range(fleet.first_kinks[owner], fleet.first_kinks[owner + 1]):
        if amount > kinks[kink, 0] + SLACK:
            cost += kinks[kink, 1] + kinks[kink, 2] * (amount - kinks[kink, 0])
    return cost


@routine
def finish(
    label: Array, fleet: Array, places: Array, legs: Array, steps: Array, kinks: Array
) -> int:
    """End the route, pay for its least duration and its resources, and return its faults."""
    faults = 0
    if fleet.returns:
        faults = move(label, wide(fleet.depot), False, fleet, places, legs, steps)
    spent = elapsed(label, fleet)
    label.leave = min(label.leave, fleet.latest + SLACK - spent)
    duration, total = max(spent, label.time - label.leave), 0.0
    faults |= LATE * (label.time > fleet.latest + SLACK)
    faults |= TOO_SLOW * (duration > fleet.longest + SLACK or label.soonest > label.leave + SLACK)
    if fleet.enforced & TOO_SLOW:
        label.cost += fleet.waiting_cost * (duration - label.busy)
        line = fleet.line_heights[DURATION] + fleet.line_slopes[DURATION] * duration
        label.cost += _piecewise(duration, 0, fleet, kinks) - line
    for track in range(fleet.tracks):
        total = total * fleet.joins[track] + label.values[track]
        faults |= fleet.faults[track] * (total > fleet.end_limits[track] + SLACK)
        if fleet.enforced & fleet.faults[track]:
            line = fleet.line_heights[track] + fleet.line_slopes[track] * total
            label.cost += _piecewise(total, track + 1, fleet, kinks) - line
    return int(faults)


@routine
def _allowance(value: float, others: float, slot: int, fleet: Array) -> float:
    """The most by which a label may yet pay more for having `value`, and not `others`."""
    if value > others:
        return float((value - others) * fleet.steepest[slot])
    knee = fleet.knees[slot]
    return float(fleet.line_slopes[slot] * (min(others, knee) - min(value, knee)))


@helper
def subset_prices(bits: int, word: int, fleet: Array) -> float:
    total = 0.0
    while bits:
        total += fleet.subset_prices[word * BIT_SLOTS + (bits & -bits) % BIT_SLOTS]
        bits &= bits - 1
    return total


@routine
def count_subsets(label: Array, place: Array, fleet: Array) -> None:
    """Every second visit to a cut's members costs its price, unless the first is forgotten."""
    for word in range(fleet.subset_words):
        kept = label.subsets[word] & place.subset_memory[word]
        label.cost += subset_prices(kept & place.subsets[word], word, fleet)
        label.subsets[word] = kept ^ place.subsets[word]


@helper
def dominates(one: Array, other: Array, fleet: Array) -> bool:
    """Whether `one` can go on in every way that `other` can, at no more cost. Levels aside."""
    if one.cost > other.cost or one.memory & ~other.memory:
        return False
    if fleet.enforced & fleet.load_faults and one.load > other.load:
        return False
    timed = fleet.enforced & (LATE | TOO_SLOW)
    if fleet.break_time and timed and (one.driven > other.driven or one.busy > other.busy):
        return False
    cost = one.cost
    for word in range(fleet.subset_words):
        cost += subset_prices(one.subsets[word] & ~other.subsets[word], word, fleet)
    if cost > other.cost:
        return False
    if fleet.steepest[DURATION] < np.inf:
        cost += _allowance(one.busy, other.busy, DURATION, fleet)
    elif timed and one.time > other.time:
        return False
    elif fleet.enforced & TOO_SLOW:
        if one.busy > other.busy or one.leave < other.leave or one.soonest > other.soonest:
            return False
        # The time that `one` has saved may yet be spent waiting, and paid for.
        cost += fleet.waiting_cost * (other.busy - one.busy)
    for track in range(fleet.tracks):
        if fleet.enforced & fleet.faults[track]:
            value, others = one.values[track], other.values[track]
            allowance = _allowance(value, others, track, fleet)
            if value > others:
                room = max(fleet.capacity - other.load, 0.0) + SLACK
                allowance = min(allowance, (value - others) * fleet.worth[track] * room)
            cost += allowance
    return bool(cost <= other.cost)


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

"""The cost, the depot load and the faults of given routes."""

import numpy as np

from lrpdsl.backends.bounds.kernels.records import REMEMBERED, REPEATS, SLACK, Array, wide
from lrpdsl.backends.bounds.kernels.resources import depart, finish, move, remember
from lrpdsl.runtime.compiled import kernel, routine


@routine
def _drive(
    stops: Array, job: Array, places: Array, legs: Array, label: Array, turns: Array
) -> tuple[int, float]:
    """Take a fresh label along a route, and return its faults and depot load.

    `turns` gets, for each stop, the departure from which leaving later makes it dearer.
    """
    faults, load = 0, 0.0
    for position in range(len(stops)):
        node = wide(stops[position])
        if job.unloading and node == job.depot:
            load += label.load
        faults |= move(label, node, job, places, legs)
        place = places[node]
        load += 0.0 if job.unloading or label.stocked else place.demand
        turns[position] = max(place.due, place.earliest) - label.busy + place.service
    load += label.load if job.unloading else 0.0
    faults |= finish(label, job, places, legs)
    label.cost += job.distance_cost * label.distance + job.time_cost * label.busy
    return faults, load


@routine
def _cost_at_best_departure(
    stops: Array, job: Array, places: Array, legs: Array, label: Array, turns: Array
) -> float:
    """The true cost of a route just driven, where leaving later trades waiting for lateness."""
    end, leave, cheapest = label.time, label.leave - SLACK, np.inf
    turns[len(stops)], turns[len(stops) + 1] = job.earliest, end - label.busy
    turns[len(stops) + 2], turns[len(stops) + 3] = end - job.max_duration, end - job.overtime_after
    for turn in range(len(stops) + 4):
        depart(label, job)
        label.time = label.leave = max(min(turns[turn], leave, end), job.earliest)
        if not _drive(stops, job, places, legs, label, turns)[0]:
            cheapest = min(cheapest, label.cost)
    return cheapest


@routine
def _cycles(stops: Array, job: Array, neighbours: Array, bits: Array, seen: Array) -> int:
    faults, memory, customer = 0, wide(0), wide(job.depot)
    for node in stops:
        seen[node] = False
    for stop in stops:
        node = wide(stop)
        if job.first <= node < job.stop:
            faults |= REMEMBERED * ((memory & bits[customer, node]) != 0) + REPEATS * seen[node]
            memory = remember(memory, customer, node, neighbours, bits)
            customer, seen[node] = node, True
    return faults


@kernel
def appraise(
    nodes: Array,
    starts: Array,
    job_of: Array,
    jobs: Array,
    places: Array,
    legs: Array,
    visit_costs: Array,
    neighbours: Array,
    bits: Array,
    labels: Array,
    seen: Array,
    turns: Array,
    results: Array,
) -> None:
    """Fill `results` with each route's cost, depot load and faults. Routes include both ends.

    Pricing takes lateness from the earliest departure and waiting from the latest. An `exact` job
    gets the cost of the best single departure instead.
    """
    for route in range(len(job_of)):
        job, label = jobs[job_of[route]], labels[0]
        stops = nodes[starts[route] + 1 : starts[route + 1] - 1]
        depart(label, job)
        faults, load = _drive(stops, job, places, legs, label, turns)
        cost = label.cost
        if job.exact and not faults:
            cost = _cost_at_best_departure(stops, job, places, legs, label, turns)
        for node in stops:
            cost += visit_costs[job_of[route], node]
        results[0, route], results[1, route] = cost, load
        results[2, route] = faults | _cycles(stops, job, neighbours, bits, seen)

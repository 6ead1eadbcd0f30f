"""The cost, the depot load and the faults of given routes."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import REMEMBERED, REPEATS, SLACK, Array, wide
from lrpdsl.backends.bounds.pricing.kernels.resources import depart, elapsed, finish, move, remember
from lrpdsl.runtime.compiled import kernel, routine


@routine
def _drive(
    stops: Array,
    fleet: Array,
    places: Array,
    legs: Array,
    steps: Array,
    kinks: Array,
    label: Array,
    turns: Array,
) -> tuple[int, float]:
    """Take a fresh label along a route, and return its faults and depot load.

    `turns` gets, for each stop, the departure from which leaving later makes it dearer.
    """
    faults, load, distance = 0, 0.0, 0.0
    for position in range(len(stops)):
        node = wide(stops[position])
        if fleet.unloading and node == fleet.depot:
            load += label.load
        distance += legs[label.node, node, 0]
        faults |= move(label, node, True, fleet, places, legs, steps)
        place = places[node]
        load += 0.0 if fleet.unloading or label.stocked else place.demand
        turns[position] = max(place.due, place.opens) - label.busy + place.dwell
    load += label.load if fleet.unloading else 0.0
    distance += legs[label.node, fleet.depot, 0] if fleet.returns else 0.0
    faults |= finish(label, fleet, places, legs, steps, kinks)
    label.cost += fleet.distance_cost * distance + fleet.time_cost * label.busy
    return faults, load


@routine
def _cycles(stops: Array, fleet: Array, neighbours: Array, bits: Array, seen: Array) -> int:
    faults, memory, customer = 0, wide(0), wide(fleet.depot)
    for stop in stops:
        seen[stop] = False
    for stop in stops:
        node = wide(stop)
        if fleet.first <= node < fleet.stop:
            faults |= REMEMBERED * ((memory & bits[customer, node]) != 0) + REPEATS * seen[node]
            memory = remember(memory, customer, node, neighbours, bits)
            customer, seen[node] = node, True
    return faults


@kernel
def appraise(
    nodes: Array,
    starts: Array,
    fleet_of: Array,
    fleets: Array,
    all_places: Array,
    legs: Array,
    steps: Array,
    kinks: Array,
    visit_costs: Array,
    neighbours: Array,
    bits: Array,
    labels: Array,
    seen: Array,
    turns: Array,
    results: Array,
) -> None:
    """Fill `results` with each route's cost, depot load, faults and least duration.

    Pricing takes lateness from the earliest departure and waiting from the latest. An `exact` fleet
    gets the cost of the best single departure instead, which is one at which some cost bends.
    """
    for route in range(len(fleet_of)):
        fleet, places, label = fleets[fleet_of[route]], all_places[fleet_of[route]], labels[0]
        stops = nodes[starts[route] + 1 : starts[route + 1] - 1]
        depart(label, fleet)
        faults, load = _drive(stops, fleet, places, legs, steps, kinks, label, turns)
        cost, results[3, route] = label.cost, max(elapsed(label, fleet), label.time - label.leave)
        if fleet.exact and not faults:
            end, leave, cost = label.time, label.leave - SLACK, np.inf
            soonest = max(label.soonest, fleet.earliest, end - fleet.longest)
            turns[len(stops)], turns[len(stops) + 1] = soonest, end - label.busy
            count = len(stops) + 2
            for kink in range(fleet.first_kinks[0], fleet.first_kinks[1]):
                turns[count] = end - kinks[kink, 0]
                count += 1
            for turn in range(count):
                depart(label, fleet)
                departure = max(min(max(turns[turn], soonest), leave, end), fleet.earliest)
                label.time = label.leave = departure
                if not _drive(stops, fleet, places, legs, steps, kinks, label, turns)[0]:
                    cost = min(cost, label.cost)
        for node in stops:
            cost += visit_costs[fleet_of[route], node]
        results[0, route], results[1, route] = cost, load
        results[2, route] = faults | _cycles(stops, fleet, neighbours, bits, seen)

"""The reduced costs of arcs and detours. The node after the last is the end of the route."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import (
    NONE,
    RELOAD,
    STATION_AFTER,
    STATION_BEFORE,
    Array,
    wide,
)
from lrpdsl.backends.bounds.pricing.kernels.resources import travel_time
from lrpdsl.runtime.compiled import kernel, routine

# The planes of `costs`. A route that calls at a station is still paid for the arc that it bypasses.
DRIVEN, BYPASSED = range(2)
# Which way a search goes. Where a route and its reverse cost the same, one search serves for both.
FORWARD, BACKWARD, EITHER = range(3)


@routine
def _hop(origin: int, station: int, node: int, costs: Array) -> float:
    if station == NONE:
        return float(costs[DRIVEN, origin, node])
    driven = costs[DRIVEN, origin, station] + costs[DRIVEN, station, node]
    return float(driven + costs[BYPASSED, origin, node])


@routine
def detour_cost(origin: int, detours: Array, detour: int, node: int, costs: Array) -> float:
    before, reload = detours[detour, STATION_BEFORE], detours[detour, RELOAD]
    if reload == NONE:
        return _hop(origin, before, node, costs)
    after = detours[detour, STATION_AFTER]
    return _hop(origin, before, reload, costs) + _hop(reload, after, node, costs)


@kernel
def cost_arcs(
    fleets: Array,
    places: Array,
    legs: Array,
    detours: Array,
    prices: Array,
    charges: Array,
    visits: Array,
    costs: Array,
    floors: Array,
) -> None:
    """Fill in the `costs` for `fleets[0]`, which earns `prices` and `visits`, and pays `charges`.

    `floors` gets the least cost from a node to the next customer or the end, by any detour.
    """
    fleet, end = fleets[0], len(places)
    for origin in range(end):
        for column in range(end + 1):
            node = column if column < end else wide(fleet.depot)
            distance = legs[origin, node, 0]
            cost = fleet.distance_cost * distance + charges[origin, node]
            if fleet.time_cost:
                cost += fleet.time_cost * travel_time(fleet, legs, origin, node)
            cost = cost if distance < np.inf else np.inf
            if column < end:
                cost += fleet.time_cost * places[node].dwell - visits[node]
            elif not fleet.returns:
                cost = 0.0
            costs[BYPASSED, origin, column] = -prices[origin, node]
            costs[DRIVEN, origin, column] = cost - prices[origin, node]
    # A trip from a facility pays nothing for its load.
    reloads = fleet.inner_detours > fleet.first_detours
    price = min(fleet.carried_price, 0.0) if reloads else fleet.carried_price
    for origin in range(fleet.stop):
        usable = fleet.inner_detours if origin >= fleet.first else fleet.first_detours
        for node in range(fleet.stop):
            cost = costs[DRIVEN, origin, node]
            for detour in range(1, usable * (places[origin].need != places[node].need)):
                cost = min(cost, detour_cost(origin, detours, detour, node, costs))
            floors[origin, node] = cost + price * places[node].demand
        cost = np.inf
        for detour in range(fleet.inner_detours, len(detours)):
            cost = min(cost, detour_cost(origin, detours, detour, end, costs))
        floors[origin, end] = floors[origin, fleet.depot] = cost


@kernel
def orient(
    fleets: Array,
    way: int,
    given: Array,
    allowed: Array,
    floors: Array,
    inward: Array,
    starts: Array,
    lists: Array,
) -> None:
    """Take the `given` floors of the `allowed` arcs, as a search that goes this `way` meets them.

    `inward` gets their transpose. The two `lists` get each node's targets, and its origins.
    """
    fleet, end = fleets[0], len(floors)
    targets = origins = wide(0)
    for origin in range(end):
        starts[0, origin] = targets
        is_used = origin == fleet.depot or fleet.first <= origin < fleet.stop
        for node in range(fleet.stop * is_used):
            there = given[origin, node] if allowed[origin, node] else np.inf
            if way != FORWARD:
                back = given[node, origin] if allowed[node, origin] else np.inf
                there = back if way == BACKWARD else (there + back) / 2
            floors[origin, node] = inward[node, origin] = there
            lists[0, targets] = node
            targets += (there < np.inf) & (node >= fleet.first)
        floors[origin, end] = floors[origin, fleet.depot]
    for node in range(end):
        starts[1, node] = origins
        for origin in range(fleet.first, fleet.stop * (fleet.first <= node < fleet.stop)):
            lists[1, origins] = origin
            origins += inward[node, origin] < np.inf
    starts[0, end], starts[1, end] = targets, origins

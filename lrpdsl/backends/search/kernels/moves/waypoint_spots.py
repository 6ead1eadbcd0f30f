"""Inserting a customer with or beside a reload or a station."""

from lrpdsl.backends.search.kernels.data.basics import demand_of, near, over
from lrpdsl.backends.search.kernels.data.records import DIRECTLY, NONE, OLD_WAY
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.spots import offer, time_price
from lrpdsl.backends.search.kernels.plans.prices import load_price, way_price
from lrpdsl.backends.search.kernels.routes.loads import amount, carried, overload
from lrpdsl.backends.search.kernels.routes.pickups import peak_change
from lrpdsl.backends.search.kernels.routes.track_prices import resource_change
from lrpdsl.backends.search.kernels.routes.travel import (
    distance,
    distance_into,
    is_direct,
    leg,
    leg_to,
    side_way,
    way_to,
)
from lrpdsl.runtime.compiled import helper, routine

TRIED_STATIONS = TRIED_DEPOTS = 2


@helper
def may_end_by(state: State, depot: int, via: int) -> bool:
    """Whether a route may go home from its last customer by way of `via`, or directly."""
    if not state.has.unloading:
        return via == NONE
    return state.has.depot_reloads if via == NONE else via != depot


@helper
def overload_change(state: State, customer: int, after: int, via_in: int, via_out: int) -> float:
    link = state.visits[after]
    vehicle, change = state.routes[link.route].vehicle, 0.0
    for which in range(state.load_count):
        left, right = (
            carried(state, after, which).before,
            carried(state, link.next, which).after,
        )
        if state.visits[link.next].via == NONE:
            change -= overload(state, left + right, vehicle, which)
        else:
            change -= overload(state, left, vehicle, which) + overload(state, right, vehicle, which)
        load = left
        if via_in != NONE:
            change, load = change + overload(state, load, vehicle, which), 0.0
        load += amount(state, customer, which)
        if via_out != NONE:
            change, load = change + overload(state, load, vehicle, which), 0.0
        change += overload(state, load + right, vehicle, which)
    return change


@helper
def source_price(state: State, customer: int, after: int, via_in: int, via_out: int) -> float:
    """What an insertion adds at the depots where the trips load, or unload."""
    link = state.visits[after]
    old_via = state.visits[link.next].via
    # One side of the arc keeps its source, and the other takes the nearest one on that side.
    source, beyond = state.progress[after].source, carried(state, link.next, 0).after
    if state.has.unloading:
        source, beyond = state.progress[link.next].source, carried(state, after, 0).before
        via_in, via_out = via_out, via_in
    old = source if old_via == NONE else old_via
    own = source if via_in == NONE else via_in
    new = own if via_out == NONE else via_out
    price = 0.0
    if min(own, new, old) >= state.depot_count:
        return price
    for turn, depot in enumerate((own, new, old)):
        repeated = (turn > 0 and depot == own) or (turn > 1 and depot == new)
        if depot < state.depot_count and not repeated:
            moved = beyond * (int(new == depot) - int(old == depot))
            price += load_price(state, depot, demand_of(state, customer) * (own == depot) + moved)
    return price


@routine
def other_depot(state: State, customer: int, own: int, rank: int) -> int:
    """The open depot with `rank` nearer ones, but for the route's own; or NONE."""
    for index in range(state.near_depots.count):
        depot = near(state.near_depots, customer, index)
        if depot != own and state.depots[depot].is_open:
            if rank == 0:
                return depot
            rank -= 1
    return NONE


@routine
def try_sides(
    state: State, customer: int, after: int, sides: tuple[int, int], base: float, relief: float
) -> tuple[float, float]:
    """Offer the spot with these on either side. Returns its price for loads, and for resources.

    Those are left at 0 for a spot that is too dear even if its loads cost as little as `relief`,
    since a further stop would only make it dearer.
    """
    link = state.visits[after]
    route, onward = state.routes[link.route], state.visits[link.next]
    vehicle, old = state.vehicles[route.vehicle], way_to(onward)
    way_in, way_out = side_way(state, sides[0], old), side_way(state, sides[1], old)
    for_loads = for_resources = guess = 0.0
    if link.next >= state.first_anchor and not may_end_by(state, route.depot, way_out[1]):
        return for_loads, for_resources
    length_in, time_in = leg(state, link.place, way_in, customer, vehicle.pace)
    length_out, time_out = leg_to(state, customer, way_out, onward, vehicle.pace)
    price = base + vehicle.distance_cost * (length_in + length_out - onward.leg)
    if sides[0] >= 0 or sides[1] >= 0:
        kept = OLD_WAY in sides
        price += way_price(state, side_way(state, max(sides), old), DIRECTLY if kept else old)
    if state.has.times and price + relief < state.bar:
        for_time, guess = time_price(state, customer, after, route.vehicle, time_in, time_out)
        price += for_time + guess
    if price + relief >= state.bar:
        return for_loads, for_resources
    if state.has.reloads:
        vias = way_in[1], way_out[1]
        for_loads = state.weights.load * overload_change(state, customer, after, *vias)
        for_loads += source_price(state, customer, after, *vias)
    if state.has.pickups:
        peak = peak_change(state, customer, after, route.vehicle, way_in[1], way_out[1])
        for_loads += state.weights.load * peak
    price += for_loads
    if state.tracking.read_count and price < state.bar:
        for_resources = resource_change(state, customer, after, route.vehicle, way_in, way_out)
        price += for_resources
    offer(state, price, guess, (link.route, route.depot, route.vehicle), (after, *sides))
    return for_loads, for_resources


@routine
def try_arc(state: State, customer: int, after: int, base: float, relief: float) -> None:
    link = state.visits[after]
    onward = state.visits[link.next]
    for_loads, for_resources = try_sides(state, customer, after, (NONE, OLD_WAY), base, relief)
    if not is_direct(way_to(onward)):
        loads, resources = try_sides(state, customer, after, (OLD_WAY, NONE), base, relief)
        for_loads, for_resources = max(for_loads, loads), min(for_resources, resources)
    last_unloading = state.has.unloading and link.next >= state.first_anchor
    # Depots, the near facilities and the near stations, each only if it may help.
    reloads = for_loads > 0 or for_resources > 0 or state.move.exploring or last_unloading
    facilities, stations = (
        state.near_facilities.count,
        min(state.near_stations.count, TRIED_STATIONS),
    )
    first = (
        -int(state.has.depot_reloads) - TRIED_DEPOTS * state.has.other_depots
        if reloads
        else facilities
    )
    for choice in range(first, facilities + stations * (for_resources > 0)):
        place, is_station = state.routes[link.route].depot, choice >= facilities
        if choice >= 0:
            nearest = state.near_stations if is_station else state.near_facilities
            place = near(nearest, customer, choice - facilities * is_station)
        elif choice < -1:
            place = other_depot(state, customer, place, -2 - choice)
        if place in (NONE, state.move.shunned):
            continue
        if after < state.first_anchor or is_station:
            try_sides(state, customer, after, (place, OLD_WAY), base, relief)
        if onward.driven:
            try_sides(state, customer, after, (OLD_WAY, place), base, relief)
        if last_unloading and onward.via != NONE and not is_station:
            try_sides(state, customer, after, (NONE, place), base, relief)


@routine
def scan_with_waypoints(state: State, customer: int, slot: int, base: float) -> None:
    route = state.routes[slot]
    rate = state.vehicles[route.vehicle].distance_cost
    relief = 0.0
    if state.has.reloads:
        # A reload may also end an overload that is there already, or relieve the depot.
        relief += min(load_price(state, route.depot, demand_of(state, customer)), 0.0)
        relief -= state.weights.load * route.overload
    if state.facility_count:
        relief += min(load_price(state, route.depot, -route.depot_load), 0.0)
    elif state.has.other_depots:
        # The load's costs would only move to the other depot.
        depot = state.depots[route.depot]
        relief -= state.weights.depot * min(over(depot.load, depot.capacity), route.depot_load)
    after = state.first_anchor + slot
    for _ in range(route.size + 1):
        link = state.visits[after]
        onward = state.visits[link.next]
        direct = distance_into(state, customer, link.place)
        direct += onward.driven * distance(state, customer, onward.place)
        if base + relief + rate * (direct - onward.leg) < state.bar:
            try_arc(state, customer, after, base, relief)
        after = link.next

"""Inserting a customer with or beside a reload or a station, and moving reloads."""

from lrpdsl.backends.search.kernels.basics import below, near, over, uniform
from lrpdsl.backends.search.kernels.editing import begin_edit, finish_edit, set_via, set_way
from lrpdsl.backends.search.kernels.loads import amount, carried, overload
from lrpdsl.backends.search.kernels.prices import load_price, way_price
from lrpdsl.backends.search.kernels.records import DIRECTLY, NONE, OLD_WAY
from lrpdsl.backends.search.kernels.spots import offer, time_price
from lrpdsl.backends.search.kernels.state import State
from lrpdsl.backends.search.kernels.track_prices import resource_change
from lrpdsl.backends.search.kernels.travel import (
    distance,
    distance_into,
    is_direct,
    leg,
    leg_to,
    side_way,
    way_to,
)
from lrpdsl.runtime.compiled import helper, routine

KEEP_NEEDLESS = 0.2
DROP_NEEDED = 0.05
TRIED_STATIONS = 2


@helper
def may_end_by(state: State, via: int) -> bool:
    """Whether a route may go home from its last customer by way of `via`, or directly."""
    if not state.has.unloading:
        return via == NONE
    return via >= state.first_anchor or (via == NONE and state.has.depot_reloads)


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
def depot_load_change(state: State, customer: int, after: int, via_in: int, via_out: int) -> float:
    link = state.visits[after]
    depot, old_via = state.routes[link.route].depot, state.visits[link.next].via
    # One side of the arc keeps its source, and the other takes the nearest one on that side.
    source, beyond = state.progress[after].source, carried(state, link.next, 0).after
    if state.has.unloading:
        source, beyond = state.progress[link.next].source, carried(state, after, 0).before
        via_in, via_out = via_out, via_in
    old = source if old_via == NONE else old_via
    own = source if via_in == NONE else via_in
    new = own if via_out == NONE else via_out
    moved = beyond * (int(new == depot) - int(old == depot))
    return state.places[customer].demand * (own == depot) + moved


@routine
def try_sides(
    state: State, customer: int, after: int, sides: tuple[int, int], base: float
) -> tuple[float, float]:
    """Offer the spot with these on either side. Returns its price for loads, and for resources."""
    link = state.visits[after]
    route, onward = state.routes[link.route], state.visits[link.next]
    vehicle, old = state.vehicles[route.vehicle], way_to(onward)
    way_in, way_out = side_way(state, sides[0], old), side_way(state, sides[1], old)
    for_loads = for_resources = guess = 0.0
    if link.next >= state.first_anchor and not may_end_by(state, way_out[1]):
        return for_loads, for_resources
    if state.has.reloads:
        vias = way_in[1], way_out[1]
        for_loads = state.weights.load * overload_change(state, customer, after, *vias)
        for_loads += load_price(
            state, route.depot, depot_load_change(state, customer, after, *vias)
        )
    length_in, time_in = leg(state, link.place, way_in, customer, vehicle.pace)
    length_out, time_out = leg_to(state, customer, way_out, onward, vehicle.pace)
    price = base + for_loads + vehicle.distance_cost * (length_in + length_out - onward.leg)
    if sides[0] >= 0 or sides[1] >= 0:
        kept = OLD_WAY in sides
        price += way_price(state, side_way(state, max(sides), old), DIRECTLY if kept else old)
    if state.tracking.read_count and price < state.bar:
        for_resources = resource_change(state, customer, after, route.vehicle, way_in, way_out)
        price += for_resources
    if state.has.times and price < state.bar:
        for_time, guess = time_price(state, customer, after, route.vehicle, time_in, time_out)
        price += for_time + guess
    offer(state, price, guess, (link.route, route.depot, route.vehicle), (after, *sides))
    return for_loads, for_resources


@routine
def try_arc(state: State, customer: int, after: int, base: float) -> None:
    link = state.visits[after]
    onward = state.visits[link.next]
    for_loads, for_resources = try_sides(state, customer, after, (NONE, OLD_WAY), base)
    if not is_direct(way_to(onward)):
        loads, resources = try_sides(state, customer, after, (OLD_WAY, NONE), base)
        for_loads, for_resources = max(for_loads, loads), min(for_resources, resources)
    last_unloading = state.has.unloading and link.next >= state.first_anchor
    # The depot, the near facilities and the near stations, each only if it may help.
    reloads = for_loads > 0 or for_resources > 0 or state.move.exploring or last_unloading
    facilities, stations = (
        state.near_facilities.count,
        min(state.near_stations.count, TRIED_STATIONS),
    )
    first = -int(state.has.depot_reloads) if reloads else facilities
    for choice in range(first, facilities + stations * (for_resources > 0)):
        place, is_station = state.routes[link.route].depot, choice >= facilities
        if choice >= 0:
            nearest = state.near_stations if is_station else state.near_facilities
            place = near(nearest, customer, choice - facilities * is_station)
        if place == state.move.shunned:
            continue
        if after < state.first_anchor or is_station:
            try_sides(state, customer, after, (place, OLD_WAY), base)
        if onward.driven:
            try_sides(state, customer, after, (OLD_WAY, place), base)
        if last_unloading and onward.via != NONE and not is_station:
            try_sides(state, customer, after, (NONE, place), base)


@routine
def scan_with_waypoints(state: State, customer: int, slot: int, base: float) -> None:
    route = state.routes[slot]
    rate = state.vehicles[route.vehicle].distance_cost
    least = base
    if state.has.reloads:
        # A reload may also end an overload that is there already, or relieve the depot.
        least += min(load_price(state, route.depot, state.places[customer].demand), 0.0)
        least -= state.weights.load * route.overload
    if state.facility_count:
        least += min(load_price(state, route.depot, -route.depot_load), 0.0)
    after = state.first_anchor + slot
    for _ in range(route.size + 1):
        link = state.visits[after]
        onward = state.visits[link.next]
        direct = distance_into(state, customer, link.place)
        direct += onward.driven * distance(state, customer, onward.place)
        if least + rate * (direct - onward.leg) < state.bar:
            try_arc(state, customer, after, base)
        after = link.next


@routine
def thin_reloads(state: State, slot: int) -> None:
    """Drop most reloads of a route that its trips no longer need, and a few that they do."""
    capacity = state.vehicles[state.routes[slot].vehicle].capacity
    begin_edit(state, slot)
    load, visit = 0.0, state.visits[state.first_anchor + slot].next
    while visit < state.first_anchor:
        link = state.visits[visit]
        if link.via != NONE:
            needed = over(load + carried(state, visit, 0).after, capacity) > 0
            keeping = 1 - DROP_NEEDED if needed else KEEP_NEEDLESS
            if uniform(state) < keeping and link.via != state.move.shunned:
                load = 0.0
            else:
                set_via(state, visit, NONE)
        load, visit = load + state.places[visit].demand, link.next
    finish_edit(state, slot)


@routine
def shake_reload(state: State, customer: int) -> None:
    """Give a customer a random reload before it, or none; often in place of the next one's."""
    link = state.visits[customer]
    if link.previous >= state.first_anchor:
        # No reload comes before the first customer, but a collection round has one at its end.
        customer = link.previous
    choice = below(state, 1 + state.has.depot_reloads + state.facility_count)
    via = state.first_anchor + choice
    if choice >= state.facility_count:
        via = NONE if choice == state.facility_count else state.routes[link.route].depot
    begin_edit(state, link.route)
    set_via(state, customer, via)
    if uniform(state) < 0.5:
        beside = state.visits[customer]
        set_via(state, beside.next if uniform(state) < 0.5 else beside.previous, NONE)
    finish_edit(state, link.route)


@routine
def shake_waypoint(state: State, waypoint: int) -> None:
    """Overlook an unused waypoint's opening cost for one move, or send its visits elsewhere."""
    if state.waypoint_visits[waypoint - state.first_anchor] == 0:
        state.move.favoured = waypoint
        return
    state.move.shunned, instead = waypoint, NONE
    if waypoint < state.first_station:
        instead = state.first_anchor + below(state, state.facility_count)
    for visit in range(state.depot_count, state.first_anchor + state.slots_used):
        link = state.visits[visit]
        first, via, second = way_to(link)
        if waypoint in (first, via, second):
            via = via if via != waypoint else NONE if instead == waypoint else instead
            begin_edit(state, link.route)
            set_way(state, visit, (NONE, via, NONE))
            finish_edit(state, link.route)

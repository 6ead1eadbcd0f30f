"""Inserting the removed customers, each where it adds least."""

import math

from lrpdsl.backends.search.kernels.basics import clear, mark, near, over, uniform
from lrpdsl.backends.search.kernels.clock import (
    at_customer,
    duration_cost,
    ending,
    join,
    leaving,
    time_excess,
)
from lrpdsl.backends.search.kernels.fleet import best_type, shortage_price
from lrpdsl.backends.search.kernels.loads import misfit, misfit_alone
from lrpdsl.backends.search.kernels.optional import set_skipped, skip_price
from lrpdsl.backends.search.kernels.prices import base_price, load_price, stop_price
from lrpdsl.backends.search.kernels.records import DIRECTLY, NONE
from lrpdsl.backends.search.kernels.reload import scan_with_waypoints
from lrpdsl.backends.search.kernels.rows import route_key, rows_price
from lrpdsl.backends.search.kernels.spots import (
    FIRST_SHORTLIST,
    SHORTLIST,
    insert,
    offer,
    time_price,
    walk_shortlist,
)
from lrpdsl.backends.search.kernels.state import State
from lrpdsl.backends.search.kernels.track_prices import resource_change, resources_alone
from lrpdsl.backends.search.kernels.travel import arc_time, distance, distance_into, leg
from lrpdsl.runtime.compiled import helper, routine

NEAR_NEIGHBOURS = 16


@routine
def scan_arcs(state: State, customer: int, slot: int, vehicle: int, base: float) -> None:
    route, rate = state.routes[slot], state.vehicles[vehicle].distance_cost
    after = state.first_anchor + slot
    link = state.visits[after]
    for _ in range(route.size + 1):
        onward = state.visits[link.next]
        length_in = distance_into(state, customer, link.place)
        length_out = onward.driven * distance(state, customer, onward.place)
        price, guess = base + rate * (length_in + length_out - onward.leg), 0.0
        if price < state.bar and state.tracking.read_count:
            price += resource_change(state, customer, after, vehicle, DIRECTLY, DIRECTLY)
        if price < state.bar:
            if state.has.times:
                pace = state.vehicles[vehicle].pace
                time_in = arc_time(state, link.place, customer, length_in, pace)
                time_out = onward.driven * arc_time(state, customer, onward.place, length_out, pace)
                for_time, guess = time_price(state, customer, after, vehicle, time_in, time_out)
                price += for_time + guess
            offer(state, price, guess, (slot, route.depot, vehicle), (after, NONE, NONE))
        after, link = link.next, onward


@helper
def scan_route(state: State, customer: int, slot: int) -> None:
    route, demand = state.routes[slot], state.places[customer].demand
    vehicle, base = route.vehicle, 0.0
    if state.has.fit_rules:
        base = misfit(state, slot, vehicle, customer) - misfit(state, slot, vehicle, NONE)
    if state.has.reloads:
        scan_with_waypoints(state, customer, slot, base)
        return
    capacity = state.vehicles[vehicle].capacity
    base += state.weights.load * (over(route.load + demand, capacity) - over(route.load, capacity))
    if base > 0 and state.vehicle_count > 1 and not state.has.stations:
        vehicle, saving = best_type(state, slot, customer, False)
        base -= saving
    if base < state.bar or not state.monotone:
        base += load_price(state, route.depot, demand)
        if base < state.bar and state.has.stations:
            scan_with_waypoints(state, customer, slot, base)
        elif base < state.bar:
            scan_arcs(state, customer, slot, vehicle, base)


@routine
def scan_routes(state: State, customer: int) -> None:
    """The nearest customers' routes come first: they set a bar that most others fail at once."""
    for index in range(min(state.neighbours.count, NEAR_NEIGHBOURS)):
        slot = state.visits[near(state.neighbours, customer, index)].route
        if slot >= 0 and mark(state.seen_routes, slot):
            scan_route(state, customer, slot)
    # Routes that this move has edited have room, however far their customers are.
    count = state.slots_used if state.tuning.scans_all else state.touched.routes.count
    for index in range(count):
        slot = index if state.tuning.scans_all else state.touched.routes.members[index]
        if state.routes[slot].size and not state.seen_routes.marked[slot]:
            scan_route(state, customer, slot)
    clear(state.seen_routes)


@routine
def try_new_route(state: State, customer: int, depot: int, via: int) -> None:
    """Offer a route of each type to this customer alone, which goes home by way of `via`."""
    place, home = state.places[customer], state.places[depot]
    base = base_price(state, depot, place.demand * (via == NONE)) + stop_price(state, via, 0)
    for number in range(state.vehicle_count):
        vehicle = state.vehicles[number]
        length_in, time_in = leg(state, depot, DIRECTLY, customer, vehicle.pace)
        length_out, time_out = leg(state, customer, (NONE, via, NONE), depot, vehicle.pace)
        length = length_in + vehicle.returns * length_out
        price = base + vehicle.fixed_cost + vehicle.distance_cost * length
        price += state.weights.load * over(place.demand, vehicle.capacity)
        price += shortage_price(state, number, NONE)
        if state.has.fit_rules:
            price += misfit_alone(state, customer, depot, number)
            price += resources_alone(state, customer, depot, number, (NONE, via, NONE))
        price += rows_price(state, route_key(state, depot, number), 1.0)
        if state.has.times:
            there = join(leaving(home, vehicle), time_in, at_customer(place))
            duration, warp, _, _ = join(there, vehicle.returns * time_out, ending(home, vehicle))
            price += duration_cost(vehicle, duration)
            price += state.weights.time * time_excess(duration, warp, vehicle.longest)
        offer(state, price, 0.0, (NONE, depot, number), (NONE, NONE, via))


@routine
def scan_depots(state: State, customer: int) -> None:
    may_open = state.depots_free and (state.lacks_plan or state.move.exploring)
    for index in range(state.near_depots.count):
        depot = near(state.near_depots, customer, index)
        if depot == state.move.shunned or not (state.depots[depot].is_open or may_open):
            continue
        round_trip = distance_into(state, customer, depot)
        round_trip += state.all_return * distance(state, customer, depot)
        least = state.least_fixed_cost + state.least_distance_cost * round_trip
        if least >= state.bar and not state.move.exploring:
            break
        if not state.has.unloading or state.has.depot_reloads:
            try_new_route(state, customer, depot, NONE)
        for choice in range(state.near_facilities.count if state.has.unloading else 0):
            facility = near(state.near_facilities, customer, choice)
            try_new_route(state, customer, depot, facility)


@routine
def start_route(state: State, customer: int, depot: int, vehicle: int) -> None:
    spot = state.spot
    spot.route, spot.depot, spot.vehicle = NONE, depot, vehicle
    spot.via_in = spot.via_out = NONE
    insert(state, customer, spot)


@routine
def choose_by_walking(state: State, customer: int) -> None:
    """Walk the few best spots by their estimates, and more of them only if those all fail."""
    state.shortlist.length = FIRST_SHORTLIST
    scan_routes(state, customer)
    reached = state.bar
    if walk_shortlist(state, customer):
        state.shortlist.length, state.shortlist.floor = SHORTLIST, reached
        scan_routes(state, customer)
        walk_shortlist(state, customer)
    state.shortlist.length, state.shortlist.floor = SHORTLIST, -math.inf
    scan_depots(state, customer)
    walk_shortlist(state, customer)


@routine
def find_spot(state: State, customer: int, ceiling: float) -> bool:
    """Whether the customer can be inserted for less than `ceiling`, and then `state.spot`."""
    state.bar = state.spot.price = ceiling
    if state.walked:
        choose_by_walking(state, customer)
    else:
        scan_routes(state, customer)
        scan_depots(state, customer)
    return state.spot.price < ceiling


@routine
def place_order(state: State, customer: int) -> float:
    """Make the best of an order's visits, unless one is made already, and skip the others."""
    added, served, visit = 0.0, False, customer
    while True:
        visit = state.places[visit].sibling
        served |= state.visits[visit].route >= 0
        if state.visits[visit].route == NONE:
            added += state.places[visit].skip_cost
            set_skipped(state, visit, True)
        if visit == customer:
            break
    best, least = NONE, math.inf if state.places[customer].needed or state.move.eager else 0.0
    while not served:
        visit = state.places[visit].sibling
        saving = skip_price(state, visit)
        if find_spot(state, visit, least + saving):
            best, least, state.rival_spot = visit, state.spot.price - saving, state.spot
        served = visit == customer
    if best == NONE:
        return added
    set_skipped(state, best, False)
    insert(state, best, state.rival_spot)
    return added + least


@helper
def place_customer(state: State, customer: int) -> float:
    """Insert a customer, and return about what that added."""
    if state.places[customer].skip_cost < math.inf:
        return place_order(state, customer) if state.visits[customer].route == NONE else 0.0
    if find_spot(state, customer, math.inf):
        insert(state, customer, state.spot)
        return state.spot.price
    start_route(state, customer, near(state.near_depots, customer, 0), 0)
    return 0.0


@helper
def depot_distance(state: State, customer: int) -> float:
    for index in range(state.near_depots.count):
        depot = near(state.near_depots, customer, index)
        if state.depots[depot].is_open:
            return distance_into(state, customer, depot)
    return 0.0


@routine
def sort_removed(state: State) -> None:
    """At random, or with the largest, farthest, nearest or most urgent last, to be taken first."""
    kind = uniform(state) * (13 if state.has.times else 11)
    for index in range(state.removed_count):
        customer = state.removed[index]
        key = uniform(state)
        if kind >= 11:
            key = 1e-6 * key - state.places[customer].last
        elif kind >= 8:
            key = depot_distance(state, customer) * (1 if kind < 10 else -1)
        elif kind >= 4:
            key = 1e-6 * key + state.places[customer].demand
        while index and state.sort_keys[index - 1] > key:
            state.sort_keys[index] = state.sort_keys[index - 1]
            state.removed[index] = state.removed[index - 1]
            index -= 1
        state.sort_keys[index], state.removed[index] = key, customer


@routine
def recreate(state: State, allowance: float) -> bool:
    """Insert the removed customers, last first. Gives up once they add more than `allowance`."""
    while state.removed_count:
        state.removed_count -= 1
        allowance -= place_customer(state, state.removed[state.removed_count])
        if allowance < 0:
            return False
    return True

"""Inserting the removed customers, each where it adds least."""

import math

from lrpdsl.compiled import helper, routine
from lrpdsl.search.kernels.basics import clear, mark, over, uniform
from lrpdsl.search.kernels.fleet import best_type, shortage_price
from lrpdsl.search.kernels.prices import base_price, load_price
from lrpdsl.search.kernels.records import NONE
from lrpdsl.search.kernels.reload import scan_with_reloads
from lrpdsl.search.kernels.spots import insert, offer, time_price, walk_shortlist
from lrpdsl.search.kernels.state import State
from lrpdsl.search.kernels.travel import arc_time, distance, distance_into, leg
from lrpdsl.search.kernels.windows import at_customer, at_depot, join, time_excess

NEAR_NEIGHBOURS = 16


@routine
def scan_arcs(state: State, customer: int, slot: int, vehicle: int, base: float) -> None:
    route, rate = state.routes[slot], state.vehicles[vehicle].distance_cost
    after = state.first_anchor + slot
    link = state.visits[after]
    for _ in range(route.size + 1):
        onward = state.visits[link.next]
        length_in = distance_into(state, customer, link.place)
        length_out = distance(state, customer, onward.place)
        price, guess = base + rate * (length_in + length_out - onward.leg), 0.0
        if price < state.bar:
            if state.timed:
                time_in = arc_time(state, link.place, customer, length_in)
                time_out = arc_time(state, customer, onward.place, length_out)
                penalty, guess = time_price(state, customer, after, vehicle, time_in, time_out)
                price += penalty + guess
            offer(state, price, guess, (slot, route.depot, vehicle), (after, NONE, NONE))
        after, link = link.next, onward


@helper
def scan_route(state: State, customer: int, slot: int) -> None:
    route, demand = state.routes[slot], state.places[customer].demand
    if state.reloading:
        scan_with_reloads(state, customer, slot)
        return
    vehicle = route.vehicle
    overload = over(route.load + demand, state.vehicles[vehicle].capacity)
    base = state.weights.load * (overload - route.overload)
    if overload > 0 and state.vehicle_count > 1:
        vehicle, saving = best_type(state, route, route.load + demand)
        base -= saving
    if base < state.bar or not state.monotone:
        base += load_price(state, route.depot, demand)
        if base < state.bar:
            scan_arcs(state, customer, slot, vehicle, base)


@routine
def scan_routes(state: State, customer: int) -> None:
    """The nearest customers' routes come first: they set a bar that most others fail at once."""
    for index in range(min(state.neighbour_count, NEAR_NEIGHBOURS)):
        slot = state.visits[state.neighbours[customer * state.neighbour_count + index]].route
        if slot != NONE and mark(state.seen_routes, slot):
            scan_route(state, customer, slot)
    # Routes that this move has edited have room, however far their customers are.
    count = state.slots_used if state.scans_all else state.touched_routes.count
    for index in range(count):
        slot = index if state.scans_all else state.touched_routes.members[index]
        if state.routes[slot].size and not state.seen_routes.marked[slot]:
            scan_route(state, customer, slot)
    clear(state.seen_routes)


@routine
def try_new_route(state: State, customer: int, depot: int) -> None:
    place, home = state.places[customer], at_depot(state.places[depot])
    length_in, time_in = leg(state, depot, NONE, customer)
    length_out, time_out = leg(state, customer, NONE, depot)
    duration, warp, _, _ = join(join(home, time_in, at_customer(place)), time_out, home)
    base = base_price(state, depot, place.demand)
    for number in range(state.vehicle_count):
        vehicle = state.vehicles[number]
        price = base + vehicle.fixed_cost + vehicle.distance_cost * (length_in + length_out)
        price += state.weights.load * over(place.demand, vehicle.capacity)
        price += state.weights.time * time_excess(duration, warp, vehicle.max_duration)
        price += shortage_price(state, number, NONE)
        offer(state, price, 0.0, (NONE, depot, number), (NONE, NONE, NONE))


@routine
def scan_depots(state: State, customer: int) -> None:
    for index in range(state.near_depot_count):
        depot = state.near_depots[customer * state.near_depot_count + index]
        if depot == state.shunned or not (state.depots[depot].is_open or state.depots_free):
            continue
        round_trip = distance_into(state, customer, depot) + distance(state, customer, depot)
        least = state.least_fixed_cost + state.least_distance_cost * round_trip
        if least >= state.bar and not state.careless:
            break
        try_new_route(state, customer, depot)


@helper
def start_choice(state: State) -> None:
    state.bar = state.spot.price = math.inf


@routine
def start_route(state: State, customer: int, depot: int, vehicle: int) -> None:
    spot = state.spot
    spot.route, spot.depot, spot.vehicle = NONE, depot, vehicle
    spot.via_in = spot.via_out = NONE
    insert(state, customer, spot)


@routine
def place_customer(state: State, customer: int) -> float:
    """Insert a customer, and return about what that added."""
    start_choice(state)
    scan_routes(state, customer)
    if state.walked:
        walk_shortlist(state, customer)
    scan_depots(state, customer)
    if state.walked:
        walk_shortlist(state, customer)
    if state.spot.price < math.inf:
        insert(state, customer, state.spot)
        return state.spot.price
    start_route(state, customer, state.near_depots[customer * state.near_depot_count], 0)
    return 0.0


@helper
def depot_distance(state: State, customer: int) -> float:
    for index in range(state.near_depot_count):
        depot = state.near_depots[customer * state.near_depot_count + index]
        if state.depots[depot].is_open:
            return distance_into(state, customer, depot)
    return 0.0


@routine
def sort_removed(state: State) -> None:
    """At random, or with the largest, farthest, nearest or most urgent last, to be taken first."""
    kind = uniform(state) * (13 if state.timed else 11)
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

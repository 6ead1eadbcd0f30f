"""Finding the spot where a customer adds least."""

import math

from lrpdsl.backends.search.kernels.data.basics import demand_of, near, over
from lrpdsl.backends.search.kernels.data.records import DIRECTLY, NONE, Marks
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.arcs import has_many_arcs, scan_arcs, scan_near_arcs
from lrpdsl.backends.search.kernels.moves.fleet import best_type, shortage_price
from lrpdsl.backends.search.kernels.moves.plain_spots import RECENT_ROUTES, scan_plain_routes
from lrpdsl.backends.search.kernels.moves.spots import (
    FIRST_SHORTLIST,
    SHORTLIST,
    insert,
    offer,
    walk_shortlist,
)
from lrpdsl.backends.search.kernels.moves.waypoint_spots import scan_with_waypoints
from lrpdsl.backends.search.kernels.plans.prices import base_price, load_price, stop_price
from lrpdsl.backends.search.kernels.routes.clock import (
    at_customer,
    duration_cost,
    ending,
    join,
    leaving,
    time_excess,
)
from lrpdsl.backends.search.kernels.routes.loads import added_misfit, misfit_alone
from lrpdsl.backends.search.kernels.routes.pickups import visit_run
from lrpdsl.backends.search.kernels.routes.reach import rates_of
from lrpdsl.backends.search.kernels.routes.rows import route_key, rows_price
from lrpdsl.backends.search.kernels.routes.track_prices import (
    resources_alone,
)
from lrpdsl.backends.search.kernels.routes.travel import distance, distance_into, drive_as, leg
from lrpdsl.runtime.compiled import helper, routine


@routine
def serves_order(state: State, slot: int, customer: int) -> bool:
    visit = state.places[customer].sibling
    while visit != customer and state.visits[visit].route != slot:
        visit = state.places[visit].sibling
    return visit != customer


@helper
def scan_route(state: State, customer: int, slot: int) -> None:
    route, demand = state.routes[slot], demand_of(state, customer)
    vehicle, base = route.vehicle, 0.0
    drive_as(state, vehicle)
    if state.has.fit_rules:
        base = added_misfit(state, slot, customer)
    if state.has.reloads:
        scan_with_waypoints(state, customer, slot, base)
        return
    if state.has.splits and serves_order(state, slot, customer):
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
        elif base < state.bar and has_many_arcs(state, customer, slot):
            scan_near_arcs(state, customer, slot, vehicle, base)
        elif base < state.bar:
            scan_arcs(state, customer, (state.first_anchor + slot, route.size + 1), vehicle, base)


@helper
def enlist(routes: Marks, count: int, slot: int, wanted: bool) -> int:
    """`mark` without a branch, which the processor could not foresee. Returns the new count."""
    fresh = wanted & (not routes.marked[slot])
    routes.members[count] = slot
    routes.marked[slot] |= fresh
    return count + fresh


@routine
def scan_routes(state: State, customer: int) -> None:
    """The nearest routes with room come first: they set a bar that most others fail at once."""
    routes, count, demand = state.seen_routes, 0, demand_of(state, customer)
    for index in range(state.tuning.near_count):
        slot = state.visits[near(state.neighbours, customer, index)].route
        count = enlist(routes, count, max(slot, 0), slot >= 0)
    # Routes that this move has edited have room, however far their customers are.
    last = state.slots_used if state.tuning.scans_all else state.touched.routes.count
    for index in range(0 if state.tuning.scans_all else max(last - RECENT_ROUTES, 0), last):
        slot = index if state.tuning.scans_all else state.touched.routes.members[index]
        count = enlist(routes, count, slot, state.routes[slot].size > 0)
    roomy = 0
    for index in range(count):
        slot = routes.members[index]
        route, routes.marked[slot] = state.routes[slot], False
        routes.members[index], routes.members[roomy] = routes.members[roomy], slot
        roomy += state.has.reloads | (route.load + demand <= state.vehicles[route.vehicle].capacity)
    for index in range(count):
        scan_route(state, customer, routes.members[index])


@routine
def try_new_route(state: State, customer: int, depot: int, via: int) -> None:
    """Offer a route of each type to this customer alone, which goes home by way of `via`."""
    place, home = state.places[customer], state.places[depot]
    base = base_price(state, depot, demand_of(state, customer) * (via == NONE)) + stop_price(
        state, via, 0
    )
    for number in range(state.vehicle_count):
        vehicle = state.vehicles[number]
        drive_as(state, number)
        length_in, time_in = leg(state, depot, DIRECTLY, customer, vehicle.pace)
        length_out, time_out = leg(state, customer, (NONE, via, NONE), depot, vehicle.pace)
        length = length_in + vehicle.returns * length_out
        price = base + vehicle.fixed_cost + vehicle.distance_cost * length
        price += state.weights.load * over(visit_run(state, customer)[2], vehicle.capacity)
        price += shortage_price(state, number, NONE)
        if state.has.reach_rates:
            price += state.reach_rates[rates_of(state, depot, number) + customer] * length_in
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
        usable = depot != state.move.shunned and (state.depots[depot].is_open or may_open)
        # Now and then a closed one is measured too, so that a long list of them ends early.
        if not usable and index % 8 < 7:
            continue
        trip = distance_into(state, customer, depot)
        trip += state.all_return * distance(state, customer, depot)
        least = state.least_fixed_cost + state.least_distance_cost * trip
        if least >= state.bar and not (state.move.exploring or state.has.own_metrics):
            break
        if not usable:
            continue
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
        return state.spot.price < ceiling
    # A monotone model has one type.
    if state.plain and state.monotone and not state.move.exploring:
        scan_plain_routes(state, customer)
    else:
        scan_routes(state, customer)
    scan_depots(state, customer)
    return state.spot.price < ceiling

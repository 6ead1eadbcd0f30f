"""Finding the spot where a customer adds least."""

import math

from lrpdsl.backends.search.kernels.data.basics import SLACK, clear, demand_of, mark, near, over
from lrpdsl.backends.search.kernels.data.records import DIRECTLY, NONE
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.fleet import best_type, shortage_price
from lrpdsl.backends.search.kernels.moves.spots import (
    FIRST_SHORTLIST,
    SHORTLIST,
    insert,
    offer,
    time_price,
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
    warp_with,
)
from lrpdsl.backends.search.kernels.routes.loads import added_misfit, misfit_alone
from lrpdsl.backends.search.kernels.routes.pickups import least_peak_change, peak_change, visit_run
from lrpdsl.backends.search.kernels.routes.reach import rates_of
from lrpdsl.backends.search.kernels.routes.rows import route_key, rows_price
from lrpdsl.backends.search.kernels.routes.track_prices import (
    resource_change,
    resources_alone,
)
from lrpdsl.backends.search.kernels.routes.travel import arc_time, distance, distance_into, leg
from lrpdsl.runtime.compiled import helper, routine

NEAR_NEIGHBOURS = 16


@routine
def scan_plain_arcs(state: State, customer: int, slot: int, base: float) -> None:
    """`scan_arcs` for one type, where only distance counts: the search's hottest loop."""
    route, rate = state.routes[slot], state.vehicles[0].distance_cost
    after = state.first_anchor + slot
    link = state.visits[after]
    for _ in range(route.size + 1):
        onward = state.visits[link.next]
        detour = distance_into(state, customer, link.place) - onward.leg
        price = base + rate * (detour + onward.driven * distance(state, customer, onward.place))
        offer(state, price, 0.0, (slot, route.depot, 0), (after, NONE, NONE))
        after, link = link.next, onward


@routine
def scan_arcs(state: State, customer: int, slot: int, vehicle: int, base: float) -> None:
    route, rate = state.routes[slot], state.vehicles[vehicle].distance_cost
    after = state.first_anchor + slot
    link = state.visits[after]
    least = own_rate = driven = 0.0
    timed, pace = state.has.times, state.vehicles[vehicle].pace
    rates, later_rates = rates_of(state, route.depot, route.vehicle), route.reach_rate
    if state.has.reach_rates:
        own_rate = state.reach_rates[rates + customer]
    if state.has.pickups:
        least += state.weights.load * least_peak_change(state, customer, slot, vehicle)
    if base + least >= state.bar:
        return
    for _ in range(route.size + 1):
        onward = state.visits[link.next]
        length_in = distance_into(state, customer, link.place)
        length_out = onward.driven * distance(state, customer, onward.place)
        price, guess = base + rate * (length_in + length_out - onward.leg), 0.0
        if state.has.reach_rates:
            price += own_rate * (driven + length_in)
            price += later_rates * (length_in + length_out - onward.leg)
            driven += onward.leg
            later_rates -= state.reach_rates[rates + onward.place]
        hopeful = price + least < state.bar
        time_in = time_out = 0.0
        if hopeful and timed:
            time_in = arc_time(state, link.place, customer, length_in, pace)
            time_out = onward.driven * arc_time(state, customer, onward.place, length_out, pace)
            # Under windows most arcs fail here, before their whole price is worked out.
            warp = warp_with(state, customer, after, time_in, time_out) - route.warp
            hopeful = price + least + state.weights.time * (warp - SLACK) < state.bar
        if hopeful:
            if state.has.pickups:
                peak = peak_change(state, customer, after, vehicle, NONE, NONE)
                price += state.weights.load * peak
            if state.tracking.read_count and price < state.bar:
                price += resource_change(state, customer, after, vehicle, DIRECTLY, DIRECTLY)
            if timed and price < state.bar:
                for_time, guess = time_price(state, customer, after, vehicle, time_in, time_out)
                price += for_time + guess
            offer(state, price, guess, (slot, route.depot, vehicle), (after, NONE, NONE))
        after, link = link.next, onward


@routine
def serves_order(state: State, slot: int, customer: int) -> bool:
    visit = state.places[customer].sibling
    while visit != customer and state.visits[visit].route != slot:
        visit = state.places[visit].sibling
    return visit != customer


@helper
def scan_route(state: State, customer: int, slot: int) -> None:
    route, demand = state.routes[slot], demand_of(state, customer)
    if not (state.plain and state.monotone):
        scan_any_route(state, customer, slot)
        return
    # A monotone model has one type. With nothing but loads, most routes fail here.
    capacity = state.vehicles[0].capacity
    base = state.weights.load * (over(route.load + demand, capacity) - over(route.load, capacity))
    if base < state.bar:
        base += load_price(state, route.depot, demand)
        if base < state.bar:
            scan_plain_arcs(state, customer, slot, base)


@helper
def scan_any_route(state: State, customer: int, slot: int) -> None:
    route, demand = state.routes[slot], demand_of(state, customer)
    vehicle, base = route.vehicle, 0.0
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
    base = base_price(state, depot, demand_of(state, customer) * (via == NONE)) + stop_price(
        state, via, 0
    )
    for number in range(state.vehicle_count):
        vehicle = state.vehicles[number]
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

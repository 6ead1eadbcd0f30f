"""Reloads: inserting a customer with or beside one, and moving them."""

from lrpdsl.backends.search.kernels.basics import below, over, uniform
from lrpdsl.backends.search.kernels.editing import begin_edit, finish_edit, set_via
from lrpdsl.backends.search.kernels.loads import amount, carried, misfit, overload
from lrpdsl.backends.search.kernels.prices import load_price
from lrpdsl.backends.search.kernels.records import NONE
from lrpdsl.backends.search.kernels.spots import offer, time_price
from lrpdsl.backends.search.kernels.state import State
from lrpdsl.backends.search.kernels.travel import distance, distance_into, leg, leg_to
from lrpdsl.runtime.compiled import helper, routine

KEEP_NEEDLESS = 0.2
DROP_NEEDED = 0.05


@helper
def stop_price(state: State, via: int) -> float:
    if via < state.first_anchor:
        return 0.0
    place = state.places[via]
    unopened = state.facility_visits[via - state.first_anchor] == 0 and via != state.favoured
    return place.visit_cost + unopened * place.opening_cost


@helper
def may_end_by(state: State, via: int) -> bool:
    """Whether a route may go home from its last customer by way of `via`, or directly."""
    if not state.unloading:
        return via == NONE
    return via >= state.first_anchor or (via == NONE and state.reloads_at_depot)


@helper
def overload_change(state: State, customer: int, after: int, via_in: int, via_out: int) -> float:
    link = state.visits[after]
    vehicle, change = state.routes[link.route].vehicle, 0.0
    for measure in range(state.measure_count):
        left, right = (
            carried(state, after, measure).before,
            carried(state, link.next, measure).after,
        )
        if state.visits[link.next].via == NONE:
            change -= overload(state, left + right, vehicle, measure)
        else:
            change -= overload(state, left, vehicle, measure) + overload(
                state, right, vehicle, measure
            )
        load = left
        if via_in != NONE:
            change, load = change + overload(state, load, vehicle, measure), 0.0
        load += amount(state, customer, measure)
        if via_out != NONE:
            change, load = change + overload(state, load, vehicle, measure), 0.0
        change += overload(state, load + right, vehicle, measure)
    return change


@helper
def depot_load_change(state: State, customer: int, after: int, via_in: int, via_out: int) -> float:
    link = state.visits[after]
    depot, old_via = state.routes[link.route].depot, state.visits[link.next].via
    # One side of the arc keeps its source, and the other takes the nearest one on that side.
    source, beyond = state.progress[after].source, carried(state, link.next, 0).after
    if state.unloading:
        source, beyond = state.progress[link.next].source, carried(state, after, 0).before
        via_in, via_out = via_out, via_in
    old = source if old_via == NONE else old_via
    own = source if via_in == NONE else via_in
    new = own if via_out == NONE else via_out
    moved = beyond * (int(new == depot) - int(old == depot))
    return state.places[customer].demand * (own == depot) + moved


@routine
def try_reloads(
    state: State, customer: int, after: int, vias: tuple[int, int], base: float
) -> float:
    """Offer the spot with these reloads on either side. Returns the part of its price for loads."""
    link, (via_in, via_out) = state.visits[after], vias
    route, onward = state.routes[link.route], state.visits[link.next]
    if link.next >= state.first_anchor and not may_end_by(state, via_out):
        return 0.0
    vehicle = state.vehicles[route.vehicle]
    for_loads = state.weights.load * overload_change(state, customer, after, via_in, via_out)
    at_depot = depot_load_change(state, customer, after, via_in, via_out)
    for_loads += load_price(state, route.depot, at_depot)
    length_in, time_in = leg(state, link.place, via_in, customer, vehicle.pace)
    length_out, time_out = leg_to(state, customer, via_out, onward, vehicle.pace)
    price = base + for_loads + vehicle.distance_cost * (length_in + length_out - onward.leg)
    price += stop_price(state, via_in) + stop_price(state, via_out) - stop_price(state, onward.via)
    guess = 0.0
    if state.timed and price < state.bar:
        for_time, guess = time_price(state, customer, after, route.vehicle, time_in, time_out)
        price += for_time + guess
    offer(state, price, guess, (link.route, route.depot, route.vehicle), (after, via_in, via_out))
    return for_loads


@routine
def try_arc(state: State, customer: int, after: int, base: float) -> None:
    link = state.visits[after]
    via = state.visits[link.next].via
    for_loads = try_reloads(state, customer, after, (NONE, via), base)
    if via != NONE:
        for_loads = max(for_loads, try_reloads(state, customer, after, (via, NONE), base))
    last_unloading = state.unloading and link.next >= state.first_anchor
    if for_loads <= 0 and not state.careless and not last_unloading:
        return
    for choice in range(-int(state.reloads_at_depot), state.near_facility_count):
        place = state.routes[link.route].depot
        if choice >= 0:
            place = state.near_facilities[customer * state.near_facility_count + choice]
        if place == state.shunned:
            continue
        if after < state.first_anchor:
            try_reloads(state, customer, after, (place, via), base)
        try_reloads(state, customer, after, (via, place), base)
        if last_unloading and via != NONE:
            try_reloads(state, customer, after, (NONE, place), base)


@routine
def scan_with_reloads(state: State, customer: int, slot: int) -> None:
    route, base = state.routes[slot], 0.0
    rate = state.vehicles[route.vehicle].distance_cost
    if state.choosy:
        base = misfit(state, slot, route.vehicle, customer) - misfit(
            state, slot, route.vehicle, NONE
        )
    # A reload may also end an overload that is there already, or relieve the depot.
    least = base - state.weights.load * route.overload
    least += min(load_price(state, route.depot, state.places[customer].demand), 0.0)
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
            if uniform(state) < keeping and link.via != state.shunned:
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
    choice = below(state, 1 + state.reloads_at_depot + state.facility_count)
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
def shake_facility(state: State, facility: int) -> None:
    """Overlook an unused facility's opening cost for one move, or send its visits elsewhere."""
    if state.facility_visits[facility - state.first_anchor] == 0:
        state.favoured = facility
        return
    state.shunned = facility
    instead = state.first_anchor + below(state, state.facility_count)
    for visit in range(state.depot_count, state.first_anchor + state.slots_used):
        link = state.visits[visit]
        if link.via == facility:
            begin_edit(state, link.route)
            set_via(state, visit, NONE if instead == facility else instead)
            finish_edit(state, link.route)

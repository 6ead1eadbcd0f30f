"""Reloads: inserting a customer with or beside one, and moving them."""

from lrpdsl.compiled import helper, routine
from lrpdsl.search.kernels.basics import below, over, uniform
from lrpdsl.search.kernels.editing import begin_edit, finish_edit, set_via
from lrpdsl.search.kernels.prices import load_price
from lrpdsl.search.kernels.records import NONE
from lrpdsl.search.kernels.spots import offer, time_price
from lrpdsl.search.kernels.state import State
from lrpdsl.search.kernels.travel import distance, distance_into, leg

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
def trips_change(
    state: State, after: int, demand: float, via_in: int, via_out: int
) -> tuple[float, float]:
    """How an insertion changes the overload of a route's trips, and its load at the depot."""
    link = state.visits[after]
    route, old_via = state.routes[link.route], state.visits[link.next].via
    capacity = state.vehicles[route.vehicle].capacity
    left, right = state.progress[after].trip_before, state.progress[link.next].trip_after
    source = state.progress[after].source
    if old_via == NONE:
        overload, old_source = -over(left + right, capacity), source
    else:
        overload, old_source = -over(left, capacity) - over(right, capacity), old_via
    load, at_depot = left, -right * (old_source == route.depot)
    if via_in != NONE:
        overload, load, source = overload + over(load, capacity), 0.0, via_in
    load, at_depot = load + demand, at_depot + demand * (source == route.depot)
    if via_out != NONE:
        overload, load, source = overload + over(load, capacity), 0.0, via_out
    return overload + over(load + right, capacity), at_depot + right * (source == route.depot)


@routine
def try_reloads(state: State, customer: int, after: int, via_in: int, via_out: int) -> float:
    """Offer the spot with these reloads on either side. Returns the part of its price for loads."""
    link = state.visits[after]
    route, onward = state.routes[link.route], state.visits[link.next]
    overload, at_depot = trips_change(state, after, state.places[customer].demand, via_in, via_out)
    price = for_loads = state.weights.load * overload + load_price(state, route.depot, at_depot)
    length_in, time_in = leg(state, link.place, via_in, customer)
    length_out, time_out = leg(state, customer, via_out, onward.place)
    price += state.vehicles[route.vehicle].distance_cost * (length_in + length_out - onward.leg)
    price += stop_price(state, via_in) + stop_price(state, via_out) - stop_price(state, onward.via)
    guess = 0.0
    if state.timed and price < state.bar:
        penalty, guess = time_price(state, customer, after, route.vehicle, time_in, time_out)
        price += penalty + guess
    offer(state, price, guess, (link.route, route.depot, route.vehicle), (after, via_in, via_out))
    return for_loads


@routine
def try_arc(state: State, customer: int, after: int) -> None:
    link = state.visits[after]
    via = state.visits[link.next].via
    for_loads = try_reloads(state, customer, after, NONE, via)
    if via != NONE:
        for_loads = max(for_loads, try_reloads(state, customer, after, via, NONE))
    if for_loads <= 0 and not state.careless:
        return
    for choice in range(-int(state.reloads_at_depot), state.near_facility_count):
        place = state.routes[link.route].depot
        if choice >= 0:
            place = state.near_facilities[customer * state.near_facility_count + choice]
        if place == state.shunned:
            continue
        if after < state.first_anchor:
            try_reloads(state, customer, after, place, via)
        if link.next < state.first_anchor:
            try_reloads(state, customer, after, via, place)


@routine
def scan_with_reloads(state: State, customer: int, slot: int) -> None:
    route = state.routes[slot]
    rate = state.vehicles[route.vehicle].distance_cost
    # A reload may also end an overload that is there already.
    credit = state.weights.load * route.overload
    credit -= min(load_price(state, route.depot, -route.depot_load), 0.0) * (
        state.facility_count > 0
    )
    credit -= min(load_price(state, route.depot, state.places[customer].demand), 0.0)
    after = state.first_anchor + slot
    for _ in range(route.size + 1):
        link = state.visits[after]
        onward = state.visits[link.next]
        direct = distance_into(state, customer, link.place) + distance(
            state, customer, onward.place
        )
        if rate * (direct - onward.leg) - credit < state.bar:
            try_arc(state, customer, after)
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
            needed = over(load + state.progress[visit].trip_after, capacity) > 0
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
        return
    choice = below(state, 1 + state.reloads_at_depot + state.facility_count)
    via = state.first_anchor + choice
    if choice >= state.facility_count:
        via = NONE if choice == state.facility_count else state.routes[link.route].depot
    begin_edit(state, link.route)
    set_via(state, customer, via)
    if uniform(state) < 0.5:
        set_via(state, link.next if uniform(state) < 0.5 else link.previous, NONE)
    finish_edit(state, link.route)


@routine
def shake_facility(state: State, facility: int) -> None:
    """Overlook an unused facility's opening cost for one move, or send its visits elsewhere."""
    if state.facility_visits[facility - state.first_anchor] == 0:
        state.favoured = facility
        return
    state.shunned = facility
    instead = state.first_anchor + below(state, state.facility_count)
    for customer in range(state.depot_count, state.first_anchor):
        link = state.visits[customer]
        if link.via == facility:
            begin_edit(state, link.route)
            set_via(state, customer, NONE if instead == facility else instead)
            finish_edit(state, link.route)

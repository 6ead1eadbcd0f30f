"""Editing routes. Every change of a route lies between `begin_edit` and `finish_edit`."""

from lrpdsl.backends.search.kernels.basics import mark, over
from lrpdsl.backends.search.kernels.loads import (
    count_ineligible,
    find_sources,
    measure_trips,
    stops_overload,
)
from lrpdsl.backends.search.kernels.records import NONE, Route
from lrpdsl.backends.search.kernels.state import ROUTED, State
from lrpdsl.backends.search.kernels.travel import distance, leg_to
from lrpdsl.backends.search.kernels.walk import walk
from lrpdsl.backends.search.kernels.windows import measure_times
from lrpdsl.runtime.compiled import helper, routine


@helper
def book(state: State, route: Route, sign: int) -> None:
    """Add a route to the counts of its depot and vehicle type, or take it off them."""
    if route.size == 0:
        return
    mark(state.touched_depots, route.depot)
    depot = state.depots[route.depot]
    depot.routes += sign
    depot.load = depot.load + sign * route.depot_load if depot.routes else 0.0
    state.vehicles[route.vehicle].used += sign
    if state.supply == ROUTED and state.feeds[route.depot].head != NONE:
        head = state.feeds[state.feeds[route.depot].head]
        head.tour_load += sign * route.depot_load
        state.plants[head.plant].shipped += sign * route.depot_load


@routine
def begin_edit(state: State, slot: int) -> None:
    mark(state.touched_routes, slot)
    book(state, state.routes[slot], -1)


@routine
def mend_ends(state: State, slot: int) -> None:
    """Make a route's reloads at the depot its own depot's, and its last unloading a lawful one."""
    anchor = state.first_anchor + slot
    visit = state.visits[anchor].next
    while visit != anchor:
        if 0 <= state.visits[visit].via < state.depot_count:
            state.visits[visit].via = state.routes[slot].depot
        visit = state.visits[visit].next
    last = state.visits[anchor].previous
    if last == anchor or not state.unloading:
        set_via(state, anchor, NONE)
    elif state.visits[anchor].via < state.first_anchor:
        nearest = last * state.near_facility_count
        set_via(state, anchor, NONE if state.reloads_at_depot else state.near_facilities[nearest])


@routine
def measure_variants(state: State, slot: int) -> None:
    route = state.routes[slot]
    route.duration = route.warp = route.visit_cost = route.ineligible = 0.0
    if route.size == 0:
        return
    if state.measure_count:
        measure_trips(state, slot)
    if state.reloading:
        find_sources(state, slot)
    route.overload += stops_overload(state, route.size, route.vehicle)
    if state.restricted:
        route.ineligible = count_ineligible(state, slot, route.depot, route.vehicle)
    if state.timed:
        measure_times(state, slot)


@routine
def finish_edit(state: State, slot: int) -> None:
    """Measure a route afresh from its links, and book it."""
    route, anchor = state.routes[slot], state.first_anchor + slot
    vehicle = state.vehicles[route.vehicle]
    if state.reloading:
        mend_ends(state, slot)
    origin = state.visits[anchor].place = route.depot
    state.visits[anchor].driven = vehicle.returns
    size, load, total, visit = 0, 0.0, 0.0, anchor
    while state.visits[anchor].next != anchor:
        visit = state.visits[visit].next
        link = state.visits[visit]
        if state.plain:
            link.leg = link.driven * distance(state, origin, link.place)
        else:
            link.leg, time = leg_to(state, origin, link.via, link, vehicle.pace)
            state.progress[visit].leg_time = time
        total += link.leg
        if visit == anchor:
            break
        size, load, origin, link.route = size + 1, load + state.places[visit].demand, visit, slot
    route.size, route.distance = size, total
    set_load(state, route, load)
    if not state.plain:
        measure_variants(state, slot)
    route.walked_cost = route.breach = 0.0
    if state.walked and size:
        route.walked_cost, route.breach = walk(state, slot, route.vehicle)
        route.elapsed = state.sheets[state.sheet].duration
    book(state, route, 1)


@helper
def set_load(state: State, route: Route, load: float) -> None:
    route.load = route.depot_load = route.heaviest = load
    route.overload = over(load, state.vehicles[route.vehicle].capacity)


@helper
def connect(state: State, first: int, second: int) -> None:
    state.visits[first].next, state.visits[second].previous = second, first


@helper
def set_via(state: State, visit: int, via: int) -> None:
    old, state.visits[visit].via = state.visits[visit].via, via
    if old >= state.first_anchor:
        state.facility_visits[old - state.first_anchor] -= 1
    if via >= state.first_anchor:
        state.facility_visits[via - state.first_anchor] += 1


@routine
def take_out(state: State, customer: int) -> None:
    """Unlink a customer, to be inserted again. A reload beside it stays if a trip still follows."""
    link = state.visits[customer]
    connect(state, link.previous, link.next)
    if state.reloading:
        via = link.via if link.via != NONE else state.visits[link.next].via
        set_via(state, link.next, via if link.previous < state.first_anchor else NONE)
        set_via(state, customer, NONE)
    link.route = NONE
    state.removed[state.removed_count] = customer
    state.removed_count += 1


@routine
def empty_route(state: State, slot: int) -> None:
    begin_edit(state, slot)
    anchor = state.first_anchor + slot
    while state.visits[anchor].next != anchor:
        take_out(state, state.visits[anchor].next)
    finish_edit(state, slot)


@helper
def free_slot(state: State) -> int:
    slot = 0
    while state.routes[slot].size:
        slot += 1
    state.slots_used = max(state.slots_used, slot + 1)
    return slot


@helper
def set_open(state: State, depot: int, is_open: bool) -> None:
    mark(state.touched_depots, depot)
    state.subtotals[0].open_depots += int(is_open) - int(state.depots[depot].is_open)
    state.depots[depot].is_open = is_open

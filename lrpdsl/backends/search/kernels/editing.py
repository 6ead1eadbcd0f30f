"""Editing routes. Every change of a route lies between `begin_edit` and `finish_edit`."""

from lrpdsl.backends.search.kernels.basics import mark, near, over
from lrpdsl.backends.search.kernels.clock import measure_times
from lrpdsl.backends.search.kernels.loads import (
    count_ineligible,
    find_sources,
    measure_trips,
)
from lrpdsl.backends.search.kernels.records import NONE, Route, Way
from lrpdsl.backends.search.kernels.rows import book_rows, shift_rows
from lrpdsl.backends.search.kernels.state import ROUTED, State
from lrpdsl.backends.search.kernels.tracks import measure_resources
from lrpdsl.backends.search.kernels.travel import distance, leg_to, packed_calls, way_to
from lrpdsl.backends.search.kernels.walk import walk
from lrpdsl.runtime.compiled import helper, routine


@helper
def book(state: State, slot: int, sign: int) -> None:
    """Add a route to the counts of its depot and vehicle type, or take it off them."""
    route = state.routes[slot]
    if route.size == 0:
        return
    mark(state.touched.depots, route.depot)
    depot = state.depots[route.depot]
    depot.routes += sign
    depot.load = depot.load + sign * route.depot_load if depot.routes else 0.0
    state.vehicles[route.vehicle].used += sign
    if state.rows.count:
        book_rows(state, slot, 1.0 * sign)
    if state.supply == ROUTED and state.supplies[route.depot].head != NONE:
        head = state.supplies[state.supplies[route.depot].head]
        head.tour_load += sign * route.depot_load
        state.plants[head.plant].shipped += sign * route.depot_load


@routine
def begin_edit(state: State, slot: int) -> None:
    mark(state.touched.routes, slot)
    book(state, slot, -1)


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
    if last == anchor or not state.has.unloading:
        set_via(state, anchor, NONE)
    elif state.visits[anchor].via < state.first_anchor:
        nearest = NONE if state.has.depot_reloads else near(state.near_facilities, last, 0)
        set_via(state, anchor, nearest)


@routine
def mend_calls(state: State, slot: int) -> None:
    """Leave one call on a way that has lost its reload, and none on a way that is not driven."""
    visit = anchor = state.first_anchor + slot
    while True:
        visit = state.visits[visit].next
        link = state.visits[visit]
        first, via, second = way_to(link)
        if link.next == visit or not link.driven:
            set_way(state, visit, (NONE, via, NONE))
        elif via == NONE and second != NONE:
            set_way(state, visit, (second if first == NONE else first, NONE, NONE))
        if visit == anchor:
            break


@helper
def call_costs(state: State, slot: int) -> float:
    cost, visit = 0.0, state.first_anchor + slot
    for _ in range(state.routes[slot].size + 1):
        for stop in way_to(state.visits[visit]):
            cost += state.places[stop].visit_cost if stop >= state.first_station else 0.0
        visit = state.visits[visit].next
    return cost


@routine
def measure_constructs(state: State, slot: int) -> None:
    route = state.routes[slot]
    route.duration = route.warp = route.visit_cost = route.ineligible = 0.0
    route.resource_cost = route.resource_excess = 0.0
    if route.size == 0:
        return
    if state.load_count:
        measure_trips(state, slot)
    if state.has.reloads:
        find_sources(state, slot)
    if state.has.stations:
        route.visit_cost += call_costs(state, slot)
    if state.tracking.count:
        measure_resources(state, slot, route)
    if state.has.lists:
        route.ineligible = count_ineligible(state, slot, route.depot, route.vehicle)
    if state.has.times:
        measure_times(state, slot)


@routine
def finish_edit(state: State, slot: int) -> None:
    """Measure a route afresh from its links, and book it."""
    route, anchor = state.routes[slot], state.first_anchor + slot
    vehicle = state.vehicles[route.vehicle]
    if state.has.reloads:
        mend_ends(state, slot)
    origin = state.visits[anchor].place = route.depot
    state.visits[anchor].driven = vehicle.returns
    if state.has.stations:
        mend_calls(state, slot)
    size, load, total, visit = 0, 0.0, 0.0, anchor
    while state.visits[anchor].next != anchor:
        visit = state.visits[visit].next
        link = state.visits[visit]
        if state.plain:
            link.leg = link.driven * distance(state, origin, link.place)
        else:
            link.leg, time = leg_to(state, origin, way_to(link), link, vehicle.pace)
            state.progress[visit].leg_time = time
        total += link.leg
        if visit == anchor:
            break
        size, load, origin, link.route = size + 1, load + state.places[visit].demand, visit, slot
    route.size, route.distance = size, total
    set_load(state, route, load)
    if not state.plain:
        measure_constructs(state, slot)
    route.walked_cost = route.breach = 0.0
    if state.walked and size:
        route.walked_cost, route.breach, route.elapsed = walk(state, slot, route.vehicle)
    book(state, slot, 1)


@helper
def set_load(state: State, route: Route, load: float) -> None:
    route.load = route.depot_load = route.heaviest = load
    route.overload = over(load, state.vehicles[route.vehicle].capacity)


@helper
def connect(state: State, first: int, second: int) -> None:
    state.visits[first].next, state.visits[second].previous = second, first


@helper
def count_visit(state: State, stop: int, change: int) -> None:
    if stop >= state.first_anchor:
        state.waypoint_visits[stop - state.first_anchor] += change


@helper
def set_via(state: State, visit: int, via: int) -> None:
    count_visit(state, state.visits[visit].via, -1)
    count_visit(state, via, 1)
    state.visits[visit].via = via


@routine
def set_way(state: State, visit: int, way: Way) -> None:
    link = state.visits[visit]
    old = way_to(link)
    for index in range(3):
        count_visit(state, old[index], -1)
        count_visit(state, way[index], 1)
    link.via, link.calls = way[1], packed_calls(way)


@routine
def take_out(state: State, customer: int) -> None:
    """Unlink a customer, to be inserted again. A reload beside it stays if a trip still follows."""
    link = state.visits[customer]
    connect(state, link.previous, link.next)
    if state.has.reloads:
        via = link.via if link.via != NONE else state.visits[link.next].via
        set_via(state, link.next, via if link.previous < state.first_anchor else NONE)
        set_via(state, customer, NONE)
    if link.calls:
        (first, _, second), onward = way_to(link), state.visits[link.next]
        set_way(state, customer, (NONE, NONE, NONE))
        if not onward.calls:
            set_way(state, link.next, (first, onward.via, second))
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
    mark(state.touched.depots, depot)
    change = 1.0 * is_open - state.depots[depot].is_open
    state.subtotals[0].open_depots += change
    if state.rows.count:
        shift_rows(state, depot, change)
    state.depots[depot].is_open = is_open

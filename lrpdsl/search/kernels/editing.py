"""Editing routes. Every change of a route lies between `begin_edit` and `finish_edit`."""

from lrpdsl.compiled import helper, routine
from lrpdsl.search.kernels.basics import mark, over
from lrpdsl.search.kernels.records import NONE, Route
from lrpdsl.search.kernels.state import ROUTED, State
from lrpdsl.search.kernels.travel import distance, leg
from lrpdsl.search.kernels.walk import walk
from lrpdsl.search.kernels.windows import measure_times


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
def measure_trips(state: State, slot: int) -> None:
    """Under reloads: the loads of a route's trips, and what follows from them."""
    route, anchor = state.routes[slot], state.first_anchor + slot
    capacity = state.vehicles[route.vehicle].capacity
    route.depot_load = route.heaviest = route.overload = route.visit_cost = 0.0
    ends = state.progress[anchor]
    ends.trip_before, ends.trip_after, ends.source = 0.0, 0.0, route.depot
    load, source, visit = 0.0, route.depot, state.visits[anchor].next
    while visit != anchor:
        link = state.visits[visit]
        if link.via != NONE:
            load, source = 0.0, link.via
            route.visit_cost += state.places[source].visit_cost
        load += state.places[visit].demand
        state.progress[visit].trip_before, state.progress[visit].source = load, source
        visit = link.next
    load, visit = 0.0, state.visits[anchor].previous
    while visit != anchor:
        link = state.visits[visit]
        load += state.places[visit].demand
        state.progress[visit].trip_after = load
        if link.via != NONE or link.previous == anchor:
            route.heaviest = max(route.heaviest, load)
            route.overload += over(load, capacity)
            route.depot_load += load * (state.progress[visit].source == route.depot)
            load = 0.0
        visit = link.previous


@routine
def finish_edit(state: State, slot: int) -> None:
    """Measure a route afresh from its links, and book it."""
    route, anchor = state.routes[slot], state.first_anchor + slot
    origin = state.visits[anchor].place = route.depot
    size, load, total, visit = 0, 0.0, 0.0, anchor
    while state.visits[anchor].next != anchor:
        visit = state.visits[visit].next
        link = state.visits[visit]
        if state.plain:
            link.leg = distance(state, origin, link.place)
        else:
            if 0 <= link.via < state.depot_count:
                link.via = route.depot
            link.leg, state.progress[visit].leg_time = leg(state, origin, link.via, link.place)
        total += link.leg
        if visit == anchor:
            break
        size, load, origin, link.route = size + 1, load + state.places[visit].demand, visit, slot
    route.size, route.distance = size, total
    set_load(state, route, load)
    if not state.plain:
        route.duration = route.warp = route.visit_cost = route.walked_cost = route.breach = 0.0
        if size and state.reloading:
            measure_trips(state, slot)
        if size and state.timed:
            measure_times(state, slot)
        if size and state.walked:
            route.walked_cost, route.breach = walk(state, slot, route.vehicle)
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
        between_customers = max(link.previous, link.next) < state.first_anchor
        set_via(state, link.next, via if between_customers else NONE)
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

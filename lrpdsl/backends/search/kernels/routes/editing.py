"""Editing routes. Every change but a patch lies between `begin_edit` and `finish_edit`."""

from lrpdsl.backends.search.kernels.data.basics import demand_of, mark, over
from lrpdsl.backends.search.kernels.data.records import NONE, RouteRecord
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.booking import book
from lrpdsl.backends.search.kernels.routes.clock import measure_times
from lrpdsl.backends.search.kernels.routes.loads import (
    count_ineligible,
    count_repeats,
    find_sources,
    measure_trips,
)
from lrpdsl.backends.search.kernels.routes.pickups import measure_hauls
from lrpdsl.backends.search.kernels.routes.reach import measure_reach
from lrpdsl.backends.search.kernels.routes.rows import shift_rows
from lrpdsl.backends.search.kernels.routes.tracks import measure_resources
from lrpdsl.backends.search.kernels.routes.travel import (
    distance,
    drive_as,
    has_calls,
    leg_to,
    way_to,
)
from lrpdsl.backends.search.kernels.routes.walk import walk
from lrpdsl.backends.search.kernels.routes.ways import (
    call_costs,
    mend_calls,
    mend_ends,
    set_via,
    set_way,
)
from lrpdsl.runtime.compiled import helper, routine


@routine
def begin_edit(state: State, slot: int) -> None:
    mark(state.touched.routes, slot)
    state.patched[slot] = False
    book(state, slot, -1)


@routine
def measure_constructs(state: State, slot: int) -> None:
    route = state.routes[slot]
    route.duration = route.warp = route.visit_cost = route.ineligible = 0.0
    route.resource_cost = route.resource_excess = 0.0
    if route.size == 0:
        return
    if state.load_count:
        measure_trips(state, slot)
    if state.has.pickups:
        measure_hauls(state, slot)
    if state.has.reloads:
        find_sources(state, slot)
    if state.has.stations:
        route.visit_cost += call_costs(state, slot)
    if state.tracking.count:
        measure_resources(state, slot, route)
    if state.has.reach_rates:
        measure_reach(state, slot)
    if state.has.lists:
        route.ineligible = count_ineligible(state, slot, route.depot, route.vehicle)
    if state.has.splits:
        route.ineligible += count_repeats(state, slot)
    if state.has.times:
        measure_times(state, slot)


@routine
def finish_edit(state: State, slot: int) -> None:
    """Measure a route afresh from its links, and book it."""
    route, anchor = state.routes[slot], state.first_anchor + slot
    vehicle = state.vehicles[route.vehicle]
    drive_as(state, route.vehicle)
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
        size, load, origin, link.route = size + 1, load + demand_of(state, visit), visit, slot
    route.size, route.distance = size, total
    set_load(state, route, load)
    if not state.plain:
        measure_constructs(state, slot)
    route.walked_cost = route.breach = 0.0
    if state.walked and size:
        route.walked_cost, route.breach, route.elapsed = walk(state, slot, route.vehicle)
    book(state, slot, 1)


@helper
def set_load(state: State, route: RouteRecord, load: float) -> None:
    route.load = route.depot_load = route.heaviest = load
    route.overload = over(load, state.vehicles[route.vehicle].capacity)


@helper
def connect(state: State, first: int, second: int) -> None:
    state.visits[first].next, state.visits[second].previous = second, first


@routine
def take_out(state: State, customer: int) -> None:
    """Unlink a customer, to be inserted again. A reload beside it stays if a trip still follows."""
    link = state.visits[customer]
    connect(state, link.previous, link.next)
    if state.has.reloads:
        via = link.via if link.via != NONE else state.visits[link.next].via
        set_via(state, link.next, via if link.previous < state.first_anchor else NONE)
        set_via(state, customer, NONE)
    if has_calls(link):
        (first, _, second), onward = way_to(link), state.visits[link.next]
        set_way(state, customer, (NONE, NONE, NONE))
        if not has_calls(onward):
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
    slot = 0 if state.routes[state.spare_slot].size else state.spare_slot
    while state.routes[slot].size:
        slot += 1
    state.slots_used, state.spare_slot = max(state.slots_used, slot + 1), slot
    return slot


@helper
def set_open(state: State, depot: int, is_open: bool) -> None:
    mark(state.touched.depots, depot)
    change = 1.0 * is_open - state.depots[depot].is_open
    state.subtotals[0].open_depots += change
    if state.rows.count:
        shift_rows(state, depot, change)
    state.depots[depot].is_open = is_open

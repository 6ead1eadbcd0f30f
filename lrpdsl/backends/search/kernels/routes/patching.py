"""Editing a route of sums in a time that does not depend on its length. It never becomes empty."""

from lrpdsl.backends.search.kernels.data.basics import demand_of, mark
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.booking import book_load
from lrpdsl.backends.search.kernels.routes.clock import lengthened
from lrpdsl.backends.search.kernels.routes.editing import connect, set_load, take_out
from lrpdsl.backends.search.kernels.routes.track_prices import ending_of
from lrpdsl.backends.search.kernels.routes.tracks import ending_score, kind_of, sum_step
from lrpdsl.backends.search.kernels.routes.travel import arc_time, distance, drive_as
from lrpdsl.runtime.compiled import helper, routine


@helper
def can_patch(state: State) -> bool:
    return state.summed and not state.walked


@routine
def patch_arc(state: State, slot: int, first: int, second: int) -> None:
    """Connect two visits, in place of the leg that led to the second."""
    route, link, origin = state.routes[slot], state.visits[second], state.visits[first].place
    mark(state.touched.visits, first)
    mark(state.touched.visits, second)
    connect(state, first, second)
    drive_as(state, route.vehicle)
    route.distance -= link.leg
    link.leg = link.driven * distance(state, origin, link.place)
    route.distance += link.leg
    if state.has.times:
        pace, progress = state.vehicles[route.vehicle].pace, state.progress[second]
        route.duration -= progress.leg_time
        progress.leg_time = link.driven * arc_time(state, origin, link.place, link.leg, pace)
        route.duration += progress.leg_time


@routine
def patch_sums(state: State, slot: int, customer: int, sign: float, longer: float) -> None:
    """For a customer who comes or goes, by which the route has become so much `longer`."""
    route, tracking = state.routes[slot], state.tracking
    if state.has.times:
        service = sign * state.places[customer].service
        route.duration, route.warp, _, _ = lengthened(state, route, service)
    kind = kind_of(state, route.depot, route.vehicle)
    route.resource_cost = route.resource_excess = 0.0
    for number in range(tracking.count):
        resource, ending = tracking.resources[number], ending_of(state, slot, number)
        ending.value += sign * sum_step(state, resource, kind, customer, sign * longer)
        ending.cost, ending.penalty = ending_score(resource, kind, (ending.value, 0.0, 0.0))
        route.resource_cost += ending.cost
        route.resource_excess += ending.penalty


@helper
def patch_load(state: State, slot: int, customers: int, load: float) -> None:
    if mark(state.touched.routes, slot):
        state.patched[slot] = True
    route = state.routes[slot]
    route.size += customers
    set_load(state, route, route.load + load)
    book_load(state, route.depot, load)


@routine
def patch_in(state: State, customer: int, after: int) -> None:
    slot, following = state.visits[after].route, state.visits[after].next
    before = state.routes[slot].distance
    state.visits[customer].route, state.visits[customer].leg = slot, 0.0
    if state.has.times:
        state.progress[customer].leg_time = 0.0
    patch_arc(state, slot, after, customer)
    patch_arc(state, slot, customer, following)
    patch_load(state, slot, 1, demand_of(state, customer))
    if not state.plain:
        patch_sums(state, slot, customer, 1.0, state.routes[slot].distance - before)


@routine
def patch_out(state: State, first: int, count: int) -> None:
    """Take out a run of customers, to be inserted again."""
    slot, before, visit = state.visits[first].route, state.visits[first].previous, first
    route, load = state.routes[slot], 0.0
    old = route.distance
    for _ in range(count):
        mark(state.touched.visits, visit)
        route.distance -= state.visits[visit].leg
        if state.has.times:
            route.duration -= state.progress[visit].leg_time
        take_out(state, visit)
        load, visit = load + demand_of(state, visit), state.visits[visit].next
    patch_arc(state, slot, before, visit)
    patch_load(state, slot, -count, -load)
    for index in range(0 if state.plain else count):
        customer = state.removed[state.removed_count - 1 - index]
        patch_sums(state, slot, customer, -1.0, 0.0 if index else route.distance - old)

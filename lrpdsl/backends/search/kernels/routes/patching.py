"""Editing a plain route in a time that does not depend on its length. It never becomes empty."""

from lrpdsl.backends.search.kernels.data.basics import demand_of, mark
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.booking import book_load
from lrpdsl.backends.search.kernels.routes.editing import connect, set_load, take_out
from lrpdsl.backends.search.kernels.routes.travel import distance, drive_as
from lrpdsl.runtime.compiled import helper, routine


@helper
def can_patch(state: State) -> bool:
    return state.plain and not state.walked


@routine
def patch_arc(state: State, slot: int, first: int, second: int) -> None:
    """Connect two visits, in place of the leg that led to the second."""
    route, link = state.routes[slot], state.visits[second]
    mark(state.touched.visits, first)
    mark(state.touched.visits, second)
    connect(state, first, second)
    drive_as(state, route.vehicle)
    route.distance -= link.leg
    link.leg = link.driven * distance(state, state.visits[first].place, link.place)
    route.distance += link.leg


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
    state.visits[customer].route, state.visits[customer].leg = slot, 0.0
    patch_arc(state, slot, after, customer)
    patch_arc(state, slot, customer, following)
    patch_load(state, slot, 1, demand_of(state, customer))


@routine
def patch_out(state: State, first: int, count: int) -> None:
    """Take out a run of customers, to be inserted again."""
    slot, before, visit = state.visits[first].route, state.visits[first].previous, first
    load = 0.0
    for _ in range(count):
        mark(state.touched.visits, visit)
        state.routes[slot].distance -= state.visits[visit].leg
        take_out(state, visit)
        load, visit = load + demand_of(state, visit), state.visits[visit].next
    patch_arc(state, slot, before, visit)
    patch_load(state, slot, -count, -load)

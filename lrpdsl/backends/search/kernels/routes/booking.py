"""Adding routes to the counts and loads of depots, types and rows."""

from lrpdsl.backends.search.kernels.data.basics import demand_of, mark
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import ROUTED, State
from lrpdsl.backends.search.kernels.routes.rows import book_rows, load_key, shift_rows
from lrpdsl.runtime.compiled import helper, routine


@helper
def book_load(state: State, number: int, load: float) -> None:
    mark(state.touched.depots, number)
    depot = state.depots[number]
    depot.load = depot.load + load if depot.routes + depot.guests else 0.0
    if state.rows.count:
        shift_rows(state, load_key(state, number), load)
    if state.supply == ROUTED and state.supplies[number].head != NONE:
        head = state.supplies[state.supplies[number].head]
        head.tour_load += load
        state.plants[head.plant].shipped += load


@routine
def book_guests(state: State, slot: int, sign: int) -> None:
    """Book the trips that load, or unload, at other depots than the route's own."""
    route, load, visit = state.routes[slot], 0.0, state.first_anchor + slot
    for _ in range(route.size):
        # Each trip is walked towards its depot.
        visit = state.visits[visit].next if state.has.unloading else state.visits[visit].previous
        load += demand_of(state, visit)
        via = state.visits[state.visits[visit].next if state.has.unloading else visit].via
        if 0 <= via < state.depot_count and via != route.depot:
            state.depots[via].guests += sign
            book_load(state, via, sign * load)
        load *= via == NONE


@helper
def book(state: State, slot: int, sign: int) -> None:
    """Add a route to the counts of its depot and vehicle type, or take it off them."""
    route = state.routes[slot]
    if route.size == 0:
        return
    state.depots[route.depot].routes += sign
    state.vehicles[route.vehicle].used += sign
    book_load(state, route.depot, sign * route.depot_load)
    if state.rows.count:
        book_rows(state, slot, 1.0 * sign)
    if state.has.other_depots:
        book_guests(state, slot, sign)

"""Moving whole routes between depots, and opening and closing depots."""

import math

from lrpdsl.backends.search.kernels.data.basics import below, near, uniform
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import WORKING, State
from lrpdsl.backends.search.kernels.plans.prices import base_price
from lrpdsl.backends.search.kernels.routes.editing import (
    begin_edit,
    connect,
    empty_route,
    finish_edit,
    set_open,
)
from lrpdsl.backends.search.kernels.routes.loads import count_ineligible
from lrpdsl.backends.search.kernels.routes.rows import rows_price
from lrpdsl.backends.search.kernels.routes.travel import distance, distance_into, drive_as
from lrpdsl.backends.search.kernels.routes.ways import set_via
from lrpdsl.runtime.compiled import helper, routine

MOST_HOMES = 8


@routine
def best_cut(state: State, slot: int, depot: int) -> tuple[int, float]:
    """Where a depot best joins the ring of a route's customers: before whom, and at what detour."""
    anchor = state.visits[state.first_anchor + slot]
    previous, visit = anchor.previous, anchor.next
    best, least = visit, math.inf
    drive_as(state, state.routes[slot].vehicle)
    # Another cut would change the order of service, and the trips.
    for _ in range(1 if state.has.times or state.has.reloads else state.routes[slot].size):
        detour = anchor.driven * distance_into(state, depot, previous) + distance(
            state, depot, visit
        )
        detour -= distance(state, previous, visit)
        if detour < least:
            best, least = visit, detour
        previous, visit = visit, state.visits[visit].next
    return best, least


@helper
def rebase(state: State, slot: int, depot: int, first: int) -> None:
    """Within an edit, run a route from `depot`, starting at the customer `first`."""
    anchor = state.first_anchor + slot
    connect(state, state.visits[anchor].previous, state.visits[anchor].next)
    connect(state, state.visits[first].previous, anchor)
    connect(state, anchor, first)
    set_via(state, first, NONE)
    state.routes[slot].depot = depot
    set_open(state, depot, True)


@routine
def move_route(state: State, slot: int, depot: int) -> None:
    first, _ = best_cut(state, slot, depot)
    begin_edit(state, slot)
    rebase(state, slot, depot, first)
    finish_edit(state, slot)


@routine
def rehome(state: State, slot: int) -> None:
    """Move a route to the open depot where it costs least, which may be its own."""
    route = state.routes[slot]
    customer = state.visits[state.first_anchor + slot].next
    begin_edit(state, slot)
    best = near(state.near_depots, customer, 0)
    best_first, least, tried = customer, math.inf, 0
    for index in range(state.near_depots.count):
        depot = near(state.near_depots, customer, index)
        if tried < MOST_HOMES and state.depots[depot].is_open and depot != state.move.shunned:
            first, detour = best_cut(state, slot, depot)
            price = state.vehicles[route.vehicle].distance_cost * detour
            price += base_price(state, depot, route.depot_load)
            if state.has.lists:
                price += state.weights.rule * count_ineligible(state, slot, depot, route.vehicle)
            if price < least:
                best, best_first, least = depot, first, price
            tried += 1
    rebase(state, slot, best, best_first)
    finish_edit(state, slot)


@routine
def random_depot(state: State, node: int, is_open: bool) -> int:
    """An open or a closed depot, the nearer to a node the likelier; or NONE."""
    found = NONE
    for index in range(state.near_depots.count):
        depot = near(state.near_depots, node, index)
        if state.depots[depot].is_open == is_open and depot != state.move.shunned:
            found = depot
            if uniform(state) < 0.4:
                break
    return found


@routine
def vacate(state: State, depot: int, whole_routes: bool) -> None:
    """Take all work from a depot, and close it unless it must stay open."""
    state.move.shunned = depot
    set_open(state, depot, state.depots[depot].must_open)
    for slot in range(state.slots_used):
        if state.routes[slot].size and state.routes[slot].depot == depot:
            if whole_routes:
                rehome(state, slot)
            else:
                empty_route(state, slot)
        elif state.routes[slot].size and state.depots[depot].guests:
            # Measuring it again moves its reloads home.
            begin_edit(state, slot)
            finish_edit(state, slot)


@routine
def attract(state: State, depot: int) -> None:
    """Open a depot, and let the routes that pass near it choose their depots again."""
    set_open(state, depot, True)
    for index in range(state.neighbours.count):
        slot = state.visits[near(state.neighbours, depot, index)].route
        if slot >= 0 and not state.touched.routes.marked[slot]:
            rehome(state, slot)


@routine
def shake_depots(state: State, customer: int) -> int:
    """Open a depot, vacate one, or both. Returns the one opened, or NONE."""
    kind, slot = below(state, 3), state.visits[customer].route
    own = slot >= 0 and uniform(state) < 0.8
    old = state.routes[slot].depot if own else random_depot(state, customer, True)
    new = random_depot(state, customer, False) if kind else NONE
    if new != NONE:
        set_open(state, new, True)
    if kind < 2 and old != NONE:
        vacate(state, old, uniform(state) < 0.5)
    if new != NONE and uniform(state) < 0.7:
        attract(state, new)
    return new


@routine
def close_idle(state: State) -> None:
    """Close the depots that this edit left idle, where that pays."""
    for index in range(state.touched.depots.count):
        number = state.touched.depots.members[index]
        depot = state.depots[number]
        spare = state.subtotals[WORKING].open_depots > state.at_least
        if depot.is_open and depot.routes + depot.guests == 0 and not depot.must_open and spare:
            saving = depot.open_cost - depot.closed_cost - rows_price(state, number, -1.0)
            if saving >= 0 or depot.least_load > 0:
                set_open(state, number, False)

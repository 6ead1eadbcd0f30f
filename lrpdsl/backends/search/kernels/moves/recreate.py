"""Inserting the removed customers, each where it adds least."""

import math

from lrpdsl.backends.search.kernels.data.basics import demand_of, near, uniform
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.scanning import find_spot, start_route
from lrpdsl.backends.search.kernels.moves.splits import SLIVER, place_split
from lrpdsl.backends.search.kernels.moves.spots import (
    insert,
)
from lrpdsl.backends.search.kernels.routes.optional import set_skipped, skip_price
from lrpdsl.backends.search.kernels.routes.travel import distance_into
from lrpdsl.runtime.compiled import helper, routine


@routine
def place_order(state: State, customer: int) -> float:
    """Make the best of an order's visits, unless one is made already, and skip the others."""
    added, served, visit = 0.0, False, customer
    while True:
        visit = state.places[visit].sibling
        served |= state.visits[visit].route >= 0
        if state.visits[visit].route == NONE:
            added += state.places[visit].skip_cost
            set_skipped(state, visit, True)
        if visit == customer:
            break
    best, least = NONE, math.inf if state.places[customer].needed or state.move.eager else 0.0
    while not served:
        visit = state.places[visit].sibling
        saving = skip_price(state, visit)
        if find_spot(state, visit, least + saving):
            best, least, state.rival_spot = visit, state.spot.price - saving, state.spot
        served = visit == customer
    if best == NONE:
        return added
    set_skipped(state, best, False)
    insert(state, best, state.rival_spot)
    return added + least


@helper
def place_customer(state: State, customer: int, ceiling: float) -> float:
    """Insert a customer, and return about what that added: infinity if it would pass `ceiling`."""
    if state.places[customer].shared:
        return place_split(state, customer) if state.visits[customer].route == NONE else 0.0
    place = state.places[customer]
    if place.skip_cost < math.inf and not (place.needed and place.sibling == customer):
        return place_order(state, customer) if state.visits[customer].route == NONE else 0.0
    if find_spot(state, customer, ceiling):
        insert(state, customer, state.spot)
        return state.spot.price
    if ceiling < math.inf:
        return math.inf
    start_route(state, customer, near(state.near_depots, customer, 0), 0)
    return 0.0


@routine
def found_route(state: State, customer: int, depot: int, vehicle: int) -> None:
    """Start a route with a removed customer, whatever that costs."""
    if not state.places[customer].shared:
        start_route(state, customer, depot, vehicle)
        return
    # An order is served when its first visit is, which keeps the share that it last had.
    first = state.places[customer].first_sibling
    if state.visits[first].route == SKIPPED:
        set_skipped(state, first, False)
    if state.visits[first].share < SLIVER:
        state.visits[first].share = 1.0
    start_route(state, first, depot, vehicle)
    place_split(state, first)


@helper
def depot_distance(state: State, customer: int) -> float:
    for index in range(state.near_depots.count):
        depot = near(state.near_depots, customer, index)
        if state.depots[depot].is_open:
            return distance_into(state, customer, depot)
    return 0.0


@routine
def sort_removed(state: State) -> None:
    """At random, or with the largest, farthest, nearest or most urgent last, to be taken first."""
    kind = uniform(state) * (13 if state.has.times else 11)
    for index in range(state.removed_count):
        customer = state.removed[index]
        key = uniform(state)
        if kind >= 11:
            key = 1e-6 * key - state.places[customer].last
        elif kind >= 8:
            key = depot_distance(state, customer) * (1 if kind < 10 else -1)
        elif kind >= 4:
            key = 1e-6 * key + demand_of(state, customer)
        while index and state.sort_keys[index - 1] > key:
            state.sort_keys[index] = state.sort_keys[index - 1]
            state.removed[index] = state.removed[index - 1]
            index -= 1
        state.sort_keys[index], state.removed[index] = key, customer


@routine
def recreate(state: State, allowance: float) -> bool:
    """Insert the removed customers, last first. Gives up once they add more than `allowance`."""
    while state.removed_count:
        state.removed_count -= 1
        allowance -= place_customer(state, state.removed[state.removed_count], allowance)
        if allowance < 0:
            return False
    return True

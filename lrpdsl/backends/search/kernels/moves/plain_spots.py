"""The search's hottest loops: finding a spot where only distance and load count, for one type.

The processor cannot foresee which route has room or which arc is best, so these loops choose
without branching: they would rather price an arc in vain.
"""

import math

import numpy as np

from lrpdsl.backends.search.kernels.data.basics import below, demand_of, near, over
from lrpdsl.backends.search.kernels.data.records import NONE, RouteRecord, Span
from lrpdsl.backends.search.kernels.data.state import UNROUNDED, State
from lrpdsl.backends.search.kernels.plans.prices import load_price
from lrpdsl.backends.search.kernels.routes.travel import distance, distance_into
from lrpdsl.runtime.compiled import helper, routine

RECENT_ROUTES = 32
LOTS, STRIDE = 128, 37  # every arc draws a lot by its number, and the lowest are overlooked

# The lowest price so far, and the visit after which it is paid.
Choice = tuple[float, int]
# What shuffles the lots, and how many of them are overlooked.
Lottery = tuple[int, int]


@helper
def lengths(state: State, customer: int, place: int) -> tuple[float, float]:
    """From a place to the customer, and back."""
    travel = state.travel
    if not travel.computes_inline:
        return distance_into(state, customer, place), distance(state, customer, place)
    across = state.places[customer].x - state.places[place].x
    along = state.places[customer].y - state.places[place].y
    length = math.sqrt(across * across + along * along) * travel.scale
    if travel.rounding != UNROUNDED:
        length = np.floor(length * travel.rounding_unit + travel.rounding_shift)
        length *= travel.rounding_step
    return length, length


@helper
def better(choice: Choice, price: float, after: int, lottery: Lottery) -> Choice:
    seen = (after * STRIDE + lottery[0]) & (LOTS - 1) >= lottery[1]
    wins = seen & (price < choice[0])
    return price if wins else choice[0], after if wins else choice[1]


@helper
def overload_price(state: State, route: RouteRecord, demand: float) -> float:
    excess = over(route.load + demand, state.vehicles[0].capacity)
    return state.weights.load * (excess - route.overload)


@routine
def along_route(
    state: State, customer: int, span: Span, base: float, choice: Choice, lottery: Lottery
) -> Choice:
    after, rate = span[0], state.vehicles[0].distance_cost
    link = state.visits[after]
    length_in = lengths(state, customer, link.place)[0]
    for _ in range(span[1]):
        onward = state.visits[link.next]
        next_in, length_out = lengths(state, customer, onward.place)
        price = base + rate * (length_in - onward.leg + onward.driven * length_out)
        choice = better(choice, price, after, lottery)
        after, link, length_in = link.next, onward, next_in
    return choice


@helper
def on_edited_routes(state: State, customer: int, choice: Choice, lottery: Lottery) -> Choice:
    """They have room, however far their customers are. Of a long one, only the ends are tried."""
    demand, everywhere = demand_of(state, customer), state.tuning.scans_all
    last = state.slots_used if everywhere else state.touched.routes.count
    for index in range(0 if everywhere else max(last - RECENT_ROUTES, 0), last):
        slot = index if everywhere else state.touched.routes.members[index]
        route, anchor = state.routes[slot], state.first_anchor + slot
        base = overload_price(state, route, demand)
        if route.size == 0 or base >= choice[0]:
            continue
        base += load_price(state, route.depot, demand)
        span = anchor, route.size + 1
        if route.size > state.tuning.long_route:
            span, old = (state.visits[anchor].previous, 2), state.visits[customer].previous
            if state.visits[old].route == slot:
                choice = along_route(state, customer, (old, 1), base, choice, lottery)
        choice = along_route(state, customer, span, base, choice, lottery)
    return choice


@helper
def beside_neighbours(state: State, customer: int, choice: Choice, lottery: Lottery) -> Choice:
    """On the routes that have not been tried from end to end."""
    demand, rate = demand_of(state, customer), state.vehicles[0].distance_cost
    hosts, count, all_recent = state.hosts, 0, state.touched.routes.count <= RECENT_ROUTES
    for rank in range(state.tuning.near_count):
        hosts[count] = near(state.neighbours, customer, rank)
        slot = state.visits[hosts[count]].route
        route = state.routes[max(slot, 0)]
        edited = all_recent & state.touched.routes.marked[max(slot, 0)]
        tried = (edited | state.tuning.scans_all) & (route.size <= state.tuning.long_route)
        count += (slot >= 0) & (not tried) & (overload_price(state, route, demand) < choice[0])
    depot, depot_price = NONE, 0.0
    for index in range(count):
        link = state.visits[hosts[index]]
        route, onward = state.routes[link.route], state.visits[link.next]
        if route.depot != depot:
            depot, depot_price = route.depot, load_price(state, route.depot, demand)
        base = depot_price + overload_price(state, route, demand)
        length_in, length_out = lengths(state, customer, hosts[index])
        detour = lengths(state, customer, state.visits[link.previous].place)[0] - link.leg
        choice = better(choice, base + rate * (detour + length_out), link.previous, lottery)
        detour = onward.driven * lengths(state, customer, onward.place)[1] - onward.leg
        choice = better(choice, base + rate * (detour + length_in), hosts[index], lottery)
    return choice


@routine
def scan_plain_routes(state: State, customer: int) -> None:
    lottery = below(state, LOTS), int(state.move.blink * LOTS)
    choice = on_edited_routes(state, customer, (state.bar, NONE), lottery)
    price, after = beside_neighbours(state, customer, choice, lottery)
    if after != NONE:
        spot, slot = state.spot, state.visits[after].route
        state.bar, spot.price, spot.after = price, price, after
        spot.route, spot.depot, spot.vehicle = slot, state.routes[slot].depot, 0
        spot.via_in = spot.via_out = NONE

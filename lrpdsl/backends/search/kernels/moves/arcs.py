"""Offering the arcs of one route to a customer."""

from lrpdsl.backends.search.kernels.data.basics import SLACK, near
from lrpdsl.backends.search.kernels.data.records import DIRECTLY, NONE
from lrpdsl.backends.search.kernels.data.state import TILED, State
from lrpdsl.backends.search.kernels.moves.spots import (
    offer,
    time_price,
)
from lrpdsl.backends.search.kernels.routes.clock import (
    warp_with,
)
from lrpdsl.backends.search.kernels.routes.pickups import least_peak_change, peak_change
from lrpdsl.backends.search.kernels.routes.reach import rates_of
from lrpdsl.backends.search.kernels.routes.track_prices import (
    resource_change,
)
from lrpdsl.backends.search.kernels.routes.travel import (
    arc_time,
    distance,
    distance_into,
    round_trip,
)
from lrpdsl.runtime.compiled import routine


@routine
def scan_plain_arcs(state: State, customer: int, slot: int, base: float) -> None:
    """`scan_arcs` for one type, where only distance counts: the search's hottest loop."""
    route, rate = state.routes[slot], state.vehicles[0].distance_cost
    after = state.first_anchor + slot
    link = state.visits[after]
    tabled, length_in = state.travel.metric <= TILED, distance_into(state, customer, link.place)
    for _ in range(route.size + 1):
        onward = state.visits[link.next]
        length_out = distance(state, customer, onward.place)
        price = base + rate * (length_in - onward.leg + onward.driven * length_out)
        offer(state, price, 0.0, (slot, route.depot, 0), (after, NONE, NONE))
        length_in = distance_into(state, customer, onward.place) if tabled else length_out
        after, link = link.next, onward


@routine
def try_plain_arc(state: State, customer: int, after: int, vehicle: int, base: float) -> None:
    link = state.visits[after]
    onward = state.visits[link.next]
    detour = distance_into(state, customer, link.place) - onward.leg
    detour += onward.driven * distance(state, customer, onward.place)
    price = base + state.vehicles[vehicle].distance_cost * detour
    route = link.route, state.routes[link.route].depot, vehicle
    offer(state, price, 0.0, route, (after, NONE, NONE))


@routine
def scan_near_arcs(state: State, customer: int, slot: int, vehicle: int, base: float) -> None:
    """Of a long plain route: its ends, the customer's old place, and the arcs at its neighbours."""
    anchor, old = state.first_anchor + slot, state.visits[customer].previous
    if state.visits[old].route == slot:
        try_plain_arc(state, customer, old, vehicle, base)
    try_plain_arc(state, customer, anchor, vehicle, base)
    try_plain_arc(state, customer, state.visits[anchor].previous, vehicle, base)
    rate = state.vehicles[vehicle].distance_cost
    for rank in range(state.tuning.near_count):
        neighbour = near(state.neighbours, customer, rank)
        link = state.visits[neighbour]
        if link.route == slot:
            # A detour is at least the trip to the nearer end of its arc and back, less the arc.
            least = base + rate * round_trip(state, customer, neighbour)
            if least - rate * link.leg < state.bar:
                try_plain_arc(state, customer, link.previous, vehicle, base)
            if least - rate * state.visits[link.next].leg < state.bar:
                try_plain_arc(state, customer, neighbour, vehicle, base)


@routine
def scan_arcs(state: State, customer: int, slot: int, vehicle: int, base: float) -> None:
    route, rate = state.routes[slot], state.vehicles[vehicle].distance_cost
    after = state.first_anchor + slot
    link = state.visits[after]
    least = own_rate = driven = 0.0
    timed, pace = state.has.times, state.vehicles[vehicle].pace
    rates, later_rates = rates_of(state, route.depot, route.vehicle), route.reach_rate
    if state.has.reach_rates:
        own_rate = state.reach_rates[rates + customer]
    if state.has.pickups:
        least += state.weights.load * least_peak_change(state, customer, slot, vehicle)
    if base + least >= state.bar:
        return
    for _ in range(route.size + 1):
        onward = state.visits[link.next]
        length_in = distance_into(state, customer, link.place)
        length_out = onward.driven * distance(state, customer, onward.place)
        price, guess = base + rate * (length_in + length_out - onward.leg), 0.0
        if state.has.reach_rates:
            price += own_rate * (driven + length_in)
            price += later_rates * (length_in + length_out - onward.leg)
            driven += onward.leg
            later_rates -= state.reach_rates[rates + onward.place]
        hopeful = price + least < state.bar
        time_in = time_out = 0.0
        if hopeful and timed:
            time_in = arc_time(state, link.place, customer, length_in, pace)
            time_out = onward.driven * arc_time(state, customer, onward.place, length_out, pace)
            # Under windows most arcs fail here, before their whole price is worked out.
            warp = warp_with(state, customer, after, time_in, time_out) - route.warp
            hopeful = price + least + state.weights.time * (warp - SLACK) < state.bar
        if hopeful:
            if state.has.pickups:
                peak = peak_change(state, customer, after, vehicle, NONE, NONE)
                price += state.weights.load * peak
            if state.tracking.read_count and price < state.bar:
                price += resource_change(state, customer, after, vehicle, DIRECTLY, DIRECTLY)
            if timed and price < state.bar:
                for_time, guess = time_price(state, customer, after, vehicle, time_in, time_out)
                price += for_time + guess
            offer(state, price, guess, (slot, route.depot, vehicle), (after, NONE, NONE))
        after, link = link.next, onward

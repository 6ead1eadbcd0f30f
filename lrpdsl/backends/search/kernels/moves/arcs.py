"""Offering the arcs of one route to a customer."""

from lrpdsl.backends.search.kernels.data.basics import SLACK, clear, mark, near
from lrpdsl.backends.search.kernels.data.records import DIRECTLY, NONE, Span
from lrpdsl.backends.search.kernels.data.state import State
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
from lrpdsl.runtime.compiled import helper, routine

FEW_ARCS = 4


@helper
def has_many_arcs(state: State, customer: int, slot: int) -> bool:
    """Whether so many lie within the customer's window that only the near ones are worth a try."""
    route, place = state.routes[slot], state.places[customer]
    if route.size <= state.tuning.long_route or state.has.reach_rates:
        return False
    if state.lacks_plan and not state.summed:  # a rule on the order may leave only one far spot
        return False
    return route.size * (place.last - place.earliest) > state.tuning.long_route * route.duration


@routine
def scan_near_arcs(state: State, customer: int, slot: int, vehicle: int, base: float) -> None:
    """Of a long route: its ends, the customer's old place, and the arcs at its neighbours."""
    anchor, old = state.first_anchor + slot, state.visits[customer].previous
    rate, tried = state.vehicles[vehicle].distance_cost, state.tried_arcs
    for after in anchor, state.visits[anchor].previous, old:
        if state.visits[after].route == slot and mark(tried, after):
            scan_arcs(state, customer, (after, 1), vehicle, base)
    for rank in range(state.tuning.near_count):
        neighbour = near(state.neighbours, customer, rank)
        link = state.visits[neighbour]
        if link.route == slot:
            # A detour is at least the trip to the nearer end of its arc and back, less the arc.
            least = base + rate * round_trip(state, customer, neighbour)
            if least - rate * link.leg < state.bar and mark(tried, link.previous):
                scan_arcs(state, customer, (link.previous, 1), vehicle, base)
            if least - rate * state.visits[link.next].leg < state.bar and mark(tried, neighbour):
                scan_arcs(state, customer, (neighbour, 1), vehicle, base)
    clear(tried)


@helper
def within_window(state: State, customer: int, span: Span, room: float) -> Span:
    """The arcs of a span at which the customer's window alone would not cost all of `room`."""
    place, (first, count) = state.places[customer], span
    spare = room / state.weights.time + state.routes[state.visits[first].route].warp + SLACK
    ready = place.earliest + place.service - spare
    while count and state.progress[state.visits[first].next].after.latest < ready:
        first, count = state.visits[first].next, count - 1
    visit = first
    for timely in range(count):
        before = state.progress[visit].before
        if before.earliest + before.duration - before.warp > place.last + spare:
            return first, timely
        visit = state.visits[visit].next
    return first, count


@routine
def scan_arcs(state: State, customer: int, span: Span, vehicle: int, base: float) -> None:
    """Under rates on the distance driven, the span must be a whole route."""
    slot = state.visits[span[0]].route
    route, rate = state.routes[slot], state.vehicles[vehicle].distance_cost
    least = own_rate = driven = 0.0
    timed, pace = state.has.times, state.vehicles[vehicle].pace
    rates, later_rates = rates_of(state, route.depot, route.vehicle), route.reach_rate
    if state.has.reach_rates:
        own_rate = state.reach_rates[rates + customer]
    if state.has.pickups:
        least += state.weights.load * least_peak_change(state, customer, slot, vehicle)
    if base + least >= state.bar:
        return
    after, count = span
    if state.tuning.windows and count > FEW_ARCS and not state.has.reach_rates:
        after, count = within_window(state, customer, span, state.bar - base - least)
    link = state.visits[after]
    for _ in range(count):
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
        if hopeful and state.tuning.windows:
            # Most arcs fail here, before their whole price is worked out.
            warp = warp_with(state, customer, after, time_in, time_out) - route.warp
            hopeful = price + least + state.weights.time * (warp - SLACK) < state.bar
        if hopeful:
            if state.has.pickups:
                peak = peak_change(state, customer, after, vehicle, NONE, NONE)
                price += state.weights.load * peak
            if state.tracking.count > state.tracking.unordered and price < state.bar:
                price += resource_change(state, customer, after, vehicle, DIRECTLY, DIRECTLY)
            if timed and price < state.bar:
                for_time, guess = time_price(state, customer, after, vehicle, time_in, time_out)
                price += for_time + guess
            offer(state, price, guess, (slot, route.depot, vehicle), (after, NONE, NONE))
        after, link = link.next, onward

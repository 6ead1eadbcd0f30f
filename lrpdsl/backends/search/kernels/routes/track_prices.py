"""What a change to a route adds through its resources, without walking it."""

from lrpdsl.backends.search.kernels.data.constructs import Ending, ResourceTable, TrackTable
from lrpdsl.backends.search.kernels.data.records import DIRECTLY, NONE, Way
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.rows import row_change
from lrpdsl.backends.search.kernels.routes.tracks import (
    Carry,
    ending_score,
    kind_of,
    leg_step,
    reading_at,
    stop_step,
    sum_step,
    take,
)
from lrpdsl.backends.search.kernels.routes.travel import distance, distance_into, is_direct
from lrpdsl.runtime.compiled import helper, routine


@helper
def ending_price(
    state: State, resource: ResourceTable, kind: int, carry: Carry, booked: float
) -> float:
    """The value of ending so, for a route of which its plan row has `booked` now."""
    if resource.row != NONE:
        return row_change(state, resource.row, carry[0] - booked)
    cost, excess = ending_score(resource, kind, carry)
    return cost + state.weights.rule * excess


@helper
def ending_of(state: State, slot: int, resource: int) -> Ending:
    return state.tracking.endings[slot * state.tracking.count + resource]


@routine
def pass_waypoints(
    state: State, track: TrackTable, kind: int, carry: Carry, origin: int, way: Way
) -> tuple[Carry, int]:
    for stop in way:
        if stop != NONE:
            carry = take(carry, leg_step(track, kind, origin, stop), distance(state, origin, stop))
            carry, origin = take(carry, stop_step(state, track, kind, stop), 0.0), stop
    return carry, origin


@helper
def arrive(
    state: State, track: TrackTable, kind: int, carry: Carry, origin: int, way: Way, end: int
) -> Carry:
    if not is_direct(way):
        carry, origin = pass_waypoints(state, track, kind, carry, origin, way)
    return take(carry, leg_step(track, kind, origin, end), distance(state, origin, end))


@routine
def resource_change(
    state: State, customer: int, after: int, vehicle: int, way_in: Way, way_out: Way
) -> float:
    """For going on from a visit by `way_out`, with a customer or NONE by `way_in` before that.

    Another type than the route's own counts only for the limits and costs at the end.
    """
    tracking, link, price = state.tracking, state.visits[after], 0.0
    route, onward = state.routes[link.route], state.visits[link.next]
    kind, new_kind = (
        kind_of(state, route.depot, route.vehicle),
        kind_of(state, route.depot, vehicle),
    )
    for number in range(tracking.unordered, tracking.count):
        resource, value, excess, paid = tracking.resources[number], 0.0, 0.0, 0.0
        old, stop = ending_of(state, link.route, number), resource.track_stop
        if number < tracking.summed:  # only where there are no waypoints
            detour = distance_into(state, customer, link.place) - onward.leg
            detour += onward.driven * distance(state, customer, onward.place)
            value, stop = old.value + sum_step(state, resource, kind, customer, detour), 0
        for index in range(resource.first_track, stop):
            track, before, origin = (
                tracking.tracks[index],
                reading_at(state, after, index),
                link.place,
            )
            carry = before.value, before.excess, before.paid
            if customer != NONE:
                carry = arrive(state, track, kind, carry, origin, way_in, customer)
                carry, origin = take(carry, stop_step(state, track, kind, customer), 0.0), customer
            if onward.driven:
                carry = arrive(state, track, kind, carry, origin, way_out, onward.place)
            ahead, arrival = reading_at(state, link.next, index), carry[0]
            value += max(ahead.keeps * arrival + ahead.adds, ahead.floor)
            excess += carry[1] + ahead.breach + max(arrival - ahead.room, 0.0)
            paid += carry[2] + ahead.rest + ahead.slope * arrival
        price += ending_price(state, resource, new_kind, (value, excess, paid), old.value)
        if new_kind == kind:
            price -= old.cost + state.weights.rule * old.penalty
        else:
            ended = old.value, old.excess, old.paid
            price -= ending_price(state, resource, new_kind, ended, old.value)
    return price


@routine
def resource_fit(state: State, slot: int, vehicle: int, customer: int) -> float:
    """About what a route's resources come to with this type, and one more customer or NONE.

    The customer counts only for those that do not depend on where it goes.
    """
    tracking, kind, price = state.tracking, kind_of(state, state.routes[slot].depot, vehicle), 0.0
    for number in range(tracking.count):
        resource, old = tracking.resources[number], ending_of(state, slot, number)
        value = old.value
        if customer != NONE and number < tracking.unordered:
            value += sum_step(state, resource, kind, customer, 0.0)
        price += ending_price(state, resource, kind, (value, old.excess, old.paid), old.value)
    return price


@routine
def unordered_change(state: State, slot: int, customer: int) -> float:
    """What a customer adds through the resources that do not depend on where it goes."""
    tracking, route, price = state.tracking, state.routes[slot], 0.0
    kind = kind_of(state, route.depot, route.vehicle)
    for number in range(tracking.unordered):
        resource, old = tracking.resources[number], ending_of(state, slot, number)
        value = old.value + sum_step(state, resource, kind, customer, 0.0)
        price += ending_price(state, resource, kind, (value, 0.0, 0.0), old.value)
        price -= old.cost + state.weights.rule * old.penalty
    return price


@routine
def resources_alone(state: State, customer: int, depot: int, vehicle: int, way: Way) -> float:
    """For a new route to one customer, which goes home by `way`."""
    tracking, kind, price = state.tracking, kind_of(state, depot, vehicle), 0.0
    for number in range(tracking.count):
        resource, value, excess, paid = tracking.resources[number], 0.0, 0.0, 0.0
        for index in range(resource.first_track, resource.track_stop):
            track = tracking.tracks[index]
            carry = arrive(
                state, track, kind, (track.start[kind], excess, paid), depot, DIRECTLY, customer
            )
            carry = take(carry, stop_step(state, track, kind, customer), 0.0)
            if state.vehicles[vehicle].returns:
                carry = arrive(state, track, kind, carry, customer, way, depot)
            value, excess, paid = value + carry[0], carry[1], carry[2]
        price += ending_price(state, resource, kind, (value, excess, paid), 0.0)
    return price

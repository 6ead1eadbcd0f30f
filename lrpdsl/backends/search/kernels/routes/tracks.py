"""Measuring a route's resources, so that any change to it can be priced in constant time.

A value that passes a limit is put back to it, so that one fault counts once.
"""

import math

from lrpdsl.backends.search.kernels.data.basics import (
    SLACK,
    is_customer,
    over,
    piecewise,
    transcript_of,
)
from lrpdsl.backends.search.kernels.data.constructs import (
    Reading,
    ResourceTable,
    Step,
    TrackTable,
    Transcript,
)
from lrpdsl.backends.search.kernels.data.records import RouteRecord
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.walk import write_distances, write_stops
from lrpdsl.runtime.compiled import helper, routine

Carry = tuple[float, float, float]  # a value, with its excess and what it has paid so far
Outlook = tuple[float, float, float, float, float, float]  # a Reading's, but for `rest`


@helper
def kind_of(state: State, depot: int, vehicle: int) -> int:
    return state.depots[depot].first_kind + vehicle


@helper
def leg_step(track: TrackTable, kind: int, origin: int, end: int) -> Step:
    return track.legs[
        kind * track.kind_offset + track.origin_offsets[origin] + track.end_offsets[end]
    ]


@helper
def stop_step(state: State, track: TrackTable, kind: int, node: int) -> Step:
    return track.stops[kind * state.node_count + node]


@helper
def reading_at(state: State, visit: int, track: int) -> Reading:
    return state.tracking.readings[visit * state.tracking.read_count + track]


@helper
def take(carry: Carry, step: Step, length: float) -> Carry:
    value, excess, paid = carry
    value = max(step.keeps * value + step.adds + step.per_distance * length, step.floor)
    paid += (step.price + step.price_per_distance * length) * max(value - step.free, 0.0)
    if value - step.limit > SLACK:
        return step.limit, excess + value - step.limit, paid
    return value, excess, paid


@helper
def take_back(outlook: Outlook, step: Step, length: float, value: float) -> Outlook:
    """The outlook from before a step, given that from after it, where it has about this value."""
    room, breach, slope, keeps, adds, floor = outlook
    added, room = step.adds + step.per_distance * length, min(room, step.limit)
    slope += (step.price + step.price_per_distance * length) * (value >= step.free)
    if keeps:
        adds, floor = adds + added, max(step.floor + adds, floor)
    if step.keeps:
        breach += max(step.floor - room, 0.0) if step.floor > room else 0.0
        return max(room, step.floor) - added, breach, slope, keeps, adds, floor
    return math.inf, breach + max(max(added, step.floor) - room, 0.0), 0.0, 0.0, adds, floor


@helper
def ending_score(resource: ResourceTable, kind: int, carry: Carry) -> tuple[float, float]:
    """The cost and the excess of a route that ends so."""
    value, excess, paid = carry
    excess += over(value, resource.limits[kind])
    cost = paid + resource.rate * value + piecewise(resource.costs[kind], value)
    return cost, max(excess * resource.scale, SLACK) if excess > SLACK else 0.0


@routine
def sum_step(
    state: State, resource: ResourceTable, kind: int, customer: int, detour: float
) -> float:
    """What one more customer adds to a resource that needs no readings."""
    added = 0.0
    for index in range(resource.first_track, resource.track_stop):
        track = state.tracking.tracks[index]
        step = leg_step(track, kind, customer, customer)
        added += (
            stop_step(state, track, kind, customer).adds + step.adds + step.per_distance * detour
        )
    return added


@routine
def read_track(state: State, path: Transcript, number: int, kind: int, anchor: int) -> Carry:
    """Renew one track's readings along a route, and return how it ends."""
    track, count, driven = (
        state.tracking.tracks[number],
        path.stop_count,
        state.visits[anchor].driven,
    )
    carry, origin, reading = (
        (track.start[kind], 0.0, 0.0),
        path.depot,
        reading_at(state, anchor, number),
    )
    reading.value, reading.excess, reading.paid = carry
    reading.room, reading.breach, reading.rest, reading.slope = math.inf, 0.0, 0.0, 0.0
    reading.keeps, reading.adds, reading.floor = 1.0, 0.0, -math.inf
    for index in range(count):
        stop = path.stops[index]
        carry = take(carry, leg_step(track, kind, origin, stop), path.legs[index])
        # The transcript's times are free for the values, and the payments, on arrival.
        path.arrivals[index], path.starts[index] = carry[0], carry[2]
        carry, origin = take(carry, stop_step(state, track, kind, stop), 0.0), stop
        if is_customer(state, stop):
            reading = reading_at(state, stop, number)
            reading.value, reading.excess, reading.paid = carry
    outlook = math.inf, 0.0, 0.0, 1.0, 0.0, -math.inf
    if driven:
        home = leg_step(track, kind, origin, path.depot)
        carry = take(carry, home, path.legs[count])
        outlook = take_back(outlook, home, path.legs[count], carry[0])
    for index in range(count - 1, -1, -1):
        stop, value = path.stops[index], path.arrivals[index]
        outlook = take_back(outlook, stop_step(state, track, kind, stop), 0.0, value)
        if is_customer(state, stop):
            reading = reading_at(state, stop, number)
            reading.room, reading.breach, reading.slope = outlook[:3]
            reading.keeps, reading.adds, reading.floor = outlook[3:]
            reading.rest = carry[2] - path.starts[index] - reading.slope * value
        origin = path.stops[index - 1] if index else path.depot
        outlook = take_back(outlook, leg_step(track, kind, origin, stop), path.legs[index], value)
    return carry


@routine
def measure_resources(state: State, slot: int, route: RouteRecord) -> None:
    tracking, path, anchor = state.tracking, transcript_of(state), state.first_anchor + slot
    kind = kind_of(state, route.depot, route.vehicle)
    write_stops(state, path, anchor)
    if tracking.read_count:
        write_distances(state, path, state.visits[anchor].driven)
    for number in range(tracking.count):
        resource, value, excess, paid = tracking.resources[number], 0.0, 0.0, 0.0
        for index in range(resource.first_track, resource.track_stop):
            if number < tracking.summed:
                track, legs = tracking.tracks[index], route.size + state.visits[anchor].driven
                step = leg_step(track, kind, route.depot, route.depot)
                value += track.start[kind] + step.adds * legs + step.per_distance * route.distance
                for position in range(path.stop_count):
                    value += stop_step(state, track, kind, path.stops[position]).adds
            else:
                ended = read_track(state, path, index, kind, anchor)
                value, excess, paid = value + ended[0], excess + ended[1], paid + ended[2]
        ending = tracking.endings[slot * tracking.count + number]
        ending.value, ending.excess, ending.paid = value, excess, paid
        ending.cost, ending.penalty = ending_score(resource, kind, (value, excess, paid))
        route.resource_cost += ending.cost
        route.resource_excess += ending.penalty

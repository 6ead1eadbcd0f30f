"""The part of a route's price that needs its whole schedule: lateness, forbidden arcs, rules."""

import math

from lrpdsl.backends.search.kernels.basics import SLACK, is_customer, over, transcript_of
from lrpdsl.backends.search.kernels.clock import (
    at_customer,
    duration_cost,
    ending,
    join,
    lateness,
    leaving,
)
from lrpdsl.backends.search.kernels.constructs import Transcript
from lrpdsl.backends.search.kernels.python_rules import apply_rules, to_spec_units
from lrpdsl.backends.search.kernels.records import NONE, Vehicle
from lrpdsl.backends.search.kernels.state import State
from lrpdsl.backends.search.kernels.travel import arc_time, distance, way_to
from lrpdsl.runtime.compiled import helper, routine

TIE = 1e-9


@routine
def write_stops(state: State, route: Transcript, anchor: int) -> None:
    """List the route's stops, waypoints included, and after them its depot."""
    count, visit = 0, anchor
    while True:
        visit = state.visits[visit].next
        link = state.visits[visit]
        if link.via != NONE or link.calls:
            for stop in way_to(link):
                route.stops[count] = stop
                count += stop != NONE
        route.stops[count] = link.place
        if visit == anchor:
            break
        count += 1
    route.stop_count, route.depot = count, state.visits[anchor].place


@helper
def write_distances(state: State, route: Transcript, returns: float) -> None:
    origin = route.depot
    for index in range(route.stop_count + 1):
        route.legs[index], origin = distance(state, origin, route.stops[index]), route.stops[index]
    route.legs[route.stop_count] *= returns


@helper
def write_drives(state: State, route: Transcript, vehicle: Vehicle) -> float:
    """Each leg's time, for now as its arrival. Counts the forbidden arcs."""
    origin, total, forbidden = route.depot, 0.0, 0.0
    for index in range(route.stop_count + 1):
        stop, length = route.stops[index], route.legs[index]
        route.arrivals[index] = arc_time(state, origin, stop, length, vehicle.pace)
        origin, total, forbidden = stop, total + length, forbidden + (length >= state.travel.barred)
    route.arrivals[route.stop_count] *= vehicle.returns
    route.distance = total
    return forbidden


@helper
def write_times(state: State, route: Transcript) -> float:
    """Turn the legs' times into arrivals and starts. Returns the cost of lateness."""
    clock, cost = route.departure, 0.0
    for index in range(route.stop_count):
        place = state.places[route.stops[index]]
        clock = route.arrivals[index] = clock + route.arrivals[index]
        clock = route.starts[index] = max(clock, place.earliest)
        cost += lateness(place, clock) if state.has.lateness else 0.0
        clock += place.service
    route.arrivals[route.stop_count] += clock
    route.duration = route.arrivals[route.stop_count] - route.departure
    return cost


@helper
def write_loads(state: State, route: Transcript) -> None:
    """Deliveries add up from the end of the route, and collections from its start."""
    count, on_board = route.stop_count, 0.0
    route.loads[0] = route.loads[count] = on_board
    for step in range(count):
        index = step if state.has.unloading else count - 1 - step
        stop = route.stops[index]
        if stop < state.first_station:
            on_board = on_board + state.places[stop].demand if is_customer(state, stop) else 0.0
        route.loads[index + state.has.unloading] = on_board


@helper
def longest_ride(state: State, route: Transcript, index: int) -> float:
    kind = state.depots[route.depot].first_kind + route.vehicle
    return state.longest_rides[kind * state.node_count + route.stops[index]]


@routine
def cost_of_leaving(state: State, route: Transcript, vehicle: Vehicle, departure: float) -> float:
    clock, cost = departure, 0.0
    for index in range(route.stop_count):
        place = state.places[route.stops[index]]
        clock = max(clock + route.arrivals[index], place.earliest)
        cost += lateness(place, clock)
        clock += place.service
    return cost + duration_cost(vehicle, clock + route.arrivals[route.stop_count] - departure)


@routine
def trade_lateness(
    state: State, route: Transcript, vehicle: Vehicle, first: float, last: float, end: float
) -> float:
    """The cheapest departure from `first` to `last`: it is one at which some cost bends."""
    best, least = first, cost_of_leaving(state, route, vehicle, first)
    clock, driven, count = first, 0.0, route.stop_count
    for index in range(count + 1 + vehicle.surcharge.count):
        bend = last
        if index < count:
            place = state.places[route.stops[index]]
            clock = max(clock + route.arrivals[index], place.earliest)
            driven += route.arrivals[index]
            bend = max(place.due, clock) - driven
            clock, driven = clock + place.service, driven + place.service
        elif index > count:
            bend = end - vehicle.surcharge.bends[index - count - 1].threshold
        if first < bend <= last:
            cost = cost_of_leaving(state, route, vehicle, bend)
            if cost < least - TIE or (cost <= least + TIE and bend < best):
                best, least = bend, cost
    return best


@helper
def free_waiting(vehicle: Vehicle, duration: float) -> float:
    """By how much a duration can grow at no cost."""
    slope = vehicle.time_rate
    for index in range(vehicle.surcharge.count):
        bend = vehicle.surcharge.bends[index]
        if duration - bend.threshold <= SLACK:
            return 0.0 if slope > 0 else max(bend.threshold - duration, 0.0)
        slope += bend.slope
    return 0.0 if slope > 0 else math.inf


@routine
def choose_departure(state: State, route: Transcript, vehicle: Vehicle) -> float:
    """Set the cheapest feasible departure, the earliest of equals. Returns the least duration."""
    whole, waited = leaving(state.places[route.depot], vehicle), 0.0
    first = clock = whole[2]
    for index in range(route.stop_count):
        stop, place = route.stops[index], state.places[route.stops[index]]
        waited += route.arrivals[index]
        if is_customer(state, stop):
            whole, waited = join(whole, waited, at_customer(place)), 0.0
        else:
            waited += place.service
        if state.has.rides:
            clock = max(clock + route.arrivals[index], place.earliest)
            first, clock = (
                max(first, clock - longest_ride(state, route, index)),
                clock + place.service,
            )
    home = ending(state.places[route.depot], vehicle)
    duration, _, last, _ = join(whole, waited + route.arrivals[route.stop_count], home)
    # Leaving before `last` adds that much waiting to the duration.
    first = max(min(first, last), last - max(vehicle.longest - duration, 0.0))
    route.departure = max(first, last - free_waiting(vehicle, duration))
    if state.has.lateness and route.departure > first:
        route.departure = trade_lateness(
            state, route, vehicle, first, route.departure, last + duration
        )
    return duration


@routine
def walk(state: State, slot: int, number: int) -> tuple[float, float, float]:
    """The walked cost, breach and duration of a route that has customers, from its links alone."""
    route, vehicle = transcript_of(state), state.vehicles[number]
    write_stops(state, route, state.first_anchor + slot)
    write_distances(state, route, vehicle.returns)
    route.vehicle, forbidden = number, write_drives(state, route, vehicle)
    if (
        vehicle.longest < math.inf
        or vehicle.time_rate
        or vehicle.surcharge.count
        or state.has.rides
    ):
        least_duration = choose_departure(state, route, vehicle)
        cost = write_times(state, route)
        cost += duration_cost(vehicle, route.duration) - duration_cost(vehicle, least_duration)
    else:
        route.departure = leaving(state.places[route.depot], vehicle)[2]
        cost = write_times(state, route)
    breach, duration = forbidden, route.duration
    for index in range(route.stop_count if state.has.rides else 0):
        excess = over(route.starts[index] - route.departure, longest_ride(state, route, index))
        breach += max(excess * state.usual_weights.time / state.usual_weights.rule, SLACK) * (
            excess > 0
        )
    if state.python.route_rule_count == 0 or forbidden > 0:
        return cost, breach, duration
    write_loads(state, route)
    to_spec_units(state, route)
    rule_cost, rule_excess = apply_rules(state, 0, state.python.route_rule_count)
    return cost + rule_cost, breach + rule_excess, duration

"""When a route leaves. The transcript holds its legs' times in place of its arrivals."""

import math

import numpy as np

from lrpdsl.backends.search.kernels.data.basics import SLACK, is_customer, over
from lrpdsl.backends.search.kernels.data.constructs import Transcript
from lrpdsl.backends.search.kernels.data.records import Vehicle
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.clock import (
    at_customer,
    duration_cost,
    ending,
    join,
    lateness,
    leaving,
)
from lrpdsl.runtime.compiled import helper, routine

TIE = 1e-9


@helper
def service_span(state: State, stop: int, arrival: float) -> tuple[float, float]:
    """When service can start, and until when it could from there without a gap."""
    if not is_customer(state, stop):
        return arrival, math.inf
    start = max(arrival, state.places[stop].earliest)
    for gap in range(stop * state.gap_count, (stop + 1) * state.gap_count):
        if start - state.gaps[2 * gap] <= SLACK:
            return start, min(state.gaps[2 * gap], state.places[stop].last)
        start = max(start, state.gaps[2 * gap + 1])
    return start, state.places[stop].last


@helper
def longest_ride(state: State, route: Transcript, index: int) -> float:
    kind = state.depots[route.depot].first_kind + route.vehicle
    return state.longest_rides[kind * state.node_count + route.stops[index]]


@routine
def cost_of_leaving(state: State, route: Transcript, vehicle: Vehicle, departure: float) -> float:
    clock, cost = departure, 0.0
    for index in range(route.stop_count):
        place = state.places[route.stops[index]]
        clock = service_span(state, route.stops[index], clock + route.arrivals[index])[0]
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
            clock = service_span(state, route.stops[index], clock + route.arrivals[index])[0]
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
def choose_departure(state: State, route: Transcript, vehicle: Vehicle) -> tuple[float, float]:
    """Set the cheapest feasible departure, the earliest of equals.

    Returns the least duration and the warp. It knows of no gaps or breaks.
    """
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
            clock = service_span(state, route.stops[index], clock + route.arrivals[index])[0]
            first, clock = (
                max(first, clock - longest_ride(state, route, index)),
                clock + place.service,
            )
    home = ending(state.places[route.depot], vehicle)
    duration, warp, last, _ = join(whole, waited + route.arrivals[route.stop_count], home)
    # Leaving before `last` adds that much waiting to the duration.
    first = max(min(first, last), last - max(vehicle.longest - duration, 0.0))
    route.departure = max(first, last - free_waiting(vehicle, duration))
    if state.has.lateness and route.departure > first and not state.has.interruptions:
        route.departure = trade_lateness(
            state, route, vehicle, first, route.departure, last + duration
        )
    return duration, warp


@helper
def add_breaks(route: Transcript, vehicle: Vehicle) -> None:
    driven, due = 0.0, vehicle.break_after
    for index in range(route.stop_count + 1):
        driven += route.arrivals[index]
        if driven - due > SLACK:
            breaks = np.ceil((driven - due - SLACK) / vehicle.break_after)
            route.arrivals[index] += breaks * vehicle.break_time
            due += breaks * vehicle.break_after


@helper
def sooner(step: float, distance: float) -> float:
    return min(step, distance) if distance > SLACK else step


@routine
def try_leaving(
    state: State, route: Transcript, vehicle: Vehicle, departure: float
) -> tuple[float, float, float, float]:
    """The warp, the further excess and the cost; and how much later the next bend is, or 0."""
    clock, warp, excess, cost, step, waited = departure, 0.0, 0.0, 0.0, math.inf, False
    for index in range(route.stop_count):
        place, arrival = state.places[route.stops[index]], clock + route.arrivals[index]
        start, closes = service_span(state, route.stops[index], arrival)
        ride = (
            start
            + warp
            - departure
            - (longest_ride(state, route, index) if state.has.rides else math.inf)
        )
        # Only the stops before the first wait move with the departure.
        if not waited and start - arrival > SLACK:
            step, waited = min(step, start - arrival), True
        if waited:
            step = sooner(step, ride)
        elif closes - start > SLACK:
            step = sooner(min(step, closes - start), place.due - start)
        else:
            step = min(step, closes - start + 3 * SLACK if closes < place.last else 0.0)
        late = over(start, place.last) * is_customer(state, route.stops[index])
        warp, excess, cost = warp + late, excess + over(ride, 0.0), cost + lateness(place, start)
        clock = start - late + place.service
    end = clock + route.arrivals[route.stop_count]
    duration = end + warp - departure
    step = sooner(step, duration - vehicle.longest)
    for index in range(vehicle.surcharge.count):
        step = sooner(step, duration - vehicle.surcharge.bends[index].threshold)
    warp += over(end, ending(state.places[route.depot], vehicle)[3])
    excess += over(duration, vehicle.longest)
    return warp, excess, cost + duration_cost(vehicle, duration), step if waited else 0.0


@routine
def sweep_departures(state: State, route: Transcript, vehicle: Vehicle, matters: bool) -> float:
    """Set the best departure where spans do not apply, from bend to bend. Returns its excess."""
    departure = route.departure = leaving(state.places[route.depot], vehicle)[2]
    least_warp, least_excess, least_cost, step = try_leaving(state, route, vehicle, departure)
    while step > 0 and matters:
        departure += step
        warp, excess, cost, step = try_leaving(state, route, vehicle, departure)
        if warp > least_warp + SLACK:
            break
        if excess < least_excess or (excess == least_excess and cost < least_cost - TIE):
            route.departure, least_excess, least_cost = departure, excess, cost
    return least_warp + least_excess

"""The part of a route's price that needs its whole schedule: lateness, forbidden arcs, rules."""

import math

from lrpdsl.backends.search.kernels.data.basics import (
    SLACK,
    demand_of,
    is_customer,
    over,
    transcript_of,
)
from lrpdsl.backends.search.kernels.data.constructs import Transcript
from lrpdsl.backends.search.kernels.data.records import NONE, Vehicle
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.clock import (
    duration_cost,
    lateness,
    leaving,
    time_excess,
)
from lrpdsl.backends.search.kernels.routes.departure import (
    add_breaks,
    choose_departure,
    longest_ride,
    service_span,
    sweep_departures,
)
from lrpdsl.backends.search.kernels.routes.pickups import visit_run
from lrpdsl.backends.search.kernels.routes.python_rules import apply_rules, to_spec_units
from lrpdsl.backends.search.kernels.routes.travel import (
    arc_time,
    distance,
    drive_as,
    has_calls,
    way_to,
)
from lrpdsl.runtime.compiled import helper, routine


@routine
def write_stops(state: State, route: Transcript, anchor: int) -> None:
    """List the route's stops, waypoints included, and after them its depot."""
    count, visit = 0, anchor
    while True:
        visit = state.visits[visit].next
        link = state.visits[visit]
        if link.via != NONE or has_calls(link):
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
        clock = route.starts[index] = service_span(state, route.stops[index], clock)[0]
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
            on_board = on_board + demand_of(state, stop) if is_customer(state, stop) else 0.0
        route.loads[index + state.has.unloading] = on_board
    on_board = 0.0
    for index in range(count if state.has.pickups else 0):
        stop = route.stops[index]
        if stop < state.first_station:
            on_board = on_board + visit_run(state, stop)[1] if is_customer(state, stop) else 0.0
        route.loads[index + 1] += on_board


@routine
def walk(state: State, slot: int, number: int) -> tuple[float, float, float]:
    """The walked cost, breach and duration of a route that has customers, from its links alone."""
    route, vehicle = transcript_of(state), state.vehicles[number]
    drive_as(state, number)
    write_stops(state, route, state.first_anchor + slot)
    write_distances(state, route, vehicle.returns)
    route.vehicle, forbidden = number, write_drives(state, route, vehicle)
    paid = vehicle.time_rate > 0 or vehicle.surcharge.count > 0
    matters = paid or vehicle.longest < math.inf or state.has.rides
    route.departure, least_duration, warp, excess = (
        leaving(state.places[route.depot], vehicle)[2],
        0.0,
        0.0,
        0.0,
    )
    if matters or state.has.interruptions:
        least_duration, warp = choose_departure(state, route, vehicle)
    if state.has.interruptions:
        add_breaks(route, vehicle)
        # The spans' part of the excess, and of the cost, is counted with the route.
        excess = sweep_departures(state, route, vehicle, matters)
        excess = over(excess, time_excess(least_duration, warp, vehicle.longest))
    cost = write_times(state, route)
    duration = route.duration
    cost += duration_cost(vehicle, duration) - duration_cost(vehicle, least_duration)
    for index in range(route.stop_count if state.has.rides and not state.has.interruptions else 0):
        excess += over(route.starts[index] - route.departure, longest_ride(state, route, index))
    scaled = max(excess * state.usual_weights.time / state.usual_weights.rule, SLACK)
    breach = forbidden + scaled * (excess > 0)
    if state.python.route_rule_count == 0 or forbidden > 0:
        return cost, breach, duration
    write_loads(state, route)
    to_spec_units(state, route)
    rule_cost, rule_excess = apply_rules(state, 0, state.python.route_rule_count)
    return cost + rule_cost, breach + rule_excess, duration

"""The part of a route's price that needs its whole schedule: lateness, forbidden arcs, rules."""

import math

from lrpdsl.backends.search.kernels.records import NONE, Sheet, Vehicle
from lrpdsl.backends.search.kernels.rules import apply_rules
from lrpdsl.backends.search.kernels.state import State
from lrpdsl.backends.search.kernels.travel import arc_time, distance
from lrpdsl.backends.search.kernels.windows import (
    at_customer,
    ending,
    join,
    lateness,
    leaving,
    wages,
)
from lrpdsl.runtime.compiled import helper, routine

TIE = 1e-9


@helper
def write_stops(state: State, sheet: Sheet, anchor: int) -> None:
    """List the route's stops, reloads included, and after them its depot."""
    count, visit = 0, anchor
    while True:
        visit = state.visits[visit].next
        if state.visits[visit].via != NONE:
            sheet.stops[count] = state.visits[visit].via
            count += 1
        sheet.stops[count] = state.visits[visit].place
        if visit == anchor:
            break
        count += 1
    sheet.stop_count, sheet.depot = count, state.visits[anchor].place


@helper
def write_legs(state: State, sheet: Sheet, vehicle: Vehicle) -> float:
    """Each leg's distance, and its time for now as its arrival. Counts the forbidden arcs."""
    origin, total, forbidden = sheet.depot, 0.0, 0.0
    for index in range(sheet.stop_count + 1):
        stop, driven = sheet.stops[index], 1.0 if index < sheet.stop_count else vehicle.returns
        length = sheet.legs[index] = driven * distance(state, origin, stop)
        sheet.arrivals[index] = driven * arc_time(state, origin, stop, length, vehicle.pace)
        origin, total, forbidden = stop, total + length, forbidden + (length >= state.barred)
    sheet.distance = total
    return forbidden


@helper
def write_times(state: State, sheet: Sheet) -> float:
    """Turn the legs' times into arrivals and starts. Returns the cost of lateness."""
    clock, cost = sheet.departure, 0.0
    for index in range(sheet.stop_count):
        place = state.places[sheet.stops[index]]
        clock = sheet.arrivals[index] = clock + sheet.arrivals[index]
        clock = sheet.starts[index] = max(clock, place.earliest)
        cost += lateness(place, clock) if state.soft else 0.0
        clock += place.service
    sheet.arrivals[sheet.stop_count] += clock
    sheet.duration = sheet.arrivals[sheet.stop_count] - sheet.departure
    return cost


@helper
def write_loads(state: State, sheet: Sheet) -> None:
    """Deliveries add up from the end of the route, and collections from its start."""
    count, on_board = sheet.stop_count, 0.0
    sheet.loads[0] = sheet.loads[count] = on_board
    for step in range(count):
        index = step if state.unloading else count - 1 - step
        stop = sheet.stops[index]
        is_customer = state.depot_count <= stop < state.first_anchor
        on_board = on_board + state.places[stop].demand if is_customer else 0.0
        sheet.loads[index + state.unloading] = on_board


@routine
def cost_of_leaving(state: State, sheet: Sheet, vehicle: Vehicle, departure: float) -> float:
    clock, cost = departure, 0.0
    for index in range(sheet.stop_count):
        place = state.places[sheet.stops[index]]
        clock = max(clock + sheet.arrivals[index], place.earliest)
        cost += lateness(place, clock)
        clock += place.service
    return cost + wages(vehicle, clock + sheet.arrivals[sheet.stop_count] - departure)


@routine
def trade_lateness(
    state: State, sheet: Sheet, vehicle: Vehicle, first: float, last: float, overtime_ends: float
) -> float:
    """The cheapest departure from `first` to `last`: it is one at which some cost bends."""
    best, least = first, cost_of_leaving(state, sheet, vehicle, first)
    clock, driven = first, 0.0
    for index in range(sheet.stop_count + 2):
        bend = last if index == sheet.stop_count else overtime_ends
        if index < sheet.stop_count:
            place = state.places[sheet.stops[index]]
            clock = max(clock + sheet.arrivals[index], place.earliest)
            driven += sheet.arrivals[index]
            bend = max(place.due, clock) - driven
            clock, driven = clock + place.service, driven + place.service
        if first < bend <= last:
            cost = cost_of_leaving(state, sheet, vehicle, bend)
            if cost < least - TIE or (cost <= least + TIE and bend < best):
                best, least = bend, cost
    return best


@routine
def choose_departure(state: State, sheet: Sheet, vehicle: Vehicle) -> float:
    """Set the cheapest feasible departure, the earliest of equals. Returns the least duration."""
    whole, waited = leaving(state.places[sheet.depot], vehicle), 0.0
    opens = whole[2]
    for index in range(sheet.stop_count):
        stop = sheet.stops[index]
        waited += sheet.arrivals[index]
        if state.depot_count <= stop < state.first_anchor:
            whole, waited = join(whole, waited, at_customer(state.places[stop])), 0.0
        else:
            waited += state.places[stop].service
    home = ending(state.places[sheet.depot], vehicle)
    duration, _, last, _ = join(whole, waited + sheet.arrivals[sheet.stop_count], home)
    # Leaving before `last` adds that much waiting to the duration.
    first = max(opens, last - max(vehicle.max_duration - duration, 0.0))
    overtime_ends = max(first, last - max(vehicle.overtime_after - duration, 0.0))
    if vehicle.time_cost == 0:
        last = overtime_ends if vehicle.overtime_cost > 0 else first
    if state.soft and last > first:
        last = trade_lateness(state, sheet, vehicle, first, last, overtime_ends)
    sheet.departure = last
    return duration


@routine
def walk(state: State, slot: int, number: int) -> tuple[float, float]:
    """The walked cost and the breach of a route that has customers, from its links alone."""
    sheet, vehicle = state.sheets[state.sheet], state.vehicles[number]
    write_stops(state, sheet, state.first_anchor + slot)
    forbidden = write_legs(state, sheet, vehicle)
    if vehicle.max_duration < math.inf or vehicle.time_cost + vehicle.overtime_cost > 0:
        least_duration = choose_departure(state, sheet, vehicle)
        cost = write_times(state, sheet)
        cost += wages(vehicle, sheet.duration) - wages(vehicle, least_duration)
    else:
        sheet.departure = leaving(state.places[sheet.depot], vehicle)[2]
        cost = write_times(state, sheet)
    if state.route_rule_count == 0 or forbidden > 0:
        return cost, forbidden
    write_loads(state, sheet)
    sheet.vehicle = number
    rule_cost, rule_excess = apply_rules(state, 0, state.route_rule_count)
    return cost + rule_cost, rule_excess

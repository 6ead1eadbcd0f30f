"""The part of a route's price that needs its whole schedule: lateness, forbidden arcs, rules."""

import math

from lrpdsl.compiled import helper, routine
from lrpdsl.search.kernels.records import NONE, Sheet
from lrpdsl.search.kernels.rules import apply_rules
from lrpdsl.search.kernels.state import State
from lrpdsl.search.kernels.travel import arc_time, distance, leg
from lrpdsl.search.kernels.windows import at_customer, at_depot, departure, join, lateness


@routine
def choose_departure(state: State, anchor: int, max_duration: float) -> float:
    depot = state.places[state.visits[anchor].place]
    whole, visit = at_depot(depot), anchor
    while True:
        origin, visit = state.visits[visit].place, state.visits[visit].next
        _, time = leg(state, origin, state.visits[visit].via, state.visits[visit].place)
        if visit == anchor:
            return departure(depot, join(whole, time, at_depot(depot)), max_duration)
        whole = join(whole, time, at_customer(state.places[visit]))


@helper
def write_stops(state: State, sheet: Sheet, anchor: int) -> int:
    """List the route's stops, reloads included, and then its depot. Returns the stops' count."""
    count, visit = 0, state.visits[anchor].next
    while visit != anchor:
        if state.visits[visit].via != NONE:
            sheet.stops[count] = state.visits[visit].via
            count += 1
        sheet.stops[count] = visit
        count, visit = count + 1, state.visits[visit].next
    sheet.stops[count] = state.visits[anchor].place
    return count


@helper
def write_loads(state: State, sheet: Sheet, count: int) -> None:
    on_board = sheet.loads[count] = 0.0
    while count:
        count -= 1
        stop = sheet.stops[count]
        is_customer = state.depot_count <= stop < state.first_anchor
        on_board = on_board + state.places[stop].demand if is_customer else 0.0
        sheet.loads[count] = on_board


@routine
def walk(state: State, slot: int, vehicle: int) -> tuple[float, float]:
    """The walked cost and the breach of a route that has customers, from its links alone."""
    sheet, anchor = state.sheets[state.sheet], state.first_anchor + slot
    origin = sheet.depot = state.visits[anchor].place
    max_duration = state.vehicles[vehicle].max_duration
    clock = state.places[origin].earliest
    if max_duration < math.inf:
        clock = choose_departure(state, anchor, max_duration)
    sheet.departure = clock
    count = write_stops(state, sheet, anchor)
    cost = breach = total = 0.0
    for index in range(count + 1):
        stop = sheet.stops[index]
        place, length = state.places[stop], distance(state, origin, stop)
        breach += length >= state.barred
        total += length
        clock += arc_time(state, origin, stop, length)
        sheet.legs[index], sheet.arrivals[index] = length, clock
        if state.timed:
            clock = max(clock, place.earliest)
            cost += lateness(place, clock)
        sheet.starts[index] = clock
        clock, origin = clock + place.service, stop
    if state.route_rule_count == 0 or breach > 0:
        return cost, breach
    write_loads(state, sheet, count)
    sheet.vehicle, sheet.stop_count, sheet.distance = vehicle, count, total
    sheet.duration = sheet.arrivals[count] - sheet.departure
    rule_cost, rule_excess = apply_rules(state, 0, state.route_rule_count)
    return cost + rule_cost, rule_excess

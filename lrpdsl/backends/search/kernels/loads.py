"""What vehicles carry: trips, further measures, limits on stops, and who may serve whom."""

from lrpdsl.backends.search.kernels.basics import SLACK, over
from lrpdsl.backends.search.kernels.records import NONE, Carried
from lrpdsl.backends.search.kernels.state import State
from lrpdsl.runtime.compiled import helper, routine


@helper
def carried(state: State, visit: int, measure: int) -> Carried:
    """Measure 0 is the demand."""
    return state.carried[visit * state.measure_count + measure]


@helper
def amount(state: State, customer: int, measure: int) -> float:
    return state.amounts[customer * state.measure_count + measure]


@helper
def overload(state: State, load: float, vehicle: int, measure: int) -> float:
    """How far a trip is above a limit, in units of demand, and never so little as to be noise."""
    limit = state.limits[vehicle * state.measure_count + measure]
    excess = over(load, limit.most)
    return max(excess * limit.scale, SLACK) if excess > 0 else 0.0


@helper
def stops_overload(state: State, stops: int, vehicle: int) -> float:
    return state.stop_scale * over(float(stops), state.vehicles[vehicle].max_stops)


@helper
def is_barred(state: State, customer: int, depot: int, vehicle: int) -> bool:
    width = state.depot_count + state.vehicle_count
    row = customer * width
    return state.barred_from[row + depot] or state.barred_from[row + state.depot_count + vehicle]


@routine
def count_ineligible(state: State, slot: int, depot: int, vehicle: int) -> float:
    """How many lists a route would break, if run from this depot with this type."""
    # A depot's row says which types may not be based there.
    count = 1.0 * is_barred(state, depot, depot, vehicle)
    visit = state.visits[state.first_anchor + slot].next
    while visit < state.first_anchor:
        count += is_barred(state, visit, depot, vehicle)
        visit = state.visits[visit].next
    return count


@routine
def find_sources(state: State, slot: int) -> None:
    """Tell each visit where its trip loads, or unloads; and the route what follows from that."""
    route, anchor = state.routes[slot], state.first_anchor + slot
    source = state.progress[anchor].source = route.depot
    route.depot_load = 0.0
    visit = anchor
    for _ in range(route.size):
        # A trip unloads after its customers, so those are walked from the end.
        link = state.visits[visit]
        visit = link.previous if state.unloading else link.next
        via = link.via if state.unloading else state.visits[visit].via
        if via != NONE:
            source = via
            route.visit_cost += state.places[via].visit_cost
        state.progress[visit].source = source
        route.depot_load += state.places[visit].demand * (source == route.depot)


@routine
def measure_trips(state: State, slot: int) -> None:
    route, anchor = state.routes[slot], state.first_anchor + slot
    route.heaviest = route.overload = 0.0
    for measure in range(state.measure_count):
        load, visit = 0.0, state.visits[anchor].next
        while visit != anchor:
            load = load * (state.visits[visit].via == NONE) + amount(state, visit, measure)
            carried(state, visit, measure).before, visit = load, state.visits[visit].next
        load, visit = 0.0, state.visits[anchor].previous
        while visit != anchor:
            link = state.visits[visit]
            load = carried(state, visit, measure).after = load + amount(state, visit, measure)
            if link.via != NONE or link.previous == anchor:
                route.heaviest = max(route.heaviest, load * (measure == 0))
                route.overload += overload(state, load, route.vehicle, measure)
                load = 0.0
            visit = link.previous


@routine
def misfit(state: State, slot: int, vehicle: int, customer: int) -> float:
    """The penalty for stops, lists and a single trip's further measures, with one more or NONE."""
    route, joins = state.routes[slot], customer != NONE
    excess = stops_overload(state, route.size + joins, vehicle)
    first = state.visits[state.first_anchor + slot].next
    for measure in range(1, 1 if state.reloading else state.measure_count):
        load = carried(state, first, measure).after
        load += amount(state, customer, measure) if joins else 0.0
        excess += overload(state, load, vehicle, measure)
    barred = route.ineligible
    if state.restricted and vehicle != route.vehicle:
        barred = count_ineligible(state, slot, route.depot, vehicle)
    if state.restricted and joins:
        barred += is_barred(state, customer, route.depot, vehicle)
    return state.weights.load * excess + state.weights.rule * barred


@routine
def misfit_alone(state: State, customer: int, depot: int, vehicle: int) -> float:
    """`misfit` for a new route."""
    excess, barred = stops_overload(state, 1, vehicle), 0
    for measure in range(1, state.measure_count):
        excess += overload(state, amount(state, customer, measure), vehicle, measure)
    if state.restricted:
        barred = is_barred(state, depot, depot, vehicle) + is_barred(
            state, customer, depot, vehicle
        )
    return state.weights.load * excess + state.weights.rule * barred

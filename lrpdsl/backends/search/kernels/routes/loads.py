"""What vehicles carry: trips, further loads, and who may serve whom."""

from lrpdsl.backends.search.kernels.data.basics import SLACK, demand_of, over
from lrpdsl.backends.search.kernels.data.records import NONE, Carried
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.track_prices import resource_fit, unordered_change
from lrpdsl.runtime.compiled import helper, routine


@helper
def carried(state: State, visit: int, which: int) -> Carried:
    """Load 0 is the one that depots count."""
    return state.carried[visit * state.load_count + which]


@helper
def amount(state: State, customer: int, which: int) -> float:
    return state.amounts[customer * state.load_count + which] * state.visits[customer].share


@helper
def overload(state: State, load: float, vehicle: int, which: int) -> float:
    """How far a trip is above a limit, in units of demand, and never so little as to be noise."""
    limit = state.limits[vehicle * state.load_count + which]
    excess = over(load, limit.most)
    return max(excess * limit.scale, SLACK) if excess > 0 else 0.0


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
        visit = link.previous if state.has.unloading else link.next
        via = link.via if state.has.unloading else state.visits[visit].via
        if via != NONE:
            source = via
            route.visit_cost += state.places[via].visit_cost
        state.progress[visit].source = source
        route.depot_load += demand_of(state, visit) * (source == route.depot)


@routine
def measure_trips(state: State, slot: int) -> None:
    route, anchor = state.routes[slot], state.first_anchor + slot
    route.heaviest = route.overload = 0.0
    for which in range(state.load_count):
        load, visit = 0.0, state.visits[anchor].next
        while visit != anchor:
            load = load * (state.visits[visit].via == NONE) + amount(state, visit, which)
            carried(state, visit, which).before, visit = load, state.visits[visit].next
        load, visit = 0.0, state.visits[anchor].previous
        while visit != anchor:
            link = state.visits[visit]
            load = carried(state, visit, which).after = load + amount(state, visit, which)
            if link.via != NONE or link.previous == anchor:
                route.heaviest = max(route.heaviest, load * (which == 0))
                route.overload += overload(state, load, route.vehicle, which)
                load = 0.0
            visit = link.previous


@routine
def misfit(state: State, slot: int, vehicle: int, customer: int) -> float:
    """The price of resources, lists and a single trip's further loads, with one more or NONE."""
    route, joins = state.routes[slot], customer != NONE
    excess = 0.0
    first = state.visits[state.first_anchor + slot].next
    for which in range(1, 1 if state.has.reloads else state.load_count):
        load = carried(state, first, which).after
        load += amount(state, customer, which) if joins else 0.0
        excess += overload(state, load, vehicle, which)
    barred = route.ineligible
    if state.has.lists and vehicle != route.vehicle:
        barred = count_ineligible(state, slot, route.depot, vehicle)
    if state.has.lists and joins:
        barred += is_barred(state, customer, route.depot, vehicle)
    price = resource_fit(state, slot, vehicle, customer) if state.tracking.count else 0.0
    return price + state.weights.load * excess + state.weights.rule * barred


@helper
def added_misfit(state: State, slot: int, customer: int) -> float:
    """What a customer adds to `misfit`, if the route keeps its type."""
    route, first = state.routes[slot], state.visits[state.first_anchor + slot].next
    price = unordered_change(state, slot, customer) if state.tracking.unordered else 0.0
    for which in range(1, 1 if state.has.reloads else state.load_count):
        load = carried(state, first, which).after
        excess = overload(state, load + amount(state, customer, which), route.vehicle, which)
        if excess > 0:
            price += state.weights.load * (excess - overload(state, load, route.vehicle, which))
    if state.has.lists:
        price += state.weights.rule * is_barred(state, customer, route.depot, route.vehicle)
    return price


@routine
def misfit_alone(state: State, customer: int, depot: int, vehicle: int) -> float:
    """`misfit` for a new route, but for its resources."""
    excess, barred = 0.0, 0
    for which in range(1, state.load_count):
        excess += overload(state, amount(state, customer, which), vehicle, which)
    if state.has.lists:
        barred = is_barred(state, depot, depot, vehicle) + is_barred(
            state, customer, depot, vehicle
        )
    return state.weights.load * excess + state.weights.rule * barred


@routine
def count_repeats(state: State, slot: int) -> float:
    """How often a trip visits one order twice."""
    count, visit = 0.0, state.visits[state.first_anchor + slot].next
    while visit < state.first_anchor:
        order, visit = state.places[visit].first_sibling, state.visits[visit].next
        later = visit
        while later < state.first_anchor and state.visits[later].via == NONE:
            count += state.places[later].first_sibling == order
            later = state.visits[later].next
    return count

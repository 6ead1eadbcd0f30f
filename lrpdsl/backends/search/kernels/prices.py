"""What routes and depots cost, and what a change to them would add, penalties included."""

from lrpdsl.backends.search.kernels.basics import SLACK, over
from lrpdsl.backends.search.kernels.records import NONE, Depot, Route, Tally
from lrpdsl.backends.search.kernels.state import DIRECT, UNSUPPLIED, WORKING, State
from lrpdsl.backends.search.kernels.windows import time_excess, wages
from lrpdsl.runtime.compiled import helper, routine


@helper
def value(state: State, tally: Tally) -> float:
    weights = state.weights
    loads = weights.load * tally.load + weights.depot * tally.depot
    others = weights.time * tally.time + weights.count * tally.count + weights.rule * tally.rule
    return tally.cost + loads + others


@helper
def is_feasible(tally: Tally) -> bool:
    return tally.load + tally.depot + tally.time + tally.count + tally.rule == 0.0


@helper
def breaks_more(new: Tally, old: Tally) -> bool:
    loads = new.load > old.load + SLACK or new.depot > old.depot + SLACK
    return (
        loads or new.time > old.time + SLACK or new.count > old.count or new.rule > old.rule + SLACK
    )


@helper
def route_cost(state: State, route: Route) -> float:
    vehicle = state.vehicles[route.vehicle]
    driving = vehicle.fixed_cost + vehicle.distance_cost * route.distance
    return driving + wages(vehicle, route.duration) + route.visit_cost + route.walked_cost


@helper
def route_time_excess(state: State, route: Route) -> float:
    return time_excess(route.duration, route.warp, state.vehicles[route.vehicle].max_duration)


@helper
def route_value(state: State, route: Route) -> float:
    weights = state.weights
    penalty = weights.load * route.overload + weights.time * route_time_excess(state, route)
    return route_cost(state, route) + penalty + weights.rule * (route.breach + route.ineligible)


@helper
def depot_excess(depot: Depot, load: float) -> float:
    """How far an open depot with this load would be outside its limits."""
    return over(load, depot.capacity) + over(depot.min_load, load)


@routine
def supply_price(state: State, depot: int, load: float) -> float:
    feed = state.feeds[depot]
    if state.supply == DIRECT:
        return feed.marginal * load
    if feed.head == NONE:
        # A depot that was opened on purpose gets its tour without an argument.
        committed = state.depots[depot].is_open and not state.depots[depot].must_open
        excess = over(state.depots[depot].load + load, state.truck.capacity)
        needs_tour = load > 0 and state.depots[depot].load <= SLACK and not committed
        return needs_tour * feed.marginal + state.weights.depot * excess
    head = state.feeds[feed.head]
    plant, room = state.plants[head.plant], state.truck.capacity
    excess = over(head.tour_load + load, room) - over(head.tour_load, room)
    excess += over(plant.shipped + load, plant.capacity) - over(plant.shipped, plant.capacity)
    return state.weights.depot * excess


@helper
def load_price(state: State, number: int, load: float) -> float:
    """What more load at a depot adds, its supply included."""
    depot = state.depots[number]
    excess = depot_excess(depot, depot.load + load) - depot_excess(depot, depot.load)
    price = depot.unit_cost * load + state.weights.depot * excess
    return price if state.supply == UNSUPPLIED else price + supply_price(state, number, load)


@routine
def base_price(state: State, number: int, load: float) -> float:
    """What one more route with this load adds at a depot, which it opens if need be."""
    depot, weights = state.depots[number], state.weights
    price = depot.vehicle_cost + load_price(state, number, load)
    price += weights.count * (depot.routes >= depot.max_vehicles)
    if depot.is_open:
        return price
    already = state.subtotals[WORKING].open_depots
    crowding = int(already >= state.at_most) - int(already < state.at_least)
    opening = depot.open_cost - depot.closed_cost + weights.depot * depot.min_load
    return price + opening + weights.count * crowding

"""What routes and depots cost, and what a change to them would add, penalties included."""

from lrpdsl.backends.search.kernels.data.basics import SLACK, over
from lrpdsl.backends.search.kernels.data.records import (
    NONE,
    Depot,
    RouteRecord,
    Score,
    Vehicle,
    Way,
)
from lrpdsl.backends.search.kernels.data.state import DIRECT, SHUTTLED, UNSUPPLIED, WORKING, State
from lrpdsl.backends.search.kernels.plans.supply_shuttled import truckloads
from lrpdsl.backends.search.kernels.routes.clock import Times, duration_cost, time_excess
from lrpdsl.backends.search.kernels.routes.rows import load_key, rows_price
from lrpdsl.runtime.compiled import helper, routine


@helper
def value(state: State, score: Score) -> float:
    weights = state.weights
    loads = weights.load * score.load + weights.depot * score.depot
    others = weights.time * score.time + weights.count * score.count + weights.rule * score.rule
    return score.cost + loads + others + weights.row * score.row


@helper
def is_feasible(score: Score) -> bool:
    return score.load + score.depot + score.time + score.count + score.rule + score.row == 0.0


@helper
def breaks_more(new: Score, old: Score) -> bool:
    loads = new.load > old.load + SLACK or new.depot > old.depot + SLACK
    rules = new.rule > old.rule + SLACK or new.row > old.row + SLACK
    return loads or rules or new.time > old.time + SLACK or new.count > old.count


@helper
def route_cost(state: State, route: RouteRecord) -> float:
    vehicle = state.vehicles[route.vehicle]
    driving = vehicle.fixed_cost + vehicle.distance_cost * route.distance
    further = route.visit_cost + route.walked_cost + route.resource_cost
    return driving + duration_cost(vehicle, route.duration) + further


@helper
def rule_excess(route: RouteRecord) -> float:
    return route.breach + route.ineligible + route.resource_excess


@helper
def route_time_excess(state: State, route: RouteRecord) -> float:
    return time_excess(route.duration, route.warp, state.vehicles[route.vehicle].longest)


@helper
def is_broken(state: State, route: RouteRecord) -> bool:
    return route.overload + rule_excess(route) + route_time_excess(state, route) > 0


@helper
def route_value(state: State, route: RouteRecord) -> float:
    weights = state.weights
    penalty = weights.load * route.overload + weights.time * route_time_excess(state, route)
    return route_cost(state, route) + penalty + weights.rule * rule_excess(route)


@helper
def time_change(state: State, route: RouteRecord, vehicle: Vehicle, times: Times) -> float:
    """What it adds if a route's times become these."""
    duration, warp, _, _ = times
    excess = time_excess(duration, warp, vehicle.longest)
    excess -= time_excess(route.duration, route.warp, vehicle.longest)
    cost = duration_cost(vehicle, duration) - duration_cost(vehicle, route.duration)
    return state.weights.time * excess + cost


@helper
def stop_price(state: State, stop: int, visits: int) -> float:
    """Of a stop at a waypoint, with its opening if it has no more than so many visits."""
    if stop < state.first_anchor:
        return 0.0
    place = state.places[stop]
    alone = (
        state.waypoint_visits[stop - state.first_anchor] <= visits and stop != state.move.favoured
    )
    return place.visit_cost + alone * place.opening_cost


@routine
def way_price(state: State, way: Way, old: Way) -> float:
    """What the stops of one way cost more than those of the way that it replaces."""
    price = 0.0
    for index in range(3):
        if way[index] != old[index]:
            price += stop_price(state, way[index], 0) - stop_price(state, old[index], 1)
    return price


@helper
def depot_excess(depot: Depot, load: float) -> float:
    """How far an open depot with this load would be outside its limits."""
    return over(load, depot.capacity) + over(depot.least_load, load)


@routine
def supply_price(state: State, depot: int, load: float) -> float:
    supplied = state.supplies[depot]
    if state.supply == DIRECT:
        return supplied.marginal * load
    if state.supply == SHUTTLED:
        present = state.depots[depot].load
        return supplied.marginal * (truckloads(state, present + load) - truckloads(state, present))
    if supplied.head == NONE:
        # A depot that was opened on purpose gets its tour without an argument.
        committed = state.depots[depot].is_open and not state.depots[depot].must_open
        excess = over(state.depots[depot].load + load, state.truck.capacity)
        needs_tour = load > 0 and state.depots[depot].load <= SLACK and not committed
        return needs_tour * supplied.marginal + state.weights.depot * excess
    head = state.supplies[supplied.head]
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
    price += rows_price(state, load_key(state, number), load)
    return price if state.supply == UNSUPPLIED else price + supply_price(state, number, load)


@routine
def base_price(state: State, number: int, load: float) -> float:
    """What one more route with this load adds at a depot, which it opens if need be."""
    depot, weights = state.depots[number], state.weights
    price = depot.route_cost + load_price(state, number, load)
    price += weights.count * (depot.routes >= depot.most_routes)
    if depot.is_open:
        return price
    already = state.subtotals[WORKING].open_depots
    crowding = int(already >= state.at_most) - int(already < state.at_least)
    opening = depot.open_cost - depot.closed_cost + weights.depot * depot.least_load
    return price + opening + weights.count * crowding + rows_price(state, number, 1.0)

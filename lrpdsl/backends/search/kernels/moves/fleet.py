"""Choosing vehicle types."""

from lrpdsl.backends.search.kernels.data.basics import below, blinks, demand_of, over, uniform
from lrpdsl.backends.search.kernels.data.records import NONE, RouteRecord
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.plans.prices import route_value
from lrpdsl.backends.search.kernels.routes.clock import duration_cost
from lrpdsl.backends.search.kernels.routes.editing import begin_edit, finish_edit
from lrpdsl.backends.search.kernels.routes.loads import misfit
from lrpdsl.backends.search.kernels.routes.rows import touched_rows_value
from lrpdsl.runtime.compiled import helper, routine

BLIND_TRIAL_SHARE = 0.05


@helper
def shortage_price(state: State, number: int, current: int) -> float:
    """The penalty for running a route with this type, if it now runs with `current` or NONE."""
    vehicle = state.vehicles[number]
    return state.weights.count * (vehicle.used - (number == current) >= vehicle.count)


@helper
def type_price(state: State, route: RouteRecord, number: int, load: float) -> float:
    """The part of a route's value that depends on its type, but for what only a walk shows."""
    vehicle, weights = state.vehicles[number], state.weights
    driving = vehicle.fixed_cost + vehicle.distance_cost * route.distance
    penalty = weights.load * over(load, vehicle.capacity)
    penalty += weights.time * over(route.duration, vehicle.longest)
    return (
        driving
        + duration_cost(vehicle, route.duration)
        + penalty
        + shortage_price(state, number, route.vehicle)
    )


@routine
def best_type(state: State, slot: int, customer: int, any_timetable: bool) -> tuple[int, float]:
    """The best type for a route with one more customer, or NONE, and what it saves."""
    route = state.routes[slot]
    load = route.heaviest + (demand_of(state, customer) if customer != NONE else 0.0)
    best, timetable = route.vehicle, state.vehicles[route.vehicle].timetable
    present = type_price(state, route, best, load)
    least = present = present + (
        misfit(state, slot, best, customer) if state.has.fit_rules else 0.0
    )
    for number in range(state.vehicle_count):
        price = type_price(state, route, number, load)
        if price < least and (any_timetable or state.vehicles[number].timetable == timetable):
            price += misfit(state, slot, number, customer) if state.has.fit_rules else 0.0
            if price < least and not blinks(state):
                best, least = number, price
    return best, present - least


@routine
def set_type(state: State, slot: int, vehicle: int) -> None:
    begin_edit(state, slot)
    state.routes[slot].vehicle = vehicle
    finish_edit(state, slot)


@routine
def fitted_value(state: State, route: RouteRecord) -> float:
    shortage = shortage_price(state, route.vehicle, route.vehicle)
    return route_value(state, route) + shortage + touched_rows_value(state)


@routine
def refit_touched(state: State) -> None:
    """Give each edited route the type that suits it now."""
    for index in range(state.touched.routes.count):
        slot = state.touched.routes.members[index]
        route = state.routes[slot]
        if route.size == 0:
            continue
        old = route.vehicle
        new, _ = best_type(state, slot, NONE, uniform(state) < 0.5)
        # The estimate cannot see what another type does to a track, a row or a leg.
        unseen = (
            state.tracking.count + state.rows.count + state.has.reach_rates + state.has.own_metrics
        )
        if unseen and uniform(state) < BLIND_TRIAL_SHARE:
            new = below(state, state.vehicle_count)
        if new != old:
            before = fitted_value(state, route)
            set_type(state, slot, new)
            if fitted_value(state, route) > before:
                set_type(state, slot, old)


@routine
def shake_type(state: State, slot: int) -> int:
    """Give a route a random type. Returns the route that had to trade with it, or itself."""
    old, new = state.routes[slot].vehicle, below(state, state.vehicle_count)
    partner = slot
    if state.vehicles[new].used >= state.vehicles[new].count:
        first = below(state, state.slots_used)
        for step in range(state.slots_used):
            other = (first + step) % state.slots_used
            if state.routes[other].size and state.routes[other].vehicle == new:
                partner = other
    set_type(state, partner, old)
    set_type(state, slot, new)
    return partner

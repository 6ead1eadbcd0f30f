"""Trading and reversing runs of customers. A run is given by the visit before it."""

from lrpdsl.backends.search.kernels.data.basics import over
from lrpdsl.backends.search.kernels.data.records import NONE, RouteRecord
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.stations import place_calls
from lrpdsl.backends.search.kernels.moves.tails import reverse_run
from lrpdsl.backends.search.kernels.plans.prices import load_price, route_value
from lrpdsl.backends.search.kernels.routes.editing import (
    begin_edit,
    connect,
    finish_edit,
    free_slot,
    set_open,
)
from lrpdsl.backends.search.kernels.routes.travel import distance
from lrpdsl.papers.common.kernels.reloads import place_reloads
from lrpdsl.papers.common.kernels.work import Work
from lrpdsl.runtime.compiled import helper, routine

WHOLE = 2**40  # the length of a run that goes to the end of its route


@routine
def finish(state: State, work: Work, slot: int) -> None:
    """`finish_edit` after a change of order, which needs new reloads and stations."""
    if state.has.reloads:
        place_reloads(state, work, slot)
    finish_edit(state, slot)
    if state.has.stations:
        place_calls(state, slot)
    route = state.routes[slot]
    if route.size and not state.depots[route.depot].is_open:
        set_open(state, route.depot, True)


@routine
def new_anchor(state: State, depot: int, vehicle: int) -> int:
    """The anchor of an empty route from this depot."""
    slot = free_slot(state)
    route, anchor = state.routes[slot], state.visits[state.first_anchor + slot]
    route.depot = anchor.place = depot
    route.vehicle, anchor.driven, route.load = vehicle, state.vehicles[vehicle].returns, 0.0
    return state.first_anchor + slot


@routine
def put(state: State, work: Work, customer: int, after: int) -> None:
    """Insert a customer who is on no route."""
    slot = state.visits[after].route
    begin_edit(state, slot)
    connect(state, customer, state.visits[after].next)
    connect(state, after, customer)
    finish(state, work, slot)


@helper
def arc(state: State, origin: int, target: int) -> float:
    link = state.visits[target]
    return link.driven * distance(state, state.visits[origin].place, link.place)


@helper
def follow(state: State, before: int, length: int, barrier: int) -> tuple[int, float]:
    """A run's last visit and its load. That is `before` if it is empty, and NONE at `barrier`."""
    last, load = before, 0.0
    while length and state.visits[last].next < state.first_anchor:
        last, length = state.visits[last].next, length - 1
        if last == barrier:
            return NONE, 0.0
        load += state.places[last].demand
    return last, load


@helper
def bridge(state: State, origin: int, target: int, before: int, last: int) -> float:
    """The length of the arcs that join two visits by way of a run."""
    if last == before:
        return arc(state, origin, target)
    return arc(state, origin, state.visits[before].next) + arc(state, last, target)


@helper
def outlook(state: State, route: RouteRecord, load: float) -> float:
    """About the least change in a route's value, its length aside, if it takes on this load."""
    vehicle = state.vehicles[route.vehicle]
    change = state.weights.load * over(route.load + load, vehicle.capacity) + vehicle.fixed_cost
    if route.size:
        change += vehicle.distance_cost * route.distance - route_value(state, route)
    return change


@helper
def is_foreseeable(state: State) -> bool:
    """Whether distances and loads tell enough to pass over a move without pricing it."""
    return (
        state.monotone
        and state.python.plan_rule_count + state.tracking.count + state.rows.count == 0
    )


@helper
def estimate(
    state: State, route: RouteRecord, other: RouteRecord, detour: float, load: float
) -> float:
    """For a move between two routes that hands this load from the first to the other."""
    change = state.least_distance_cost * detour
    change += outlook(state, route, -load) + outlook(state, other, load)
    if route.depot != other.depot:
        change += load_price(state, route.depot, -load) + load_price(state, other.depot, load)
    return change


@helper
def splice(state: State, origin: int, target: int, first: int, last: int) -> None:
    if first == NONE:
        connect(state, origin, target)
    else:
        connect(state, origin, first)
        connect(state, last, target)


@routine
def trade_runs(
    state: State, work: Work, befores: tuple[int, int], lengths: tuple[int, int], bar: float
) -> bool:
    """Let two runs trade places, the second maybe empty, unless that would add `bar` or more."""
    before, other_before = befores
    last, load = follow(state, before, lengths[0], other_before)
    other_last, other_load = follow(state, other_before, lengths[1], before)
    if last == NONE or other_last == NONE or before == other_before:
        return False
    slot, other_slot = state.visits[before].route, state.visits[other_before].route
    beyond, other_beyond = state.visits[last].next, state.visits[other_last].next
    empties = before == beyond and other_last == other_before
    if is_foreseeable(state) and not empties:
        detour = bridge(state, before, beyond, other_before, other_last)
        detour += bridge(state, other_before, other_beyond, before, last)
        detour -= bridge(state, before, beyond, before, last)
        detour -= bridge(state, other_before, other_beyond, other_before, other_last)
        route = state.routes[slot]
        if slot == other_slot:
            change = state.least_distance_cost * detour + outlook(state, route, 0.0)
        else:
            change = estimate(state, route, state.routes[other_slot], detour, load - other_load)
        if change >= bar:
            return False
    begin_edit(state, slot)
    if slot != other_slot:
        begin_edit(state, other_slot)
    first = state.visits[before].next
    other_first = NONE if other_last == other_before else state.visits[other_before].next
    splice(state, before, beyond, other_first, other_last)
    splice(state, other_before, other_beyond, first, last)
    finish(state, work, slot)
    if slot != other_slot:
        finish(state, work, other_slot)
    return True


@routine
def reverse_between(state: State, work: Work, one: int, other: int, bar: float) -> bool:
    """2-opt on the arcs that leave two visits of one route."""
    slot = state.visits[one].route
    after_one, after_other = state.visits[one].next, state.visits[other].next
    if one == other or after_one == other < state.first_anchor:
        return False
    if after_other == one < state.first_anchor:
        return False
    if is_foreseeable(state) and state.all_return:
        detour = arc(state, one, other) + arc(state, after_one, after_other)
        detour -= arc(state, one, after_one) + arc(state, other, after_other)
        if state.least_distance_cost * detour + outlook(state, state.routes[slot], 0.0) >= bar:
            return False
    if other >= state.first_anchor or follow(state, one, WHOLE, other)[0] != NONE:
        one, other = other, one
    begin_edit(state, slot)
    reverse_run(state, state.visits[one].next, other)
    finish(state, work, slot)
    return True

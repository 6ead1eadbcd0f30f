"""Costs on the distance driven to each customer: load times distance, or the sum of all rides."""

from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.tracks import kind_of
from lrpdsl.runtime.compiled import helper


@helper
def rates_of(state: State, depot: int, vehicle: int) -> int:
    """Where the rates of this kind of route begin."""
    return kind_of(state, depot, vehicle) * state.node_count


@helper
def measure_reach(state: State, slot: int) -> None:
    route, visit = state.routes[slot], state.visits[state.first_anchor + slot].next
    rates, driven, total, cost = rates_of(state, route.depot, route.vehicle), 0.0, 0.0, 0.0
    while visit < state.first_anchor:
        link, rate = state.visits[visit], state.reach_rates[rates + visit]
        driven += link.leg
        total, cost, visit = total + rate, cost + rate * driven, link.next
    route.reach_rate = total
    route.resource_cost += cost

"""Calling users' rules, which are compiled from Python."""

import math

from lrpdsl.backends.search.kernels.data.basics import over, transcript_of
from lrpdsl.backends.search.kernels.data.constructs import Transcript
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import WORKING, State
from lrpdsl.runtime.compiled import helper, routine
from lrpdsl.runtime.compiled.lowering import call_address


@helper
def apply_rules(state: State, first: int, count: int) -> tuple[float, float]:
    """The cost and the excess that some rules find on the transcript."""
    cost = excess = 0.0
    for index in range(first, first + count):
        if state.python.failed_rule != NONE:
            break
        rule = state.python.rules[index]
        amount = call_address(rule.function, transcript_of(state), rule)
        if not amount >= 0.0 or (rule.is_cost and amount == math.inf):
            state.python.failed_rule, state.python.transcript = index, 1
        elif rule.is_cost:
            cost += amount / state.python.cost_unit
        else:
            excess += 1.0 if amount == math.inf else over(amount, 0.0)
    return cost, excess


@helper
def to_spec_units(state: State, transcript: Transcript) -> None:
    load, time, origin = state.python.load_unit, state.python.time_unit, state.python.time_origin
    for index in range(transcript.stop_count if state.has.splits else 0):
        transcript.stops[index] = state.python.source_nodes[transcript.stops[index]]
    if load != 1 or time != 1 or origin != 0:
        transcript.departure = origin + time * transcript.departure
        transcript.duration *= time
        for index in range(transcript.stop_count + 1):
            transcript.loads[index] *= load
            transcript.arrivals[index] = origin + time * transcript.arrivals[index]
            transcript.starts[index] = origin + time * transcript.starts[index]


@routine
def add_plan_rules(state: State) -> None:
    """Write the working plan on the transcript, and add what the plan rules find to its total."""
    transcript = transcript_of(state)
    for depot in range(state.depot_count):
        transcript.is_open[depot] = state.depots[depot].is_open
        transcript.depot_loads[depot] = state.depots[depot].load * state.python.load_unit
    for customer in range(
        state.depot_count, state.first_anchor if state.has.skips or state.has.splits else 0
    ):
        transcript.route_of[customer] = NONE
    number = 0
    for slot in range(state.slots_used):
        route = state.routes[slot]
        if route.size == 0:
            continue
        transcript.route_depots[number], transcript.route_vehicles[number] = (
            route.depot,
            route.vehicle,
        )
        transcript.route_loads[number] = route.load * state.python.load_unit
        transcript.route_distances[number] = route.distance
        transcript.route_durations[number] = route.elapsed * state.python.time_unit
        visit = state.visits[state.first_anchor + slot].next
        while visit < state.first_anchor:
            transcript.route_of[state.python.source_nodes[visit]] = number
            visit = state.visits[visit].next
        number += 1
    transcript.route_count = number
    cost, excess = apply_rules(state, state.python.route_rule_count, state.python.plan_rule_count)
    state.totals[WORKING].cost += cost
    state.totals[WORKING].rule += excess

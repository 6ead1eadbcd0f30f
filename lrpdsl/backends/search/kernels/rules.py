"""Calling the compiled rules of variants."""

import math

from lrpdsl.backends.search.kernels.basics import over
from lrpdsl.backends.search.kernels.records import NONE
from lrpdsl.backends.search.kernels.state import WORKING, State
from lrpdsl.runtime.compiled import helper, routine
from lrpdsl.runtime.compiled.lowering import call_address


@helper
def apply_rules(state: State, first: int, count: int) -> tuple[float, float]:
    """The cost and the excess that some rules find on the sheet."""
    cost = excess = 0.0
    for index in range(first, first + count):
        if state.failed_rule != NONE:
            break
        rule = state.rules[index]
        amount = call_address(rule.function, state.sheets[state.sheet], rule)
        if not amount >= 0.0 or (rule.is_cost and amount == math.inf):
            state.failed_rule, state.sheet = index, 1
        elif rule.is_cost:
            cost += amount
        else:
            excess += 1.0 if amount == math.inf else over(amount, 0.0)
    return cost, excess


@routine
def add_plan_rules(state: State) -> None:
    """Write the working plan on the sheet, and add what the plan rules find to its total."""
    sheet = state.sheets[state.sheet]
    for depot in range(state.depot_count):
        sheet.is_open[depot] = state.depots[depot].is_open
        sheet.depot_loads[depot] = state.depots[depot].load
    for customer in range(state.depot_count, state.first_anchor if state.optional else 0):
        sheet.route_of[customer] = NONE
    number = 0
    for slot in range(state.slots_used):
        route = state.routes[slot]
        if route.size == 0:
            continue
        sheet.route_depots[number], sheet.route_vehicles[number] = route.depot, route.vehicle
        sheet.route_loads[number], sheet.route_distances[number] = route.load, route.distance
        sheet.route_durations[number] = route.elapsed
        visit = state.visits[state.first_anchor + slot].next
        while visit < state.first_anchor:
            sheet.route_of[visit] = number
            visit = state.visits[visit].next
        number += 1
    sheet.route_count = number
    cost, excess = apply_rules(state, state.route_rule_count, state.plan_rule_count)
    state.totals[WORKING].cost += cost
    state.totals[WORKING].rule += excess

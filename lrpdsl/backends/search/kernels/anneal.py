"""Simulated annealing, with penalties that keep the plan near the edge of feasibility."""

import math

from lrpdsl.backends.search.kernels.data.basics import uniform
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import BEST, KEPT, WORKING, State
from lrpdsl.backends.search.kernels.moves.random_move import choose_seed, move_around
from lrpdsl.backends.search.kernels.plans.journal import keep, save_best, undo
from lrpdsl.backends.search.kernels.plans.prices import is_feasible, value
from lrpdsl.backends.search.kernels.routes.python_rules import add_plan_rules
from lrpdsl.runtime.compiled import helper, routine

LIGHTEST, HEAVIEST = 0.02, 1e9  # times the usual weight


@helper
def adapted(state: State, weight: float, usual: float, excess: float) -> float:
    if excess > 0:
        return min(weight * state.tuning.weight_rise, usual * HEAVIEST)
    return max(weight * state.tuning.weight_fall, usual * LIGHTEST)


@helper
def adapt_weights(state: State) -> None:
    weights, usual, total = state.weights, state.usual_weights, state.totals[KEPT]
    weights.load = adapted(state, weights.load, usual.load, total.load)
    weights.depot = adapted(state, weights.depot, usual.depot, total.depot)
    weights.time = adapted(state, weights.time, usual.time, total.time)
    weights.count = adapted(state, weights.count, usual.count, total.count)
    weights.rule = adapted(state, weights.rule, usual.rule, total.rule)
    weights.row = adapted(state, weights.row, usual.row, total.row)


@helper
def is_record(state: State) -> bool:
    total = state.totals[WORKING]
    return is_feasible(total) and total.cost < state.totals[BEST].cost - 1e-12 * abs(total.cost)


@routine
def accept(state: State) -> None:
    """Keep the working plan, whose total is up to date, and save it if it is the best."""
    record = is_record(state) and state.removed_count == 0
    keep(state)
    if record:
        save_best(state)
        state.lacks_plan = False


@routine
def anneal(state: State, iterations: int) -> None:
    total = state.totals[WORKING]
    for _ in range(iterations):
        customer = choose_seed(state)
        temperature = state.tuning.temperature * state.tuning.heats[customer]
        threshold = value(state, state.totals[KEPT]) - temperature * math.log(1.0 - uniform(state))
        passes = move_around(state, customer, threshold)
        passes = passes and (value(state, total) < threshold or is_record(state))
        if passes and state.python.plan_rule_count:
            add_plan_rules(state)
            passes = value(state, total) < threshold or is_record(state)
        if state.python.failed_rule != NONE:
            return
        if passes:
            accept(state)
        else:
            undo(state)
        adapt_weights(state)
        state.tuning.temperature *= state.tuning.cooling

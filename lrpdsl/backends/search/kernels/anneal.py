"""Simulated annealing, with penalties that keep the plan near the edge of feasibility."""

import math

from lrpdsl.backends.search.kernels.data.basics import below, clear, uniform
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import BEST, KEPT, WORKING, State
from lrpdsl.backends.search.kernels.moves.random_move import (
    TAILS,
    choose_seed,
    complete_move,
    move_around,
    reset_move,
)
from lrpdsl.backends.search.kernels.moves.rejoining import OVERLOADED, UNCHANGED, rejoin
from lrpdsl.backends.search.kernels.moves.ruin import remove_strings
from lrpdsl.backends.search.kernels.plans.journal import keep, save_best, undo
from lrpdsl.backends.search.kernels.plans.prices import is_feasible, value
from lrpdsl.backends.search.kernels.routes.python_rules import add_plan_rules
from lrpdsl.runtime.compiled import helper, routine

HEAVIEST = 1e9  # times the usual weight
REJOININGS = 32


@helper
def adapted(state: State, weight: float, usual: float, least: float, excess: float) -> float:
    if excess > 0:
        return min(weight * state.tuning.weight_rise, usual * HEAVIEST)
    return max(weight * state.tuning.weight_fall, least)


@helper
def adapt_weights(state: State) -> None:
    weights, usual, total = state.weights, state.usual_weights, state.totals[KEPT]
    least = state.least_weights
    weights.load = adapted(state, weights.load, usual.load, least.load, total.load)
    weights.depot = adapted(state, weights.depot, usual.depot, least.depot, total.depot)
    weights.time = adapted(state, weights.time, usual.time, least.time, total.time)
    weights.count = adapted(state, weights.count, usual.count, least.count, total.count)
    weights.rule = adapted(state, weights.rule, usual.rule, least.rule, total.rule)
    weights.row = adapted(state, weights.row, usual.row, least.row, total.row)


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


@helper
def draw_leeway(state: State, customer: int) -> float:
    """How much worse a move around this customer may make the plan."""
    return -state.tuning.temperature * state.tuning.heats[customer] * math.log(1.0 - uniform(state))


@routine
def judge(state: State, passes: bool, threshold: float) -> None:
    """Keep the move in hand, or undo it."""
    total = state.totals[WORKING]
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


@routine
def rejoin_many(state: State) -> None:
    """Many at a time, so that a route is surveyed once for all of them."""
    reset_move(state, False)
    clear(state.surveyed_routes)
    while state.tuning.rejoinings_due >= 1 and state.python.failed_rule == NONE:
        state.tuning.rejoinings_due -= 1
        customer = state.tuning.seeds[below(state, state.tuning.seed_count)]
        leeway = draw_leeway(state, customer)
        outcome = rejoin(state, customer, leeway)
        if outcome == OVERLOADED:
            remove_strings(state, customer)
        if outcome != UNCHANGED:
            threshold = value(state, state.totals[KEPT]) + leeway
            judge(state, complete_move(state, TAILS, NONE, threshold), threshold)
            clear(state.surveyed_routes)


@routine
def anneal(state: State, iterations: int) -> None:
    for _ in range(iterations):
        customer = choose_seed(state)
        threshold = value(state, state.totals[KEPT]) + draw_leeway(state, customer)
        judge(state, move_around(state, customer, threshold), threshold)
        state.tuning.rejoinings_due += state.tuning.rejoining_share
        if state.tuning.rejoinings_due >= REJOININGS:
            rejoin_many(state)
        if state.python.failed_rule != NONE:
            return
        adapt_weights(state)
        state.tuning.temperature *= state.tuning.cooling

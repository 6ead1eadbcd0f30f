"""Simulated annealing of all blocks: moves within one, and joint moves across them."""

import math

from lrpdsl.backends.search.horizon.kernels.moving import is_edited, make_joint_move, set_home
from lrpdsl.backends.search.horizon.kernels.records import Joint, as_joint, state_of
from lrpdsl.backends.search.kernels.anneal import adapt_weights
from lrpdsl.backends.search.kernels.data.basics import clear, uniform
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import KEPT, WORKING
from lrpdsl.backends.search.kernels.moves.random_move import make_move
from lrpdsl.backends.search.kernels.plans.journal import keep, save_best, undo
from lrpdsl.backends.search.kernels.plans.prices import is_feasible, value
from lrpdsl.backends.search.kernels.routes.python_rules import add_plan_rules
from lrpdsl.runtime.compiled import kernel, routine


@routine
def feasible_cost(joint: Joint) -> float:
    """Of the working plans together; infinite if any breaks a rule."""
    cost = 0.0
    for index in range(joint.block_count):
        total = state_of(joint, index).totals[WORKING]
        if not is_feasible(total):
            return math.inf
        cost += joint.blocks[index].pull * total.cost
    return cost


@routine
def is_record(joint: Joint) -> bool:
    cost = feasible_cost(joint)
    return cost < math.inf and cost < joint.best_cost - 1e-12 * abs(cost)


@routine
def save_record(joint: Joint) -> None:
    if is_record(joint):
        joint.best_cost = feasible_cost(joint)
        for index in range(joint.block_count):
            save_best(state_of(joint, index))
            state_of(joint, index).lacks_plan = False


@routine
def step_alone(joint: Joint, leeway: float) -> None:
    index, draw = 0, uniform(state_of(joint, 0))
    while draw >= joint.blocks[index].odds:
        index += 1
    state = state_of(joint, index)
    threshold = value(state, state.totals[KEPT]) + leeway * joint.blocks[index].unit
    passes = make_move(state, threshold)
    if passes and state.python.plan_rule_count:
        add_plan_rules(state)
    if passes and (value(state, state.totals[WORKING]) < threshold or is_record(joint)):
        keep(state)
        save_record(joint)
    else:
        undo(state)
    adapt_weights(state)


@routine
def step_together(joint: Joint, leeway: float) -> None:
    make_joint_move(joint)
    rise = 0.0
    for index in range(joint.block_count):
        state = state_of(joint, index)
        change = value(state, state.totals[WORKING]) - value(state, state.totals[KEPT])
        rise += joint.blocks[index].pull * change
    passes = rise < leeway * joint.unit or is_record(joint)
    for index in range(joint.block_count):
        state = state_of(joint, index)
        if is_edited(state) and passes:
            keep(state)
        elif is_edited(state):
            undo(state)
    for position in range(joint.moving.count):
        customer = joint.moving.members[position]
        tied = joint.customers[customer]
        if not passes and tied.home != tied.kept_home:
            set_home(joint, customer, tied.kept_home)
        tied.kept_home = tied.home
    clear(joint.moving)
    if passes:
        save_record(joint)


@routine
def anneal(joint: Joint, iterations: int) -> None:
    dice = state_of(joint, 0)
    for index in range(joint.block_count):
        tuning = state_of(joint, index).tuning
        tuning.weight_rise, tuning.weight_fall = joint.weight_rise, joint.weight_fall
    save_record(joint)
    for _ in range(iterations):
        leeway = -joint.heat * math.log(1.0 - uniform(dice))
        if uniform(dice) < joint.joint_share:
            step_together(joint, leeway)
        else:
            step_alone(joint, leeway)
        joint.heat *= joint.cooling
        for index in range(joint.block_count):
            if state_of(joint, index).python.failed_rule != NONE:
                return


@kernel
def anneal_jointly(address: int, iterations: int) -> None:
    anneal(as_joint(address), iterations)

"""A joint move: a few near customers leave every block, and choose patterns and depots anew."""

import math

from lrpdsl.backends.search.horizon.kernels.records import Joint, state_of
from lrpdsl.backends.search.kernels.data.basics import below, mark, near, uniform
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.depots import random_depot
from lrpdsl.backends.search.kernels.moves.fleet import refit_touched
from lrpdsl.backends.search.kernels.moves.random_move import reset_move, settle
from lrpdsl.backends.search.kernels.moves.recreate import place_customer, recreate, sort_removed
from lrpdsl.backends.search.kernels.moves.ruin import remove_customer, remove_strings
from lrpdsl.backends.search.kernels.moves.scanning import find_spot
from lrpdsl.backends.search.kernels.moves.splits import remove_other_pieces
from lrpdsl.backends.search.kernels.moves.stations import place_calls
from lrpdsl.backends.search.kernels.routes.optional import set_skipped
from lrpdsl.backends.search.kernels.routes.python_rules import add_plan_rules
from lrpdsl.runtime.compiled import helper, routine

MOST_MOVING = 10
FURTHER_NEIGHBOUR = 0.6  # the chance that one more comes along
RUINED_BLOCKS = 1.5  # on average, those in which strings make room
FORCED_SHARE = 0.3  # of the moves, those whose first customer takes any pattern
STRAYING_SHARE = 0.2  # of the customers, those that draw a depot of their own


@helper
def is_edited(state: State) -> bool:
    return state.touched.routes.count + state.touched.skips.count > 0


@routine
def set_home(joint: Joint, customer: int, home: int) -> None:
    """Bar every other depot. No route is measured again, so the customer must be on none."""
    joint.customers[customer].home = home
    for index in range(joint.block_count):
        block, state = joint.blocks[index], state_of(joint, index)
        visit = first = block.nodes[customer]
        while visit != NONE:
            row = visit * (state.depot_count + state.vehicle_count)
            for depot in range(state.depot_count):
                state.barred_from[row + depot] = depot != home or block.listed[row + depot]
            visit = state.places[visit].sibling if state.places[visit].shared else first
            visit = NONE if visit == first else visit


@routine
def withdraw(joint: Joint, customer: int) -> None:
    """Take a customer off all routes. If it has patterns, no block inserts it unasked."""
    for index in range(joint.block_count):
        block, state = joint.blocks[index], state_of(joint, index)
        node = block.nodes[customer]
        if node == NONE:
            continue
        if state.visits[node].route >= 0:
            remove_customer(state, node)
        if state.has.splits:
            remove_other_pieces(state)
        if joint.customers[customer].pattern_count:
            count, state.removed_count = state.removed_count, 0
            for position in range(count):
                visit = state.removed[position]
                if block.customers[visit] == customer:
                    set_skipped(state, visit, True)
                else:
                    state.removed[state.removed_count] = visit
                    state.removed_count += 1


@routine
def cheapest_pattern(joint: Joint, customer: int) -> int:
    for index in range(joint.block_count):
        block, state = joint.blocks[index], state_of(joint, index)
        node, block.quote = block.nodes[customer], math.inf
        if node != NONE:
            share, state.visits[node].share = state.visits[node].share, 1.0
            if find_spot(state, node, math.inf):
                block.quote = block.pull * state.spot.price
            state.visits[node].share = share
    tied = joint.customers[customer]
    best, least = tied.first_pattern, math.inf
    for pattern in range(tied.first_pattern, tied.first_pattern + tied.pattern_count):
        price = 0.0
        for index in range(joint.block_count):
            if joint.serves[pattern * joint.block_count + index]:
                price += joint.blocks[index].quote
        if price < least:
            best, least = pattern, price
    return best


@routine
def serve(joint: Joint, customer: int, at_random: bool) -> None:
    tied = joint.customers[customer]
    pattern = tied.first_pattern + below(state_of(joint, 0), tied.pattern_count)
    if tied.pattern_count > 1 and not at_random:
        pattern = cheapest_pattern(joint, customer)
    for index in range(joint.block_count):
        if joint.serves[pattern * joint.block_count + index]:
            state, node = state_of(joint, index), joint.blocks[index].nodes[customer]
            set_skipped(state, node, False)
            place_customer(state, node, math.inf)


@helper
def enlist(joint: Joint, customer: int) -> None:
    if joint.customers[customer].is_tied and joint.moving.count < MOST_MOVING:
        mark(joint.moving, customer)


@routine
def gather(joint: Joint, seed: int) -> int:
    """Choose the customers that move, and make room near them. Returns a block of the seed's."""
    dice = state_of(joint, 0)
    centre = below(dice, joint.block_count)
    while joint.blocks[centre].nodes[seed] == NONE:
        centre = (centre + 1) % joint.block_count
    block, state = joint.blocks[centre], state_of(joint, centre)
    enlist(joint, seed)
    for rank in range(1, state.neighbours.count):
        if uniform(dice) > FURTHER_NEIGHBOUR:
            break
        enlist(joint, block.customers[near(state.neighbours, block.nodes[seed], rank)])
    joining = uniform(dice)
    for index in range(joint.block_count):
        block, state = joint.blocks[index], state_of(joint, index)
        if block.nodes[seed] != NONE and uniform(dice) * joint.block_count < RUINED_BLOCKS:
            remove_strings(state, block.nodes[seed])
            for position in range(state.removed_count):
                if uniform(dice) < joining:
                    enlist(joint, block.customers[state.removed[position]])
    return centre


@routine
def insert_removed(joint: Joint) -> None:
    for index in range(joint.block_count):
        state = state_of(joint, index)
        if state.has.splits:
            remove_other_pieces(state)
        sort_removed(state)
        recreate(state, math.inf)


@routine
def conclude(state: State) -> None:
    if state.vehicle_count > 1 and not state.move.exploring:
        refit_touched(state)
    for index in range(state.touched.routes.count if state.has.stations else 0):
        place_calls(state, state.touched.routes.members[index])
    settle(state)
    if state.python.plan_rule_count:
        add_plan_rules(state)


@routine
def make_joint_move(joint: Joint) -> None:
    dice, moving = state_of(joint, 0), joint.moving
    exploring = uniform(dice) < dice.tuning.exploring_share
    for index in range(joint.block_count):
        reset_move(state_of(joint, index), exploring)
    seed = joint.seeds[below(dice, joint.seed_count)]
    centre = gather(joint, seed)
    state, node = state_of(joint, centre), joint.blocks[centre].nodes[seed]
    rehomes = joint.has_territories and (not joint.has_patterns or uniform(dice) < 0.5)
    home = random_depot(state, node, True) if rehomes else NONE
    for position in range(moving.count):
        customer = moving.members[position]
        withdraw(joint, customer)
        if home != NONE and joint.customers[customer].home != NONE:
            strays = uniform(dice) < STRAYING_SHARE
            set_home(joint, customer, random_depot(state, node, True) if strays else home)
    if uniform(dice) < 0.5:
        insert_removed(joint)
    forced = uniform(dice) < FORCED_SHARE
    for position in range(moving.count):
        # A random order, but for a forced seed, which goes first.
        drawn = position + below(dice, 1 if forced and position == 0 else moving.count - position)
        customer = moving.members[drawn]
        moving.members[drawn], moving.members[position] = moving.members[position], customer
        if joint.customers[customer].pattern_count:
            serve(joint, customer, exploring or (forced and position == 0))
    insert_removed(joint)
    for index in range(joint.block_count):
        if is_edited(state_of(joint, index)):
            conclude(state_of(joint, index))

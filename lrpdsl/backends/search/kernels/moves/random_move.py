"""One random move: mostly ruin and recreate, at times after a change that it cannot make itself."""

import math

from lrpdsl.backends.search.kernels.data.basics import below, near, uniform
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED
from lrpdsl.backends.search.kernels.data.state import KEPT, ROUTED, SHUTTLED, WORKING, State
from lrpdsl.backends.search.kernels.moves.depots import (
    close_idle,
    move_route,
    random_depot,
    shake_depots,
)
from lrpdsl.backends.search.kernels.moves.fleet import refit_touched, shake_type
from lrpdsl.backends.search.kernels.moves.recreate import found_route, recreate, sort_removed
from lrpdsl.backends.search.kernels.moves.reload import shake_reload, shake_waypoint
from lrpdsl.backends.search.kernels.moves.ruin import remove_strings
from lrpdsl.backends.search.kernels.moves.splits import remove_other_pieces
from lrpdsl.backends.search.kernels.moves.stations import place_calls, shake_calls
from lrpdsl.backends.search.kernels.moves.tails import join_neighbour
from lrpdsl.backends.search.kernels.plans.prices import (
    breaks_more,
    is_broken,
    value,
)
from lrpdsl.backends.search.kernels.plans.supply_routed import mend_tours, shake_tours
from lrpdsl.backends.search.kernels.plans.supply_shuttled import shake_shuttles
from lrpdsl.backends.search.kernels.plans.totals import update_total
from lrpdsl.backends.search.kernels.routes.editing import (
    empty_route,
)
from lrpdsl.runtime.compiled import helper, routine

MOVES = range(11)
STRINGS, ADD_ROUTE, DROP_ROUTE, MOVE_ROUTE, TAILS, TYPE, CALL, RELOAD = MOVES[:8]
WAYPOINT, SUPPLY, DEPOTS = MOVES[8:]  # these may open or close a site
EXPLORING_BLINK = 0.4
EAGER_SHARE = 0.15
USUAL_ROUTE = 30  # customers


@routine
def trade_depots(state: State, customer: int) -> None:
    """Move a route to another open depot, at times in trade for one of that depot's."""
    slot = state.visits[customer].route
    old, new = state.routes[slot].depot, random_depot(state, customer, True)
    if new == NONE:
        return
    if uniform(state) < 0.5:
        for index in range(state.neighbours.count):
            other = state.visits[near(state.neighbours, customer, index)].route
            if other >= 0 and state.routes[other].depot == new:
                move_route(state, other, old)
                break
    move_route(state, slot, new)


@routine
def disturb(state: State, move: int, customer: int) -> int:
    """The part of a move before its ruin. Returns a depot to start a new route from, or NONE."""
    slot = state.visits[customer].route
    if slot == SKIPPED and DROP_ROUTE <= move <= RELOAD:
        return NONE
    if move == DROP_ROUTE:
        empty_route(state, slot)
    elif move == ADD_ROUTE:
        return random_depot(state, customer, True)
    elif move == MOVE_ROUTE:
        trade_depots(state, customer)
    elif move == TAILS:
        join_neighbour(state, customer)
    elif move == TYPE:
        partner = shake_type(state, slot)
        if partner != slot:
            remove_strings(state, state.visits[state.first_anchor + partner].next)
    elif move == CALL:
        shake_calls(state, customer)
    elif move == RELOAD:
        shake_reload(state, customer)
    elif move == WAYPOINT:
        choice = below(state, state.facility_count + state.node_count - state.first_station)
        first = (
            state.first_anchor
            if choice < state.facility_count
            else state.first_station - state.facility_count
        )
        shake_waypoint(state, first + choice)
    elif move == SUPPLY and state.supply == ROUTED:
        shake_tours(state)
    elif move == SUPPLY and state.supply == SHUTTLED and uniform(state) < 0.7:
        shake_shuttles(state)
    elif move == SUPPLY:
        for _ in range(1 + below(state, 2)):
            plant = state.plants[below(state, state.plant_count)]
            plant.allowed = not plant.allowed or plant.opening_cost == 0
    elif move == DEPOTS:
        opened = shake_depots(state, customer)
        if opened != NONE and state.depots[opened].routes == 0 and uniform(state) < 0.7:
            return opened
    return NONE


@helper
def reset_move(state: State, exploring: bool) -> None:
    state.move.exploring, state.move.blink = (
        exploring,
        EXPLORING_BLINK if exploring else state.tuning.usual_blink,
    )
    state.move.shunned = state.move.favoured = NONE
    state.move.eager = False


@routine
def settle(state: State) -> None:
    """Bring the supply in line with the edited routes, and the total with both."""
    if state.supply == ROUTED:
        mend_tours(state)
    update_total(state)


@routine
def choose_seed(state: State) -> int:
    """A random customer; often one on a route that breaks a rule, so that a low penalty will do."""
    kept = state.totals[KEPT]
    if kept.load + kept.time + kept.rule > 0 and uniform(state) < state.tuning.mending_share:
        broken = state.broken_routes
        while broken.count:
            index = below(state, broken.count)
            slot = broken.members[index]
            if is_broken(state, state.routes[slot]):
                customer = state.first_anchor + slot
                for _ in range(1 + below(state, state.routes[slot].size)):
                    customer = state.visits[customer].next
                return customer
            broken.count, broken.marked[slot] = broken.count - 1, False
            broken.members[index] = broken.members[broken.count]
    return state.tuning.seeds[below(state, state.tuning.seed_count)]


@helper
def choose_move(state: State, customer: int) -> int:
    move, draw, slot = STRINGS, uniform(state), state.visits[customer].route
    while draw >= state.tuning.move_odds[move]:
        move += 1
    # These take as long as the route is, so a long one gets them seldom.
    size = state.routes[slot].size if DROP_ROUTE <= move <= TAILS and slot >= 0 else 0
    return STRINGS if size > USUAL_ROUTE and below(state, size) >= USUAL_ROUTE else move


@helper
def make_move(state: State, threshold: float) -> bool:
    return move_around(state, choose_seed(state), threshold)


@routine
def move_around(state: State, customer: int, threshold: float) -> bool:
    """Edit the working plan. False if the move must be undone, or is sure to pass `threshold`."""
    reset_move(state, uniform(state) < state.tuning.exploring_share)
    # Optional customers may pay together where none would alone.
    state.move.eager = state.has.skips and uniform(state) < EAGER_SHARE
    move = choose_move(state, customer)
    depot = NONE if move == STRINGS else disturb(state, move, customer)
    if move == STRINGS or depot != NONE or uniform(state) < 0.6:
        centre = depot if move == DEPOTS and depot != NONE else customer
        remove_strings(state, centre if state.move.favoured == NONE else state.move.favoured)
    return complete_move(state, move, depot, threshold)


@routine
def complete_move(state: State, move: int, depot: int, threshold: float) -> bool:
    """Insert the removed customers, the first on a new route if there is a `depot`."""
    if state.has.splits:
        remove_other_pieces(state)
    sort_removed(state)
    if depot != NONE and state.removed_count:
        state.removed_count -= 1
        vehicle = below(state, state.vehicle_count)
        found_route(state, state.removed[state.removed_count], depot, vehicle)
    allowance = math.inf
    if state.monotone and move != DEPOTS and not state.move.exploring:
        update_total(state)
        # Removing a customer may break a rule on legs, which an insertion then mends.
        curable = (
            state.weights.rule * state.totals[WORKING].rule
            + state.weights.row * state.totals[WORKING].row
        )
        allowance = threshold - value(state, state.totals[WORKING]) + curable
    if not recreate(state, allowance):
        return False
    if state.vehicle_count > 1 and not state.move.exploring:
        refit_touched(state)
    for index in range(
        state.touched.routes.count if state.has.stations and not state.move.exploring else 0
    ):
        place_calls(state, state.touched.routes.members[index])
    # A rule on plans, or a supply tour's shortcut, may want an idle depot.
    if state.depots_free and not state.move.exploring:
        close_idle(state)
    settle(state)
    total, kept = state.totals[WORKING], state.totals[KEPT]
    if state.lacks_plan or (move < WAYPOINT and total.open_depots == kept.open_depots):
        return True
    # Penalties swing, and are set for small steps: a site must not open or close because of them.
    leeway = threshold - value(state, kept)
    return total.cost < kept.cost + leeway and not breaks_more(total, kept)

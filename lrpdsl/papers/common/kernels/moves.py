"""The neighbourhoods that all the papers share. A move is a kind, a customer and a choice."""

import math

from lrpdsl.backends.search.kernels.data.basics import below, near
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED
from lrpdsl.backends.search.kernels.data.state import ROUTED, State
from lrpdsl.backends.search.kernels.moves.depots import move_route, vacate
from lrpdsl.backends.search.kernels.moves.fleet import shake_type
from lrpdsl.backends.search.kernels.moves.reload import shake_reload
from lrpdsl.backends.search.kernels.plans.supply_routed import shake_tours
from lrpdsl.backends.search.kernels.routes.editing import (
    begin_edit,
    finish_edit,
    set_open,
    take_out,
)
from lrpdsl.backends.search.kernels.routes.optional import reconsider, set_skipped
from lrpdsl.papers.common.kernels import kinds
from lrpdsl.papers.common.kernels.runs import (
    WHOLE,
    new_anchor,
    put,
    reverse_between,
    trade_runs,
)
from lrpdsl.papers.common.kernels.work import TABU_SIZE, Move, Work
from lrpdsl.runtime.compiled import helper, routine

NEW_ROUTE_DEPOTS = 2
FEW_CHOICES = 8


@helper
def choice_count(state: State, work: Work, kind: int) -> int:
    if kind <= kinds.TWO_OPT or kind == kinds.SKIP:
        return 2 * work.near + NEW_ROUTE_DEPOTS
    if kind in (kinds.MOVE_ROUTE, kinds.SWAP_DEPOT):
        return min(state.near_depots.count, 2 * FEW_CHOICES)
    if kind == kinds.TRADE_ROUTES:
        return state.slots_used
    return 1 if kind == kinds.DROP_DEPOT else FEW_CHOICES


@routine
def open_depot(state: State, customer: int, rank: int) -> int:
    """The open depot with `rank` nearer ones; with too few open, the nearest depot of all."""
    for index in range(state.near_depots.count):
        if state.depots[near(state.near_depots, customer, index)].is_open:
            if rank == 0:
                return near(state.near_depots, customer, index)
            rank -= 1
    return near(state.near_depots, customer, 0)


@routine
def second_pilot(state: State, work: Work, move: Move) -> int:
    """A near customer, the visit before one, or a new route's anchor. NONE if it is unserved."""
    if move.choice >= 2 * work.near:
        depot = open_depot(state, move.first, move.choice - 2 * work.near)
        return new_anchor(state, depot, below(state, state.vehicle_count))
    other = near(state.neighbours, move.first, move.choice // 2)
    if state.visits[other].route == SKIPPED:
        return NONE
    return state.visits[other].previous if move.choice % 2 else other


@helper
def set_attribute(work: Work, kind: int, one: int, other: int) -> None:
    work.attribute = (kind + 17 * min(one, other) + 4099 * max(one, other)) % TABU_SIZE


@routine
def move_customers(state: State, work: Work, move: Move, bar: float) -> bool:
    kind, first, second = move.kind, move.first, second_pilot(state, work, move)
    if second == NONE:
        return False
    before, lengths = state.visits[first].previous, (1 + kind - kinds.RELOCATE, 0)
    if kind == kinds.TWO_OPT:
        set_attribute(work, kind, before, second)
        if state.visits[first].route == state.visits[second].route:
            return reverse_between(state, work, before, second, bar)
        lengths = WHOLE, WHOLE
    elif kind >= kinds.SWAP:
        if state.visits[second].next >= state.first_anchor:
            return False
        set_attribute(work, kind, first, state.visits[second].next)
        lengths = 1 + kind - kinds.SWAP, 1 + kind - kinds.SWAP
    return trade_runs(state, work, (before, second), lengths, bar)


@helper
def emptiest_depot(state: State) -> int:
    best, least = NONE, math.inf
    for number in range(state.depot_count):
        depot = state.depots[number]
        used = depot.load / max(min(depot.capacity, 1e15), 1e-15)
        if depot.is_open and used < least:
            best, least = number, used
    return best


@routine
def move_routes(state: State, move: Move) -> bool:
    """Each route joins its new depot where the ring of its customers is best cut."""
    slot = state.visits[move.first].route
    old = state.routes[slot].depot
    if move.kind == kinds.DROP_DEPOT:
        vacate(state, old, True)
        return True
    if move.kind == kinds.TRADE_ROUTES:
        new = state.routes[move.choice].depot
        if new == old or state.routes[move.choice].size == 0:
            return False
        move_route(state, move.choice, old)
        move_route(state, slot, new)
        return True
    new = near(state.near_depots, move.first, move.choice)
    if move.kind == kinds.MOVE_ROUTE:
        move_route(state, slot, new)
        return True
    if state.depots[new].is_open:
        return False
    set_open(state, new, True)
    vacate(state, old, True)
    return True


@routine
def serve_or_skip(state: State, work: Work, move: Move) -> bool:
    """Serve an unserved customer. Or leave one unserved, or all that may be on its route."""
    slot = state.visits[move.first].route
    if slot == SKIPPED:
        after = second_pilot(state, work, move)
        if after != NONE:
            reconsider(state, move.first)
            state.removed_count = 0
            put(state, work, move.first, after)
        return after != NONE
    begin_edit(state, slot)
    visit = state.visits[state.first_anchor + slot].next
    while visit < state.first_anchor:
        following = state.visits[visit].next
        if (visit == move.first or move.choice == 0) and state.places[visit].skip_cost < math.inf:
            take_out(state, visit)
            set_skipped(state, visit, True)
        visit = following
    state.removed_count = 0
    finish_edit(state, slot)
    return True


@routine
def make(state: State, work: Work, move: Move, bar: float) -> bool:
    """Edit the working plan. False, with no edit, if the move is void or would add `bar`."""
    kind, link = move.kind, state.visits[move.first]
    set_attribute(work, kind, move.first, move.first)
    if kind == kinds.SKIP:
        return serve_or_skip(state, work, move)
    if link.route == SKIPPED:
        return False
    if kind <= kinds.TWO_OPT:
        return move_customers(state, work, move, bar)
    if kind == kinds.NEW_ROUTE:
        anchor = new_anchor(state, emptiest_depot(state), state.routes[link.route].vehicle)
        return trade_runs(state, work, (link.previous, anchor), (1 + move.choice, 0), bar)
    if kind <= kinds.DROP_DEPOT:
        return move_routes(state, move)
    if kind == kinds.TYPE:
        shake_type(state, link.route)
    elif kind == kinds.RELOAD:
        shake_reload(state, move.first)
    elif state.supply == ROUTED:
        shake_tours(state)
    else:
        plant = state.plants[below(state, state.plant_count)]
        plant.allowed = not plant.allowed or plant.opening_cost == 0
    return True

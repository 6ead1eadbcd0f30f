"""The one entry point to the search's kernels: each further one would compile them again."""

import math

from lrpdsl.backends.search.kernels.anneal import accept, anneal
from lrpdsl.backends.search.kernels.data.basics import clear, is_customer, mark
from lrpdsl.backends.search.kernels.data.records import DIRECTLY, NONE
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.depots import attract, close_idle, vacate
from lrpdsl.backends.search.kernels.moves.random_move import reset_move, settle
from lrpdsl.backends.search.kernels.moves.recreate import recreate
from lrpdsl.backends.search.kernels.moves.ruin import remove_customer
from lrpdsl.backends.search.kernels.moves.splits import NOTHING, remove_other_pieces, unplaced
from lrpdsl.backends.search.kernels.moves.stations import place_calls
from lrpdsl.backends.search.kernels.plans.journal import undo
from lrpdsl.backends.search.kernels.plans.totals import recount_total
from lrpdsl.backends.search.kernels.routes.editing import (
    begin_edit,
    connect,
    finish_edit,
    free_slot,
    set_open,
)
from lrpdsl.backends.search.kernels.routes.python_rules import add_plan_rules
from lrpdsl.backends.search.kernels.routes.ways import set_way
from lrpdsl.backends.search.kernels.sweeps import join_routes, resite_depots, split_routes
from lrpdsl.runtime.compiled import kernel, routine
from lrpdsl.runtime.compiled.lowering import at_address

ANNEAL, PRICE, KEEP, UNDO, RECOUNT, REMOVE, ADD_ROUTE, SET_DEPOTS, CLOSE_IDLE = range(9)
JOIN_ROUTES, SPLIT_ROUTES, RESITE = range(9, 12)

as_state = at_address(State.numba_type)


@routine
def add_route(state: State, depot: int, vehicle: int) -> None:
    """Make a route of the ordered stops, taking whole orders from wherever they are."""
    for index in range(state.order_count):
        visit, whole = state.order[index], state.order_shares[index] == 1
        while is_customer(state, visit):
            visit = state.places[visit].sibling
            if whole or state.visits[visit].route < 0:
                remove_customer(state, visit)
            if visit == state.order[index]:
                break
    slot = free_slot(state)
    anchor = last = state.first_anchor + slot
    begin_edit(state, slot)
    way = DIRECTLY
    for index in range(state.order_count):
        stop = state.order[index]
        if is_customer(state, stop) and state.places[stop].shared:
            left, free, stop = unplaced(state, stop)
            if left <= NOTHING:
                continue
            state.visits[stop].share = min(state.order_shares[index], left) if free > 1 else left
            state.visits[stop].route = slot
        if is_customer(state, stop):
            connect(state, last, stop)
            set_way(state, stop, way)
            last, way = stop, DIRECTLY
        elif stop < state.first_station:
            way = way[0], stop, NONE
        else:
            way = (stop, NONE, NONE) if way[1] == NONE else (way[0], way[1], stop)
    connect(state, last, anchor)
    set_way(state, anchor, way)
    state.routes[slot].depot, state.routes[slot].vehicle = depot, vehicle
    set_open(state, depot, True)
    finish_edit(state, slot)
    count, state.removed_count = state.removed_count, 0
    for index in range(count):
        if state.visits[state.removed[index]].route == NONE:
            state.removed[state.removed_count] = state.removed[index]
            state.removed_count += 1


@routine
def set_depots(state: State, opening: int) -> None:
    """Open the first `opening` of the ordered depots and close the rest, moving whole routes."""
    for index in range(state.order_count):
        set_open(state, state.order[index], index < opening)
    for index in range(opening, state.order_count):
        vacate(state, state.order[index], True)
    for index in range(opening):
        attract(state, state.order[index])


@routine
def recount(state: State) -> None:
    """Measure everything afresh, and keep it."""
    clear(state.broken_routes)
    for slot in range(state.slots_used):
        begin_edit(state, slot)
        finish_edit(state, slot)
    for depot in range(state.depot_count):
        mark(state.touched.depots, depot)
    recount_total(state)
    if state.python.plan_rule_count:
        add_plan_rules(state)
    accept(state)


@kernel
def operate(address: int, operation: int, first: int, second: int) -> None:
    # With one callee, the whole tree is linked once.
    dispatch(as_state(address), operation, first, second)


@routine
def dispatch(state: State, operation: int, first: int, second: int) -> None:
    reset_move(state, False)
    state.move.blink = 0.0
    if operation == ANNEAL:
        anneal(state, first)
    elif operation == UNDO:
        undo(state)
    elif operation == RECOUNT:
        recount(state)
    elif operation == REMOVE:
        for index in range(state.order_count):
            remove_customer(state, state.order[index])
        remove_other_pieces(state)
    elif operation == ADD_ROUTE:
        add_route(state, first, second)
    elif operation == SET_DEPOTS:
        set_depots(state, first)
    elif operation == JOIN_ROUTES:
        join_routes(state)
    elif operation == SPLIT_ROUTES:
        split_routes(state)
    elif operation == RESITE:
        resite_depots(state)
    elif operation == CLOSE_IDLE:
        for depot in range(state.depot_count):
            mark(state.touched.depots, depot)
        close_idle(state)
    else:
        inserts = state.removed_count > 0 and state.has.stations
        recreate(state, math.inf)
        for index in range(state.touched.routes.count if inserts else 0):
            place_calls(state, state.touched.routes.members[index])
        settle(state)
        if state.python.plan_rule_count:
            add_plan_rules(state)
        if operation == KEEP:
            accept(state)

"""Removing strings of customers from neighbouring routes (after Christiaens and Vanden Berghe)."""

from lrpdsl.backends.search.kernels.data.basics import below, clear, mark, near, uniform
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.reload import thin_reloads
from lrpdsl.backends.search.kernels.routes.editing import begin_edit, finish_edit, take_out
from lrpdsl.backends.search.kernels.routes.optional import reconsider
from lrpdsl.backends.search.kernels.routes.patching import can_patch, patch_out
from lrpdsl.runtime.compiled import helper, routine

SPLIT_SHARE = 0.5
GAP_GROWTH = 0.9


@helper
def string_start(state: State, customer: int, length: int) -> int:
    """The first customer of a random run of this length that includes `customer`."""
    first = last = customer
    backward = below(state, length)
    for step in range(length - 1):
        can_go_back = state.visits[first].previous < state.first_anchor
        if can_go_back and (step < backward or state.visits[last].next >= state.first_anchor):
            first = state.visits[first].previous
        else:
            last = state.visits[last].next
    return first


@routine
def remove_string(state: State, customer: int, longest: float) -> None:
    """Remove a run around a customer; at times with a gap in it, whose customers stay."""
    slot = state.visits[customer].route
    size = state.routes[slot].size
    length = min(size, 1 + int(uniform(state) * min(float(size), longest)))
    gap = 0
    if 1 < length < size and uniform(state) < SPLIT_SHARE:
        gap = 1
        while length + gap < size and uniform(state) < GAP_GROWTH:
            gap += 1
    gap_start = 1 + below(state, length - 1)
    visit = string_start(state, customer, length + gap)
    if can_patch(state) and length < size:
        beyond = visit
        for _ in range(gap_start + gap if gap else 0):
            beyond = state.visits[beyond].next
        patch_out(state, visit, gap_start if gap else length)
        if gap:
            patch_out(state, beyond, length - gap_start)
        return
    begin_edit(state, slot)
    for step in range(length + gap):
        following = state.visits[visit].next
        if not gap_start <= step < gap_start + gap:
            take_out(state, visit)
        visit = following
    finish_edit(state, slot)
    if state.has.reloads:
        thin_reloads(state, slot)


@routine
def remove_strings(state: State, centre: int) -> None:
    """Remove one string from each of a few routes that pass near the node `centre`."""
    routes = 0
    for row in range(state.vehicle_count):
        routes += state.vehicles[row].used
    longest = min(
        state.tuning.longest_string, (state.first_anchor - state.depot_count) / max(routes, 1)
    )
    strings = 1 + int(uniform(state) * (4 * state.tuning.mean_removed / (1 + longest) - 1))
    for index in range(state.neighbours.count):
        customer = near(state.neighbours, centre, index)
        slot = state.visits[customer].route
        if slot == SKIPPED and state.removed_count < 2 * state.tuning.mean_removed:
            # An order that must be served chooses among its visits when the one made is removed.
            if not state.places[customer].needed:
                reconsider(state, customer)
        elif slot >= 0 and mark(state.seen_routes, slot):
            remove_string(state, customer, longest)
            if state.seen_routes.count >= strings:
                break
    clear(state.seen_routes)


@routine
def remove_customer(state: State, customer: int) -> None:
    slot = state.visits[customer].route
    if slot == SKIPPED:
        reconsider(state, customer)
    elif slot != NONE:
        begin_edit(state, slot)
        take_out(state, customer)
        finish_edit(state, slot)

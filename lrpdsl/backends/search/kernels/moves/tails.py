"""Reconnecting whole runs of customers."""

from lrpdsl.backends.search.kernels.data.basics import below, near, uniform
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.editing import (
    begin_edit,
    connect,
    finish_edit,
    free_slot,
)
from lrpdsl.backends.search.kernels.routes.ways import set_via
from lrpdsl.runtime.compiled import routine

TAIL_NEIGHBOURS = 12


@routine
def give_tail(state: State, after: int, anchor: int, first: int, last: int) -> None:
    """End the route of `anchor`, beyond `after`, with the run from `first` to `last`, if any."""
    if first >= state.first_anchor:
        connect(state, after, anchor)
        return
    connect(state, after, first)
    connect(state, last, anchor)
    if after == anchor:
        set_via(state, first, NONE)


@routine
def reverse_run(state: State, first: int, last: int) -> None:
    before, beyond = state.visits[first].previous, state.visits[last].next
    visit = last
    while True:
        preceding = state.visits[visit].previous
        connect(state, before, visit)
        if visit == first:
            break
        before, visit = visit, preceding
    connect(state, first, beyond)


@routine
def reverse_route(state: State, slot: int) -> None:
    ends = state.visits[state.first_anchor + slot]
    reverse_run(state, ends.next, ends.previous)


@routine
def trade_tails(state: State, customer: int, slot: int, other: int, other_slot: int) -> None:
    """Make `other` follow `customer`. Each takes the rest of its route along, or leaves it."""
    anchor, other_anchor = state.first_anchor + slot, state.first_anchor + other_slot
    first, last = state.visits[customer].next, state.visits[anchor].previous
    before_other = state.visits[other].previous
    give_tail(state, customer, anchor, other, state.visits[other_anchor].previous)
    give_tail(state, before_other, other_anchor, first, last)


@routine
def join_neighbour(state: State, customer: int) -> None:
    """Make a near customer follow this one: by trading tails, or by a reversal within a route."""
    index = below(state, min(state.neighbours.count, TAIL_NEIGHBOURS))
    other = near(state.neighbours, customer, index)
    slot, other_slot = state.visits[customer].route, state.visits[other].route
    if other_slot < 0:
        return
    begin_edit(state, slot)
    if slot == other_slot:
        visit = state.visits[customer].next
        while visit != other and visit < state.first_anchor:
            visit = state.visits[visit].next
        if visit == other:
            reverse_run(state, state.visits[customer].next, other)
    else:
        begin_edit(state, other_slot)
        if not state.has.times and not state.has.reloads and uniform(state) < 0.5:
            reverse_route(state, other_slot)
        trade_tails(state, customer, slot, other, other_slot)
        finish_edit(state, other_slot)
    finish_edit(state, slot)


@routine
def join_ends(state: State, last: int, first: int) -> None:
    """Make one route of two, by an arc between an end of each."""
    slot, other = state.visits[last].route, state.visits[first].route
    anchor, other_anchor = state.first_anchor + slot, state.first_anchor + other
    ends, other_ends = state.visits[anchor], state.visits[other_anchor]
    begin_edit(state, slot)
    begin_edit(state, other)
    if ends.previous != last:
        reverse_run(state, last, ends.previous)
    if other_ends.next != first:
        reverse_run(state, other_ends.next, first)
    give_tail(state, last, anchor, first, other_ends.previous)
    connect(state, other_anchor, other_anchor)
    finish_edit(state, other)
    finish_edit(state, slot)


@routine
def cut_after(state: State, customer: int) -> None:
    """Give the rest of a customer's route to a new vehicle."""
    slot, new = state.visits[customer].route, free_slot(state)
    anchor, new_anchor = state.first_anchor + slot, state.first_anchor + new
    begin_edit(state, slot)
    begin_edit(state, new)
    state.routes[new].depot = state.routes[slot].depot
    state.routes[new].vehicle = state.routes[slot].vehicle
    first, last = state.visits[customer].next, state.visits[anchor].previous
    give_tail(state, new_anchor, new_anchor, first, last)
    connect(state, customer, anchor)
    finish_edit(state, new)
    finish_edit(state, slot)

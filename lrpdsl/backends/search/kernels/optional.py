"""Customers who may be left unserved."""

from lrpdsl.backends.search.kernels.basics import mark
from lrpdsl.backends.search.kernels.records import NONE, SKIPPED
from lrpdsl.backends.search.kernels.state import State
from lrpdsl.runtime.compiled import helper


@helper
def skip(state: State, customer: int) -> None:
    mark(state.touched_skips, customer)
    state.visits[customer].route = SKIPPED


@helper
def reconsider(state: State, customer: int) -> None:
    """List an unserved customer among those to be inserted."""
    mark(state.touched_skips, customer)
    state.visits[customer].route = NONE
    state.removed[state.removed_count] = customer
    state.removed_count += 1


@helper
def skip_cost(state: State, customer: int, copy: int) -> float:
    skipped = state.visits[copy * state.visit_count + customer].route == SKIPPED
    return state.places[customer].skip_cost if skipped else 0.0

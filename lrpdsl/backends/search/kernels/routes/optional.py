"""Customers who may be left unserved."""

from lrpdsl.backends.search.kernels.data.basics import mark
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.rows import rows_price, served_key, shift_rows
from lrpdsl.runtime.compiled import helper


@helper
def set_skipped(state: State, customer: int, skipped: bool) -> None:
    """Leave a customer who is on no route unserved, or take that back."""
    mark(state.touched.skips, customer)
    state.visits[customer].route = SKIPPED if skipped else NONE
    if state.rows.count:
        shift_rows(state, served_key(state, customer), -1.0 if skipped else 1.0)


@helper
def reconsider(state: State, customer: int) -> None:
    """List an unserved customer among those to be inserted."""
    set_skipped(state, customer, False)
    state.removed[state.removed_count] = customer
    state.removed_count += 1


@helper
def skip_price(state: State, customer: int) -> float:
    """What it would save to serve a customer who is unserved."""
    return state.places[customer].skip_cost - rows_price(state, served_key(state, customer), 1.0)


@helper
def skip_cost(state: State, customer: int, copy: int) -> float:
    skipped = state.visits[copy * state.visit_count + customer].route == SKIPPED
    return state.places[customer].skip_cost if skipped else 0.0

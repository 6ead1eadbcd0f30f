"""Limits and costs on sums over the whole plan."""

from lrpdsl.backends.search.kernels.data.basics import SLACK, mark, over, piecewise
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED, Score
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.runtime.compiled import helper, routine


@helper
def load_key(state: State, depot: int) -> int:
    """The key of a depot's opening is its own number."""
    return state.depot_count + depot


@helper
def route_key(state: State, depot: int, vehicle: int) -> int:
    return (2 + vehicle) * state.depot_count + depot


@helper
def served_key(state: State, customer: int) -> int:
    return route_key(state, customer, state.vehicle_count)


@routine
def row_score(state: State, row: int, value: float) -> tuple[float, float]:
    """A row's cost and excess at this value."""
    limits = state.rows.limits[row]
    excess = over(value, limits.upper) + over(limits.lower, value)
    return piecewise(limits.cost, value), max(excess * limits.scale, SLACK) * (excess > 0)


@helper
def add_row(state: State, score: Score, row: int, copy: int, sign: float) -> None:
    cost, excess = row_score(state, row, state.rows.values[copy * state.rows.count + row])
    score.cost += sign * cost
    score.row += sign * excess


@routine
def row_change(state: State, row: int, amount: float) -> float:
    """What it adds to the plan's value to add to one row."""
    cost, excess = row_score(state, row, state.rows.values[row])
    new_cost, new_excess = row_score(state, row, state.rows.values[row] + amount)
    return new_cost - cost + state.weights.row * (new_excess - excess)


@routine
def terms_change(state: State, key: int, amount: float) -> float:
    price = 0.0
    for index in range(state.rows.starts[key], state.rows.starts[key + 1]):
        term = state.rows.terms[index]
        if state.rows.limits[term.row].steers:
            price += row_change(state, term.row, term.weight * amount)
    return price


@helper
def rows_price(state: State, key: int, amount: float) -> float:
    """What more of something adds, through all the rows that count it."""
    return terms_change(state, key, amount) if state.rows.count else 0.0


@routine
def touched_rows_value(state: State) -> float:
    """By how much the edit in hand has changed the rows' part of the value."""
    rows, value = state.rows, 0.0
    for index in range(rows.touched.count):
        row = rows.touched.members[index]
        value -= row_change(state, row, rows.values[rows.count + row] - rows.values[row])
    return value


@routine
def shift_rows(state: State, key: int, amount: float) -> None:
    rows = state.rows
    for index in range(rows.starts[key], rows.starts[key + 1]):
        mark(rows.touched, rows.terms[index].row)
        rows.values[rows.terms[index].row] += rows.terms[index].weight * amount


@routine
def book_rows(state: State, slot: int, sign: float) -> None:
    route, tracking = state.routes[slot], state.tracking
    shift_rows(state, route_key(state, route.depot, route.vehicle), sign)
    for number in range(tracking.count):
        row = tracking.resources[number].row
        if row != NONE:
            mark(state.rows.touched, row)
            state.rows.values[row] += sign * tracking.endings[slot * tracking.count + number].value


@routine
def recount_rows(state: State) -> None:
    """A customer who waits to be inserted counts as served."""
    for row in range(state.rows.count):
        mark(state.rows.touched, row)
        state.rows.values[row] = state.rows.elsewhere[row]
    for depot in range(state.depot_count):
        shift_rows(state, depot, 1.0 * state.depots[depot].is_open)
        shift_rows(state, load_key(state, depot), state.depots[depot].load)
    for customer in range(state.depot_count, state.first_anchor):
        shift_rows(
            state, served_key(state, customer), 1.0 * (state.visits[customer].route != SKIPPED)
        )
    for slot in range(state.slots_used):
        if state.routes[slot].size:
            book_rows(state, slot, 1.0)

"""Building a plan one customer at a time. Until it is whole, it is kept but never accepted."""

import math

from lrpdsl.backends.search.kernels.anneal import accept
from lrpdsl.backends.search.kernels.data.basics import mark, near, over
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED
from lrpdsl.backends.search.kernels.data.state import KEPT, WORKING, State
from lrpdsl.backends.search.kernels.moves.fleet import refit_touched
from lrpdsl.backends.search.kernels.moves.random_move import settle
from lrpdsl.backends.search.kernels.plans.journal import keep, undo
from lrpdsl.backends.search.kernels.plans.prices import breaks_more
from lrpdsl.backends.search.kernels.routes.editing import empty_route, set_open
from lrpdsl.backends.search.kernels.routes.optional import reconsider, set_skipped
from lrpdsl.papers.common.kernels.moves import open_depot
from lrpdsl.papers.common.kernels.runs import (
    WHOLE,
    arc,
    new_anchor,
    put,
    reverse_between,
    trade_runs,
)
from lrpdsl.papers.common.kernels.trials import change_of, price
from lrpdsl.papers.common.kernels.work import Work
from lrpdsl.runtime.compiled import routine

MOST_HOMES = 8
MOST_CANDIDATES = 300  # beyond this, a route grows among its latest customer's neighbours


@routine
def clear_plan(state: State, work: Work) -> None:
    """Leave no route, and open only the forced depots and those that are their own homes."""
    for slot in range(state.slots_used):
        empty_route(state, slot)
    for depot in range(state.depot_count):
        set_open(state, depot, state.depots[depot].must_open or work.homes[depot] != NONE)
    for customer in range(state.depot_count, state.first_anchor):
        if state.visits[customer].route == SKIPPED:
            reconsider(state, customer)
    state.removed_count, work.latest = 0, NONE
    settle(state)
    keep(state)


@routine
def take_back(state: State, customer: int) -> None:
    undo(state)
    state.visits[customer].route = state.visits[customer].via = NONE
    state.visits[customer].call = state.visits[customer].second_call = NONE


@routine
def fits(state: State, work: Work, customer: int, after: int) -> bool:
    """Insert a customer, unless that breaks a rule."""
    work.tried += 1
    put(state, work, customer, after)
    settle(state)
    if breaks_more(state.totals[WORKING], state.totals[KEPT]):
        take_back(state, customer)
        return False
    return True


@routine
def fits_alone(state: State, work: Work, customer: int) -> bool:
    """Start a route from the customer's home, with the largest type that breaks no rule."""
    home, open_count = work.homes[customer], int(state.subtotals[WORKING].open_depots)
    for rank in range(min(open_count, MOST_HOMES) if home == NONE else 1):
        depot = open_depot(state, customer, rank) if home == NONE else home
        for index in range(state.vehicle_count):
            if fits(state, work, customer, new_anchor(state, depot, work.types[index])):
                return True
    return False


@routine
def append(state: State, work: Work, customer: int, alone: bool) -> None:
    """Put a customer at the end of the route in hand, or else on a new one."""
    latest, home = work.latest, work.homes[customer]
    if alone or (latest != NONE and work.homes[latest] != home):
        latest = NONE
    placed = latest != NONE and fits(state, work, customer, latest)
    if placed or fits_alone(state, work, customer):
        work.latest = customer
    elif state.places[customer].skip_cost < math.inf:
        set_skipped(state, customer, True)
        settle(state)
    else:
        if latest == NONE:
            depot = open_depot(state, customer, 0) if home == NONE else home
            latest = new_anchor(state, depot, work.types[0])
        put(state, work, customer, latest)
        settle(state)
        work.latest = customer
    keep(state)


@routine
def score_insertions(state: State, work: Work, customer: int) -> None:
    """Choose this customer for the route in hand, if it fits with the least score so far."""
    slot = state.visits[work.latest].route
    route, after = state.routes[slot], state.first_anchor + slot
    vehicle, lateness = state.vehicles[route.vehicle], route.walked_cost
    if not state.has.reloads and over(route.load + state.places[customer].demand, vehicle.capacity):
        return
    for _ in range(route.size + 1):
        following = state.visits[after].next
        detour = arc(state, after, customer) + arc(state, customer, following)
        score = detour - arc(state, after, following) + work.urgency[customer]
        if score < work.chosen_change and fits(state, work, customer, after):
            added = state.has.lateness * (route.walked_cost - lateness)
            take_back(state, customer)
            score += work.late_weight * added
            if score < work.chosen_change and added <= max(work.late_allowance, 0.0):
                work.chosen.first, work.chosen.choice, work.chosen_change = customer, after, score
        after = following


@routine
def insert(state: State, work: Work) -> None:
    """A step of sequential insertion: each route starts with the first of `order` that is left."""
    work.tried += 1
    if work.latest == NONE:
        work.done = work.cursor == work.order_count
        seed = NONE if work.done else work.order[work.cursor]
        if seed != NONE and state.visits[seed].route == NONE and fits_alone(state, work, seed):
            keep(state)
            work.latest, work.chosen_change = seed, math.inf
        work.cursor += 1
        return
    crowded = work.order_count > MOST_CANDIDATES
    if work.scanned < (state.neighbours.count if crowded else work.order_count):
        customer = (
            near(state.neighbours, work.latest, work.scanned)
            if crowded
            else work.order[work.scanned]
        )
        if state.visits[customer].route == NONE and work.homes[customer] == work.homes[work.latest]:
            score_insertions(state, work, customer)
        work.scanned += 1
        return
    route = state.routes[state.visits[work.latest].route]
    work.scanned, work.latest, lateness = 0, NONE, route.walked_cost
    if work.chosen_change < math.inf and fits(state, work, work.chosen.first, work.chosen.choice):
        keep(state)
        work.late_allowance -= route.walked_cost - lateness
        work.latest, work.chosen_change = work.chosen.first, math.inf


@routine
def merge(state: State, work: Work, one: int, other: int) -> None:
    """Join two routes where one ends in `one` and the other in `other`, if that saves."""
    work.tried += 1
    link, other_link = state.visits[one], state.visits[other]
    if link.route == other_link.route or min(link.route, other_link.route) < 0:
        return
    ends = min(max(link.previous, link.next), max(other_link.previous, other_link.next))
    if ends < state.first_anchor:
        return
    anchor, other_anchor = state.first_anchor + link.route, state.first_anchor + other_link.route
    if link.next != anchor:
        reverse_between(state, work, anchor, state.visits[anchor].previous, math.inf)
    if other_link.previous != other_anchor:
        reverse_between(state, work, other_anchor, other, math.inf)
    trade_runs(state, work, (other_anchor, one), (WHOLE, 0), math.inf)
    settle(state)
    if change_of(state) < 0 and not breaks_more(state.totals[WORKING], state.totals[KEPT]):
        keep(state)
    else:
        undo(state)


@routine
def complete(state: State) -> None:
    """Fit the types, and accept the plan; or list who is left, for the search's own insertion."""
    for slot in range(state.slots_used):
        mark(state.touched.routes, slot)
    refit_touched(state)
    for customer in range(state.depot_count, state.first_anchor):
        if state.visits[customer].route == NONE:
            state.removed[state.removed_count] = customer
            state.removed_count += 1
    state.depots_free = state.lacks_plan = True
    if state.removed_count == 0:
        price(state)
        accept(state)

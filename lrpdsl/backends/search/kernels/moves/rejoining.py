"""Looking for a new arc from a customer to a neighbour that would pay for the arcs it displaces.

Such a change moves whole runs of customers, which removing and inserting cannot do on long routes.
Few of them pay, so they are sifted by distance, load and windows in constant time. Only what passes
is made, and then it is priced like any other move.
"""

from lrpdsl.backends.search.kernels.data.basics import below, demand_of, mark, near, over
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.tails import reverse_route, reverse_run, trade_tails
from lrpdsl.backends.search.kernels.routes.editing import begin_edit, finish_edit
from lrpdsl.backends.search.kernels.routes.travel import arc_time, distance, drive_as
from lrpdsl.runtime.compiled import helper, routine

UNCHANGED, REJOINED, OVERLOADED = range(3)
PARTNERS, SECOND_PARTNERS = 10, 6
LONGEST_RUN = 30  # customers, in a run that is traded for another

# A customer, and whether its route is read backwards.
Heading = tuple[int, bool]


@routine
def survey(state: State, slot: int) -> None:
    visit, load = state.first_anchor + slot, 0.0
    for rank in range(state.routes[slot].size):
        visit = state.visits[visit].next
        load += demand_of(state, visit)
        state.milestones[visit].rank, state.milestones[visit].load = rank, load


@helper
def beyond(state: State, visit: int, backwards: bool) -> tuple[int, float]:
    """The visit after this one, and the length of the arc between them."""
    link = state.visits[visit]
    return (link.previous, link.leg) if backwards else (link.next, state.visits[link.next].leg)


@helper
def load_until(state: State, customer: int, backwards: bool) -> float:
    """Its own included."""
    load = state.milestones[customer].load
    if backwards:
        return state.routes[state.visits[customer].route].load - load + demand_of(state, customer)
    return load


@helper
def between(state: State, visit: int, other: int) -> float:
    link = state.visits[other]
    return link.driven * distance(state, state.visits[visit].place, link.place)


@helper
def is_too_late(state: State, visit: int, other: int, for_rest: bool) -> bool:
    """Whether an arc would miss the window at its end, or one on the rest of that route."""
    if not state.tuning.windows or other >= state.first_anchor:
        return False
    before, link = state.progress[visit].before, state.visits[visit]
    pace = state.vehicles[state.routes[link.route].vehicle].pace
    time = arc_time(state, link.place, other, between(state, visit, other), pace)
    latest = state.progress[other].after.latest if for_rest else state.places[other].last
    return over(before.earliest + before.duration - before.warp + time, latest) > 0


@helper
def overload_change(state: State, slot: int, other_slot: int, shifted: float) -> float:
    """If the first route takes so much load from the other."""
    route, other = state.routes[slot], state.routes[other_slot]
    excess = over(route.load + shifted, state.vehicles[route.vehicle].capacity)
    excess += over(other.load - shifted, state.vehicles[other.vehicle].capacity)
    return excess - route.overload - other.overload


@helper
def homing_change(state: State, last: int, old: int, new: int) -> float:
    """If the route that ends at this visit ends at another anchor."""
    return between(state, last, new) - between(state, last, old)


@routine
def trade(state: State, giver: Heading, taker: Heading, second: tuple[int, int]) -> None:
    """Make the new arc, and the `second` one if the routes are to get their own ends back."""
    slot, other_slot = state.visits[giver[0]].route, state.visits[taker[0]].route
    begin_edit(state, slot)
    begin_edit(state, other_slot)
    if giver[1]:
        reverse_route(state, slot)
    if taker[1]:
        reverse_route(state, other_slot)
    if second[0] != NONE:
        trade_tails(state, second[0], slot, second[1], other_slot)
    trade_tails(state, giver[0], slot, taker[0], other_slot)
    finish_edit(state, other_slot)
    finish_edit(state, slot)


@routine
def second_arc(
    state: State, giver: Heading, taker: Heading, shifted: float, room: float
) -> tuple[int, int]:
    """Where two routes that trade tails meet again, and trading back costs less than `room`."""
    slot, other_slot = state.visits[giver[0]].route, state.visits[taker[0]].route
    rate, visit = state.vehicles[state.routes[slot].vehicle].distance_cost, giver[0]
    start, own = state.milestones[taker[0]].rank, state.routes[slot].load
    onward, _ = beyond(state, visit, giver[1])
    for _ in range(LONGEST_RUN):
        if onward >= state.first_anchor:
            break
        visit = onward
        onward, length = beyond(state, visit, giver[1])
        for rank in range(1, min(SECOND_PARTNERS + 1, state.neighbours.count)):
            other = near(state.neighbours, visit, rank)
            ahead = (state.milestones[other].rank - start) * (1 - 2 * taker[1])
            if state.visits[other].route != other_slot or ahead <= 0:
                continue
            back = load_until(state, other, not taker[1]) - own + load_until(state, visit, giver[1])
            price = state.weights.load * overload_change(state, slot, other_slot, shifted - back)
            before, other_length = beyond(state, other, not taker[1])
            price -= rate * (length + other_length)
            if price < room:
                price += rate * (between(state, visit, other) + between(state, before, onward))
                if price < room and not is_too_late(state, visit, other, True):
                    return visit, other
    return NONE, NONE


@routine
def try_trade(state: State, giver: Heading, taker: Heading, room: float) -> int:
    """`room` is what the trade may still cost, once the old arcs are gone and the new one made."""
    customer, other = giver[0], taker[0]
    slot, other_slot = state.visits[customer].route, state.visits[other].route
    route, other_route = state.routes[slot], state.routes[other_slot]
    rate = state.vehicles[route.vehicle].distance_cost
    loose, before = beyond(state, customer, giver[1])[0], beyond(state, other, not taker[1])[0]
    room -= rate * between(state, before, loose)
    if room <= 0 or is_too_late(state, customer, other, False):
        return UNCHANGED
    for each in slot, other_slot:
        if mark(state.surveyed_routes, each):
            survey(state, each)
    shifted = load_until(state, customer, giver[1]) + load_until(state, other, not taker[1])
    shifted, price = shifted - route.load, 0.0
    if route.depot != other_route.depot:
        anchor, other_anchor = state.first_anchor + slot, state.first_anchor + other_slot
        last = before if loose == anchor else beyond(state, anchor, not giver[1])[0]
        other_last = beyond(state, other_anchor, not taker[1])[0]
        price = rate * homing_change(state, last, anchor, other_anchor)
        price += rate * homing_change(state, other_last, other_anchor, anchor)
    excess = overload_change(state, slot, other_slot, shifted)
    late = is_too_late(state, customer, other, True) or is_too_late(state, before, loose, True)
    fits = price + state.weights.load * excess < room
    if not late and (fits or (price < room and excess <= state.tuning.mendable)):
        trade(state, giver, taker, (NONE, NONE))
        return REJOINED if fits else OVERLOADED
    if is_too_late(state, before, loose, False):
        return UNCHANGED
    second = second_arc(state, giver, taker, shifted, room)
    if second[0] == NONE:
        return UNCHANGED
    trade(state, giver, taker, second)
    return REJOINED


@routine
def try_reversal(state: State, customer: int, other: int, backwards: bool, room: float) -> int:
    """The same for two customers of one route."""
    slot = state.visits[customer].route
    loose, other_loose = beyond(state, customer, backwards)[0], beyond(state, other, backwards)[0]
    rate = state.vehicles[state.routes[slot].vehicle].distance_cost
    if rate * between(state, loose, other_loose) >= room:
        return UNCHANGED
    if mark(state.surveyed_routes, slot):
        survey(state, slot)
    first, last = customer, other
    if state.milestones[first].rank > state.milestones[last].rank:
        first, last = other, customer
    begin_edit(state, slot)
    if backwards:
        reverse_run(state, first, state.visits[last].previous)
    else:
        reverse_run(state, state.visits[first].next, last)
    finish_edit(state, slot)
    return REJOINED


@routine
def rejoin(state: State, customer: int, leeway: float) -> int:
    """Make the first change that seems to add less than `leeway`, and say what came of it."""
    link, count = state.visits[customer], min(PARTNERS, state.neighbours.count - 1)
    if link.route < 0:
        return UNCHANGED
    drive_as(state, state.routes[link.route].vehicle)
    rate, rank = state.vehicles[state.routes[link.route].vehicle].distance_cost, below(state, count)
    for _ in range(count):
        rank = rank % count + 1
        other = near(state.neighbours, customer, rank)
        partner = state.visits[other]
        if partner.route < 0 or other in (customer, link.next, link.previous):
            continue
        room = leeway - rate * distance(state, customer, other)
        for way in range(1 if state.tuning.windows else 3):
            backwards, other_backwards = way == 2, way == 1
            freed = beyond(state, customer, backwards)[1]
            freed += beyond(state, other, not other_backwards)[1]
            outcome = UNCHANGED
            if room + rate * freed <= 0:
                continue
            if partner.route != link.route and (way == 0 or state.all_return):
                giver, taker = (customer, backwards), (other, other_backwards)
                outcome = try_trade(state, giver, taker, room + rate * freed)
            elif partner.route == link.route and way:
                outcome = try_reversal(state, customer, other, backwards, room + rate * freed)
            if outcome != UNCHANGED:
                return outcome
    return UNCHANGED

"""Sharing an order among visits: each piece but the last fills the room that some trip has."""

import math

from lrpdsl.backends.search.kernels.data.basics import below, clear, mark, near, uniform
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import ROUTED, SHUTTLED, State
from lrpdsl.backends.search.kernels.moves.depots import random_depot
from lrpdsl.backends.search.kernels.moves.ruin import remove_customer
from lrpdsl.backends.search.kernels.moves.scanning import (
    find_spot,
    scan_depots,
    scan_route,
    start_route,
)
from lrpdsl.backends.search.kernels.moves.spots import insert, walk_shortlist
from lrpdsl.backends.search.kernels.routes.loads import amount, carried
from lrpdsl.backends.search.kernels.routes.optional import set_skipped, skip_price
from lrpdsl.backends.search.kernels.routes.pickups import visit_run
from lrpdsl.runtime.compiled import routine

MOST_PIECES = 48
NEAR_ROUTES = 24
SLIVER, NOTHING = 1e-6, 1e-13  # of an order: too little for a visit, and a rounding error
NOISE = 0.3  # in the choice of the next piece


@routine
def remove_other_pieces(state: State) -> None:
    """Remove the whole of each order that has a piece removed, so that it is split afresh."""
    for index in range(state.removed_count):
        piece = state.removed[index]
        visit = state.places[piece].sibling
        while visit != piece and state.places[piece].shared:
            if state.visits[visit].route >= 0:
                remove_customer(state, visit)
            visit = state.places[visit].sibling


@routine
def unplaced(state: State, customer: int) -> tuple[float, int, int]:
    """Of an order: the share that no route has, the visits that are free, and the first of them."""
    left, free, first, visit = 1.0, 0, NONE, customer
    while True:
        visit = state.places[visit].sibling
        if state.visits[visit].route >= 0:
            left -= state.visits[visit].share
        else:
            free, first = free + 1, visit if first == NONE else min(first, visit)
        if visit == customer:
            return left, free, first


@routine
def fitting_share(state: State, customer: int, member: int, vehicle: int, depot: int) -> float:
    """How much of an order fits the trip of the visit `member`, or a new one, and its depot."""
    state.visits[customer].share = share = 1.0
    for which in range(state.load_count):
        room, whole = (
            state.limits[vehicle * state.load_count + which].most,
            amount(state, customer, which),
        )
        if member != NONE:
            trip = carried(state, member, which)
            room -= trip.before + trip.after - amount(state, member, which)
        share = min(share, room / whole) if whole > 0 else share
    if state.has.pickups and visit_run(state, customer)[2] > 0:
        held = 0.0 if member == NONE else state.routes[state.visits[member].route].heaviest
        share = min(
            share, (state.vehicles[vehicle].capacity - held) / visit_run(state, customer)[2]
        )
    site, whole, truck = state.depots[depot], state.places[customer].demand, state.truck.capacity
    room = site.capacity - site.load
    if state.supply == ROUTED and state.supplies[depot].head != NONE:
        room = min(room, truck - state.supplies[state.supplies[depot].head].tour_load)
    elif state.supply == SHUTTLED and truck < math.inf and uniform(state) < 0.5:
        trucks = math.floor((site.load + share * whole) / truck + SLIVER)
        room = min(room, trucks * truck - site.load)
    if site.load < site.least_load and uniform(state) < 0.5:
        room = min(room, site.least_load - site.load)
    return min(share, room / whole) if room > SLIVER * whole > 0 else share


@routine
def list_pieces(state: State, customer: int, left: float, bar: float) -> int:
    """For each near route that has room for some of what is left, and a new one, the best spot."""
    routes, count = state.seen_routes, 0
    for index in range(min(state.neighbours.count, NEAR_ROUTES)):
        slot = state.visits[near(state.neighbours, customer, index)].route
        if slot >= 0:
            mark(routes, slot)
    for index in range(state.slots_used if state.tuning.scans_all else state.touched.routes.count):
        mark(routes, index if state.tuning.scans_all else state.touched.routes.members[index])
    for index in range(-1, routes.count):
        slot, member = routes.members[index] if index >= 0 else NONE, NONE
        vehicle, depot = below(state, state.vehicle_count), near(state.near_depots, customer, 0)
        if slot == NONE:
            drawn = random_depot(state, customer, True)
            depot = depot if drawn == NONE else drawn
        elif state.routes[slot].size == 0:
            continue
        else:
            route, member = state.routes[slot], state.visits[state.first_anchor + slot].next
            vehicle, depot = route.vehicle, route.depot
            # Under reloads it takes any one trip, or makes a new one.
            for _ in range(below(state, route.size + 1) if state.has.reloads else 0):
                member = state.visits[member].next
            member = member if member < state.first_anchor else NONE
        share = state.visits[customer].share = fitting_share(
            state, customer, member, vehicle, depot
        )
        if not SLIVER < share < left - SLIVER or count == MOST_PIECES:
            continue
        state.bar = state.spot.price = bar
        if slot == NONE:
            scan_depots(state, customer)
        else:
            scan_route(state, customer, slot)
        if state.walked:
            walk_shortlist(state, customer)
        if state.spot.price < bar:
            state.spot.share, count = share, count + 1
            state.pieces[count - 1] = state.spot
    clear(routes)
    return count


@routine
def cheapest_cover(state: State, count: int, left: float, visits: int) -> float:
    """The price of making up `left` greedily from the pieces. Its first goes to `state.spot`."""
    total, least = 0.0, math.inf
    for turn in range(visits):
        best, ratio = NONE, math.inf
        for index in range(count):
            piece = state.pieces[index]
            if piece.share >= left - NOTHING:
                least = min(least, total + piece.price)
            elif piece.share > 0:
                weighed = piece.price / piece.share * (1 + NOISE * uniform(state))
                if weighed < ratio:
                    best, ratio = index, weighed
        if best == NONE or total + state.pieces[best].price >= least:
            break
        piece = state.pieces[best]
        if turn == 0:
            state.spot = piece
        total, left = total + piece.price, left - piece.share
        # There is always another new route, or trip.
        piece.share *= piece.route == NONE or state.has.reloads
    return least


@routine
def place_split(state: State, customer: int) -> float:
    """Insert what is missing of an order, piece by piece. Returns about what that added."""
    added, visit = 0.0, customer
    while True:
        visit = state.places[visit].sibling
        if state.visits[visit].route == NONE:
            set_skipped(state, visit, True)
        if visit == customer:
            break
    left, free, visit = unplaced(state, customer)
    while left > NOTHING:
        state.visits[visit].share = left
        whole = state.spot.price if find_spot(state, visit, math.inf) else math.inf
        state.rival_spot = state.spot
        at_random = state.move.exploring and uniform(state) < 0.5
        count = list_pieces(state, visit, left, math.inf if at_random else whole) if free > 1 else 0
        split = math.inf
        if count and at_random:
            split, state.spot = -math.inf, state.pieces[below(state, count)]
        elif count:
            split = cheapest_cover(state, count, left, free)
        may_skip = left == 1 and not state.places[visit].needed and not state.move.eager
        if may_skip and min(whole, split) >= skip_price(state, visit):
            return state.places[visit].skip_cost
        set_skipped(state, visit, False)
        state.visits[visit].share = state.spot.share if split < whole else left
        if min(whole, split) == math.inf:
            start_route(state, visit, near(state.near_depots, visit, 0), 0)
        else:
            spot = state.spot if split < whole else state.rival_spot
            added += spot.price
            insert(state, visit, spot)
        left, free, visit = unplaced(state, customer)
    return added

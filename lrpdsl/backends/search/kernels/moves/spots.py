"""Weighing the places where a customer could go, and putting it in the chosen one."""

from lrpdsl.backends.search.kernels.data.basics import blinks
from lrpdsl.backends.search.kernels.data.records import NONE, Spot
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.plans.prices import time_change
from lrpdsl.backends.search.kernels.routes.clock import (
    at_customer,
    join,
    lateness,
    lengthened,
    read,
)
from lrpdsl.backends.search.kernels.routes.editing import (
    begin_edit,
    connect,
    finish_edit,
    free_slot,
    set_open,
)
from lrpdsl.backends.search.kernels.routes.patching import patch_in
from lrpdsl.backends.search.kernels.routes.travel import side_way, way_to
from lrpdsl.backends.search.kernels.routes.walk import walk
from lrpdsl.backends.search.kernels.routes.ways import set_way
from lrpdsl.runtime.compiled import helper, routine

SHORTLIST = 24
FIRST_SHORTLIST = 4
# A rule's cost can lift every spot above its estimate, so a few sound spots must be enough.
MOST_SOUND_WALKS = 2


@helper
def offer(
    state: State,
    price: float,
    guess: float,
    route: tuple[int, int, int],
    position: tuple[int, int, int],
) -> None:
    """Note a spot: its route's slot, depot and type; the visit before it and its two sides."""
    if price >= state.bar or price < state.shortlist.floor or blinks(state):
        return
    spot = make_room(state, price) if state.walked else state.spot
    if not state.walked:
        state.bar = price
    spot.price, spot.guess = price, guess
    spot.route, spot.depot, spot.vehicle = route
    spot.after, spot.via_in, spot.via_out = position


@routine
def make_room(state: State, price: float) -> Spot:
    """A place for this price in the shortlist, which is in order. A full list sets the bar."""
    index = min(state.shortlist.count, state.shortlist.length - 1)
    state.shortlist.count = index + 1
    while index and state.shortlist.spots[index - 1].price > price:
        state.shortlist.spots[index] = state.shortlist.spots[index - 1]
        index -= 1
    state.shortlist.spots[index].price = price
    if state.shortlist.count == state.shortlist.length:
        state.bar = state.shortlist.spots[state.shortlist.count - 1].price
    return state.shortlist.spots[index]


@helper
def time_price(
    state: State, customer: int, after: int, vehicle: int, time_in: float, time_out: float
) -> tuple[float, float]:
    """What an insertion adds through its duration and windows, and at least in lateness."""
    link, place = state.visits[after], state.places[customer]
    before = state.progress[after].before
    if state.summed:
        longer = time_in + place.service + time_out - state.progress[link.next].leg_time
        route = state.routes[link.route]
        return time_change(
            state, route, state.vehicles[vehicle], lengthened(state, route, longer)
        ), 0.0
    whole = join(read(before), time_in, at_customer(place))
    whole = join(whole, time_out, read(state.progress[link.next].after))
    price = time_change(state, state.routes[link.route], state.vehicles[vehicle], whole)
    if not state.has.lateness:
        return price, 0.0
    ready = before.earliest + before.duration - before.warp
    start = max(ready + time_in, place.earliest)
    guess = lateness(place, start)
    if link.next < state.first_anchor:
        pushed = state.places[link.next]
        old_start = ready + state.progress[link.next].leg_time
        guess += lateness(pushed, start + place.service + time_out) - lateness(pushed, old_start)
    return price, guess


@routine
def walked_change(state: State, customer: int, spot: Spot) -> tuple[float, float]:
    """What a spot adds to its route's walked cost and breach. It leaves the links as they were."""
    slot, after = spot.route, spot.after
    if slot == NONE:
        slot = free_slot(state)
        after = state.first_anchor + slot
        state.visits[after].place = spot.depot
    following = state.visits[after].next
    link, onward = state.visits[customer], state.visits[following]
    old = way_to(onward)
    way_in, way_out = side_way(state, spot.via_in, old), side_way(state, spot.via_out, old)
    connect(state, after, customer)
    connect(state, customer, following)
    link.call, link.via, link.second_call = way_in
    onward.call, onward.via, onward.second_call = way_out
    spot.walked_cost, spot.breach, spot.elapsed = walk(state, slot, spot.vehicle)
    connect(state, after, following)
    link.call = link.via = link.second_call = NONE
    onward.call, onward.via, onward.second_call = old
    route = state.routes[slot]
    return spot.walked_cost - route.walked_cost, spot.breach - route.breach


@routine
def walk_shortlist(state: State, customer: int) -> bool:
    """Price the listed spots exactly, while one could still win. True if an unlisted one could."""
    sound, count, beyond = 0, state.shortlist.count, state.bar
    for index in range(count):
        spot = state.shortlist.spots[index]
        if spot.price >= state.spot.price or sound == MOST_SOUND_WALKS:
            break
        cost, breach = walked_change(state, customer, spot)
        spot.price += cost - spot.guess + state.weights.rule * breach
        if spot.price < state.spot.price:
            state.spot = spot
        sound += breach <= 0 and not state.has.lateness
    state.shortlist.count, state.bar = 0, state.spot.price
    return count == state.shortlist.length and sound == 0 and beyond < state.spot.price


@routine
def insert(state: State, customer: int, spot: Spot) -> None:
    slot, after = spot.route, spot.after
    if slot == NONE:
        slot = free_slot(state)
        after = state.first_anchor + slot
        set_open(state, spot.depot, True)
    route, following = state.routes[slot], state.visits[after].next
    if state.summed and route.size and route.vehicle == spot.vehicle:
        patch_in(state, customer, after)
        route.walked_cost, route.breach, route.elapsed = spot.walked_cost, spot.breach, spot.elapsed
        return
    begin_edit(state, slot)
    connect(state, after, customer)
    connect(state, customer, following)
    route.depot, route.vehicle = spot.depot, spot.vehicle
    if state.has.reloads or state.has.stations:
        old = way_to(state.visits[following])
        set_way(state, customer, side_way(state, spot.via_in, old))
        set_way(state, following, side_way(state, spot.via_out, old))
    finish_edit(state, slot)

"""Where a route reloads, given the order of its customers."""

import math

from lrpdsl.backends.search.kernels.data.basics import near
from lrpdsl.backends.search.kernels.data.records import NONE, RouteRecord
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.plans.prices import stop_price
from lrpdsl.backends.search.kernels.routes.loads import amount, overload
from lrpdsl.backends.search.kernels.routes.travel import distance
from lrpdsl.backends.search.kernels.routes.ways import set_via
from lrpdsl.papers.common.kernels.work import Work
from lrpdsl.runtime.compiled import helper, routine


@helper
def nearest_reload(state: State, route: RouteRecord, origin: int, target: int) -> tuple[int, float]:
    """The best place to reload between two customers, and about what that adds."""
    best, least, count = NONE, math.inf, state.near_facilities.count
    rate, direct = state.vehicles[route.vehicle].distance_cost, distance(state, origin, target)
    for index in range(-int(state.has.depot_reloads), 2 * count):
        via = route.depot
        if index >= 0:
            via = near(state.near_facilities, target if index % 2 else origin, index // 2)
        detour = distance(state, origin, via) + distance(state, via, target) - direct
        price = rate * detour + stop_price(state, via, 0)
        if price < least:
            best, least = via, price
    return best, least


@helper
def longest_trip(state: State, work: Work, vehicle: int, end: int) -> int:
    """The first position of the longest trip that fits and ends before `end`."""
    first = 0
    for which in range(state.load_count):
        start, load = end - 1, amount(state, work.line[end - 1], which)
        while start > first:
            load += amount(state, work.line[start - 1], which)
            if overload(state, load, vehicle, which) > 0:
                break
            start -= 1
        first = start
    return first


@routine
def place_reloads(state: State, work: Work, slot: int) -> None:
    """Within an edit, cut a route into trips that fit, with the least detours."""
    route, count = state.routes[slot], 0
    visit = state.visits[state.first_anchor + slot].next
    while visit < state.first_anchor:
        set_via(state, visit, NONE)
        work.line[count], count, visit = visit, count + 1, state.visits[visit].next
    work.detours[0] = 0.0
    for end in range(1, count + 1):
        best = end - 1
        for start in range(longest_trip(state, work, route.vehicle, end), end):
            if work.detours[start] < work.detours[best]:
                best = start
        work.trip_starts[end] = best
        if end < count:
            work.vias[end], detour = nearest_reload(
                state, route, work.line[end - 1], work.line[end]
            )
            work.detours[end] = work.detours[best] + detour
    start = work.trip_starts[count] if count else 0
    while start:
        set_via(state, work.line[start], work.vias[start])
        start = work.trip_starts[start]

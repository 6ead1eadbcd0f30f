"""Choosing where a route calls at stations."""

from lrpdsl.backends.search.kernels.data.basics import below, near, uniform
from lrpdsl.backends.search.kernels.data.records import DIRECTLY, NONE, Way
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.plans.prices import route_value, time_change, way_price
from lrpdsl.backends.search.kernels.routes.clock import join, read
from lrpdsl.backends.search.kernels.routes.editing import begin_edit, finish_edit
from lrpdsl.backends.search.kernels.routes.track_prices import resource_change
from lrpdsl.backends.search.kernels.routes.travel import distance, drive_as, has_calls, leg, way_to
from lrpdsl.backends.search.kernels.routes.ways import set_way
from lrpdsl.runtime.compiled import helper, routine

DROP_SHARE = 0.2  # of a route's calls, before they are placed again


@helper
def with_call(way: Way, side: int, station: int) -> Way:
    """Side 0 is before any reload, and side 1 after it."""
    return (way[0], way[1], station) if side else (station, way[1], way[2])


@routine
def change_way(state: State, visit: int, way: Way) -> None:
    slot = state.visits[visit].route
    begin_edit(state, slot)
    set_way(state, visit, way)
    finish_edit(state, slot)


@helper
def way_change(state: State, visit: int, way: Way, bar: float) -> float:
    """What another way to a visit adds. If its driving alone reaches `bar`, then just that."""
    link = state.visits[visit]
    route = state.routes[link.route]
    vehicle = state.vehicles[route.vehicle]
    length, time = leg(state, state.visits[link.previous].place, way, link.place, vehicle.pace)
    price = vehicle.distance_cost * (length - link.leg) + way_price(state, way, way_to(link))
    if price >= bar:
        return price
    if state.has.times:
        before, after = state.progress[link.previous].before, state.progress[visit].after
        price += time_change(state, route, vehicle, join(read(before), time, read(after)))
    return price + resource_change(state, NONE, link.previous, route.vehicle, DIRECTLY, way)


@routine
def improve_one_call(state: State, slot: int) -> bool:
    """Add, drop or exchange the call that gains most, if any gains."""
    route, visit = state.routes[slot], state.first_anchor + slot
    drive_as(state, route.vehicle)
    vehicle, best, best_way = state.vehicles[route.vehicle], NONE, DIRECTLY
    # No detour can gain more than the route's penalties and further costs.
    at_stake = route_value(state, route) - vehicle.fixed_cost - route.visit_cost
    least = -1e-9 * at_stake
    at_stake -= vehicle.distance_cost * route.distance - 2 * least
    for _ in range(route.size + int(vehicle.returns)):
        visit = state.visits[visit].next
        link = state.visits[visit]
        old = way_to(link)
        for side in range(1 + (link.via != NONE)):
            for rank in range(
                -1, state.near_stations.count if at_stake > 0 or has_calls(link) else 0
            ):
                station = near(state.near_stations, link.place, rank) if rank >= 0 else NONE
                beyond = distance(state, station, link.place) - link.leg if rank >= 0 else 0.0
                if beyond > 0 and 2 * vehicle.distance_cost * beyond > least + at_stake:
                    break
                if station != old[2 * side] and (rank < 0 or station != state.move.shunned):
                    way = with_call(old, side, station)
                    change = way_change(state, visit, way, least + max(at_stake, 0.0))
                    if change < least:
                        best, best_way, least = visit, way, change
    if best != NONE:
        change_way(state, best, best_way)
    return best != NONE


@routine
def place_calls(state: State, slot: int) -> None:
    """Drop some of a route's calls, so that they can move, and then improve them one by one."""
    route, visit = state.routes[slot], state.first_anchor + slot
    for _ in range(route.size + 1):
        visit = state.visits[visit].next
        if has_calls(state.visits[visit]) and uniform(state) < DROP_SHARE:
            change_way(state, visit, (NONE, state.visits[visit].via, NONE))
    for _ in range(2 * route.size + 2 if route.size else 0):
        if not improve_one_call(state, slot):
            break


@routine
def shake_calls(state: State, customer: int) -> None:
    """Put a random station, or none, on a way to or from a customer, and keep it for this move."""
    visit = customer if uniform(state) < 0.5 else state.visits[customer].next
    rank = below(state, 1 + below(state, state.near_stations.count + 1)) - 1
    station = near(state.near_stations, customer, rank) if rank >= 0 else NONE
    change_way(state, visit, with_call(way_to(state.visits[visit]), below(state, 2), station))
    state.move.exploring = True

"""Hard windows and durations, by spans that join in constant time (after Vidal et al., 2013)."""

import math

from lrpdsl.backends.search.kernels.data.basics import over, piecewise
from lrpdsl.backends.search.kernels.data.records import Place, RouteRecord, TimeSpan, Vehicle
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.runtime.compiled import helper, routine

# The fields of a TimeSpan, held in registers.
Times = tuple[float, float, float, float]


@helper
def read(span: TimeSpan) -> Times:
    return span.duration, span.warp, span.earliest, span.latest


@helper
def write(span: TimeSpan, times: Times) -> None:
    span.duration, span.warp, span.earliest, span.latest = times


@helper
def at_customer(place: Place) -> Times:
    return place.service, 0.0, place.earliest, place.last


@helper
def leaving(depot: Place, vehicle: Vehicle) -> Times:
    return 0.0, 0.0, max(depot.earliest, vehicle.earliest), math.inf


@helper
def ending(depot: Place, vehicle: Vehicle) -> Times:
    return 0.0, 0.0, 0.0, min(depot.last if vehicle.returns else math.inf, vehicle.latest)


@helper
def join(first: Times, travel: float, second: Times) -> Times:
    duration, warp, earliest, latest = first
    next_duration, next_warp, next_earliest, next_latest = second
    reach = duration - warp + travel
    wait = max(next_earliest - reach - latest, 0.0)
    late = max(earliest + reach - next_latest, 0.0)
    return (
        duration + travel + wait + next_duration,
        warp + late + next_warp,
        max(next_earliest - reach, earliest) - wait,
        min(next_latest - reach, latest) + late,
    )


@helper
def warp_with(state: State, customer: int, after: int, time_in: float, time_out: float) -> float:
    """A route's warp with one more customer: what two joins would give, in fewer steps."""
    before, beyond = state.progress[after].before, state.progress[state.visits[after].next].after
    place = state.places[customer]
    start = max(before.earliest + before.duration - before.warp + time_in, place.earliest)
    onward = min(start, place.last) + place.service + time_out
    return (
        before.warp + max(start - place.last, 0.0) + max(onward - beyond.latest, 0.0) + beyond.warp
    )


@helper
def lengthened(state: State, route: RouteRecord, longer: float) -> Times:
    """The times of a route on which no customer has a window, if it took so much longer."""
    depot, vehicle = state.places[route.depot], state.vehicles[route.vehicle]
    return join(leaving(depot, vehicle), route.duration + longer, ending(depot, vehicle))


@helper
def time_excess(duration: float, warp: float, longest: float) -> float:
    return over(warp, 0.0) + over(duration, longest)


@helper
def lateness(place: Place, start: float) -> float:
    """What a start at this time costs under soft windows."""
    late = over(start, place.due)
    return place.late_jump + place.late_slope * late if late > 0 else 0.0


@helper
def duration_cost(vehicle: Vehicle, duration: float) -> float:
    return vehicle.time_rate * duration + piecewise(vehicle.surcharge, duration)


@routine
def measure_times(state: State, slot: int) -> None:
    """Renew the spans before and after each visit of a route, from its legs' times."""
    route, anchor = state.routes[slot], state.first_anchor + slot
    depot, vehicle = state.places[route.depot], state.vehicles[route.vehicle]
    ahead = leaving(depot, vehicle)
    behind = home = ending(depot, vehicle)
    write(state.progress[anchor].before, ahead)
    write(state.progress[anchor].after, home)
    forward, backward = state.visits[anchor].next, state.visits[anchor].previous
    onward = state.progress[anchor].leg_time
    # Both directions in one loop, since each is a chain of dependent steps.
    while forward != anchor:
        progress = state.progress[forward]
        ahead = join(ahead, progress.leg_time, at_customer(state.places[forward]))
        write(progress.before, ahead)
        progress = state.progress[backward]
        behind = join(at_customer(state.places[backward]), onward, behind)
        write(progress.after, behind)
        onward = progress.leg_time
        forward, backward = state.visits[forward].next, state.visits[backward].previous
    route.duration, route.warp, _, _ = join(ahead, state.progress[anchor].leg_time, home)

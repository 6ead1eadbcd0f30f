"""What is on board when stops both deliver and collect, by runs that join in constant time."""

from lrpdsl.backends.search.kernels.data.basics import over
from lrpdsl.backends.search.kernels.data.records import NONE, Haul
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.runtime.compiled import helper, routine

Run = tuple[float, float, float]  # the fields of a Haul
NO_RUN = (0.0, 0.0, 0.0)


@helper
def run_of(haul: Haul) -> Run:
    return haul.delivered, haul.collected, haul.peak


@helper
def visit_run(state: State, visit: int) -> Run:
    place, share = state.places[visit], state.visits[visit].share
    return share * place.demand, share * place.pickup, share * max(place.demand, place.pickup)


@helper
def joined(first: Run, second: Run) -> Run:
    return (
        first[0] + second[0],
        first[1] + second[1],
        max(first[2] + second[0], first[1] + second[2]),
    )


@routine
def measure_hauls(state: State, slot: int) -> None:
    route, anchor = state.routes[slot], state.first_anchor + slot
    run, visit = NO_RUN, state.visits[anchor].next
    while visit != anchor:
        link, haul = state.visits[visit], state.hauls[visit].before
        run = joined(run if link.via == NONE else NO_RUN, visit_run(state, visit))
        haul.delivered, haul.collected, haul.peak = run
        visit = link.next
    run, visit = NO_RUN, state.visits[anchor].previous
    while visit != anchor:
        link, haul = state.visits[visit], state.hauls[visit].after
        run = haul.delivered, haul.collected, haul.peak = joined(visit_run(state, visit), run)
        if link.via != NONE or link.previous == anchor:
            route.overload += peak_excess(run, state.vehicles[route.vehicle].capacity)
            route.heaviest, run = max(route.heaviest, run[2]), NO_RUN
        visit = link.previous


@helper
def peak_excess(run: Run, capacity: float) -> float:
    """Without what the deliveries alone are over, which is counted as for any load."""
    return over(run[2], capacity) - over(run[0], capacity)


@routine
def peak_change(
    state: State, customer: int, after: int, vehicle: int, via_in: int, via_out: int
) -> float:
    """What an insertion adds to the overload, beyond what its deliveries add."""
    following, capacity = state.visits[after].next, state.vehicles[vehicle].capacity
    left, right = run_of(state.hauls[after].before), run_of(state.hauls[following].after)
    change = -peak_excess(joined(left, right), capacity)
    if state.visits[following].via != NONE:
        change = -peak_excess(left, capacity) - peak_excess(right, capacity)
    if via_in != NONE:
        change, left = change + peak_excess(left, capacity), NO_RUN
    left = joined(left, visit_run(state, customer))
    if via_out != NONE:
        change, left = change + peak_excess(left, capacity), NO_RUN
    return change + peak_excess(joined(left, right), capacity)


@helper
def least_peak_change(state: State, customer: int, slot: int, vehicle: int) -> float:
    """No more than `peak_change` anywhere on a route of one trip, which ends with all collected."""
    whole = run_of(state.hauls[state.visits[state.first_anchor + slot].next].after)
    delivered, collected, _ = joined(whole, visit_run(state, customer))
    capacity, peak = state.vehicles[vehicle].capacity, max(whole[2], delivered, collected)
    return peak_excess((delivered, collected, peak), capacity) - peak_excess(whole, capacity)

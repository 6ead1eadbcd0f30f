"""Setting the reloads and stations on the way to a visit, and keeping them lawful."""

from lrpdsl.backends.search.kernels.data.basics import near
from lrpdsl.backends.search.kernels.data.records import NONE, Way
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.routes.travel import way_to
from lrpdsl.runtime.compiled import helper, routine


@helper
def count_visit(state: State, stop: int, change: int) -> None:
    if stop >= state.first_anchor:
        state.waypoint_visits[stop - state.first_anchor] += change


@helper
def set_via(state: State, visit: int, via: int) -> None:
    count_visit(state, state.visits[visit].via, -1)
    count_visit(state, via, 1)
    state.visits[visit].via = via


@routine
def set_way(state: State, visit: int, way: Way) -> None:
    link = state.visits[visit]
    old = way_to(link)
    for index in range(3):
        count_visit(state, old[index], -1)
        count_visit(state, way[index], 1)
    link.call, link.via, link.second_call = way


@routine
def mend_ends(state: State, slot: int) -> None:
    """Let a route reload only at depots where it may, and end with a lawful unloading."""
    visit = anchor = state.first_anchor + slot
    own = state.routes[slot].depot
    while True:
        visit = state.visits[visit].next
        via = state.visits[visit].via
        if 0 <= via < state.depot_count:
            stays = (
                state.has.other_depots and state.depots[via].is_open and via != state.move.shunned
            )
            state.visits[visit].via = via if stays else own
        if visit == anchor:
            break
    last, via = state.visits[anchor].previous, state.visits[anchor].via
    if last == anchor or not state.has.unloading or via == own:
        set_via(state, anchor, NONE)
    elif via == NONE and not state.has.depot_reloads:
        set_via(state, anchor, near(state.near_facilities, last, 0))


@routine
def mend_calls(state: State, slot: int) -> None:
    """Leave one call on a way that has lost its reload, and none on a way that is not driven."""
    visit = anchor = state.first_anchor + slot
    while True:
        visit = state.visits[visit].next
        link = state.visits[visit]
        first, via, second = way_to(link)
        if link.next == visit or not link.driven:
            set_way(state, visit, (NONE, via, NONE))
        elif via == NONE and second != NONE:
            set_way(state, visit, (second if first == NONE else first, NONE, NONE))
        if visit == anchor:
            break


@helper
def call_costs(state: State, slot: int) -> float:
    cost, visit = 0.0, state.first_anchor + slot
    for _ in range(state.routes[slot].size + 1):
        for stop in way_to(state.visits[visit]):
            cost += state.places[stop].visit_cost if stop >= state.first_station else 0.0
        visit = state.visits[visit].next
    return cost

"""Keeping or undoing an edit, and saving the best plan, at the cost of what was touched."""

from lrpdsl.backends.search.kernels.basics import clear, mark
from lrpdsl.backends.search.kernels.records import Marks
from lrpdsl.backends.search.kernels.state import BEST, KEPT, UNSUPPLIED, WORKING, State
from lrpdsl.runtime.compiled import helper, routine


@routine
def copy_route(state: State, slot: int, source: int, target: int) -> None:
    state.routes[target * state.slot_count + slot] = state.routes[source * state.slot_count + slot]
    old, new = source * state.visit_count, target * state.visit_count
    anchor = visit = state.first_anchor + slot
    while True:
        state.visits[new + visit] = state.visits[old + visit]
        if not state.plain:
            state.progress[new + visit] = state.progress[old + visit]
            count = state.measure_count
            for row in range(visit * count, (visit + 1) * count):
                state.carried[new * count + row] = state.carried[old * count + row]
        visit = state.visits[old + visit].next
        if visit == anchor:
            break


@helper
def copy_skips(state: State, customers: Marks, source: int, target: int) -> None:
    old, new = source * state.visit_count, target * state.visit_count
    for index in range(customers.count):
        state.visits[new + customers.members[index]] = state.visits[old + customers.members[index]]
    clear(customers)


@helper
def copy_depot(state: State, depot: int, source: int, target: int) -> None:
    count = state.depot_count
    state.depots[target * count + depot] = state.depots[source * count + depot]


@routine
def copy_shared(state: State, source: int, target: int) -> None:
    """Copy the small tables that belong to no one route or depot."""
    state.subtotals[target] = state.subtotals[source]
    state.totals[target] = state.totals[source]
    count = state.vehicle_count
    for row in range(count):
        state.vehicles[target * count + row].used = state.vehicles[source * count + row].used
    count = state.facility_count
    for row in range(count):
        state.facility_visits[target * count + row] = state.facility_visits[source * count + row]
    if state.supply != UNSUPPLIED:
        count = state.depot_count
        for row in range(count):
            state.feeds[target * count + row] = state.feeds[source * count + row]
        count = state.plant_count
        for row in range(count):
            state.plants[target * count + row] = state.plants[source * count + row]


@routine
def copy_touched(state: State, source: int, target: int) -> None:
    for index in range(state.touched_routes.count):
        copy_route(state, state.touched_routes.members[index], source, target)
    for index in range(state.touched_depots.count):
        copy_depot(state, state.touched_depots.members[index], source, target)
    copy_skips(state, state.touched_skips, source, target)
    copy_shared(state, source, target)
    clear(state.touched_routes)
    clear(state.touched_depots)


@helper
def keep(state: State) -> None:
    for index in range(state.touched_routes.count):
        mark(state.unsaved_routes, state.touched_routes.members[index])
    for index in range(state.touched_skips.count):
        mark(state.unsaved_skips, state.touched_skips.members[index])
    copy_touched(state, WORKING, KEPT)


@helper
def undo(state: State) -> None:
    state.removed_count = 0
    copy_touched(state, KEPT, WORKING)


@routine
def save_best(state: State) -> None:
    """Make the kept plan the best one."""
    for index in range(state.unsaved_routes.count):
        copy_route(state, state.unsaved_routes.members[index], KEPT, BEST)
    clear(state.unsaved_routes)
    copy_skips(state, state.unsaved_skips, KEPT, BEST)
    for depot in range(state.depot_count):
        copy_depot(state, depot, KEPT, BEST)
    copy_shared(state, KEPT, BEST)

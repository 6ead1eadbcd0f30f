"""Keeping or undoing an edit, and saving the best plan, at the cost of what was touched."""

from lrpdsl.backends.search.kernels.data.basics import clear, mark
from lrpdsl.backends.search.kernels.data.records import Marks
from lrpdsl.backends.search.kernels.data.state import BEST, KEPT, UNSUPPLIED, WORKING, State
from lrpdsl.backends.search.kernels.plans.prices import is_broken
from lrpdsl.runtime.compiled import helper, routine


@helper
def copy_record(state: State, slot: int, source: int, target: int) -> None:
    state.routes[target * state.slot_count + slot] = state.routes[source * state.slot_count + slot]
    tracking = state.tracking
    size = state.slot_count * tracking.count
    for row in range(slot * tracking.count, (slot + 1) * tracking.count):
        tracking.endings[target * size + row] = tracking.endings[source * size + row]


@routine
def copy_route(state: State, slot: int, source: int, target: int) -> None:
    copy_record(state, slot, source, target)
    old, new = source * state.visit_count, target * state.visit_count
    anchor = visit = state.first_anchor + slot
    # The best plan is measured afresh when it is taken up again.
    measured, tracking = not state.plain and target != BEST, state.tracking
    while True:
        state.visits[new + visit] = state.visits[old + visit]
        if measured:
            if state.has.times or state.has.reloads:
                state.progress[new + visit] = state.progress[old + visit]
            if state.has.pickups:
                state.hauls[new + visit] = state.hauls[old + visit]
            count = state.load_count
            for row in range(visit * count, (visit + 1) * count):
                state.carried[new * count + row] = state.carried[old * count + row]
            count = tracking.read_count
            for row in range(visit * count, (visit + 1) * count):
                tracking.readings[new * count + row] = tracking.readings[old * count + row]
        visit = state.visits[old + visit].next
        if visit == anchor:
            break


@helper
def copy_visits(state: State, visits: Marks, source: int, target: int) -> None:
    old, new = source * state.visit_count, target * state.visit_count
    for index in range(visits.count):
        visit = visits.members[index]
        state.visits[new + visit], visits.marked[visit] = state.visits[old + visit], False
        if state.has.times:
            state.progress[new + visit].leg_time = state.progress[old + visit].leg_time
    visits.count = 0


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
    count = state.node_count - state.first_anchor
    for row in range(count):
        state.waypoint_visits[target * count + row] = state.waypoint_visits[source * count + row]
    if state.supply != UNSUPPLIED:
        count = state.depot_count
        for row in range(count):
            state.supplies[target * count + row] = state.supplies[source * count + row]
        count = state.plant_count
        for row in range(count):
            state.plants[target * count + row] = state.plants[source * count + row]


@routine
def copy_touched(state: State, source: int, target: int) -> None:
    for index in range(state.touched.routes.count):
        slot = state.touched.routes.members[index]
        if state.patched[slot]:
            copy_record(state, slot, source, target)
        else:
            copy_route(state, slot, source, target)
        state.patched[slot] = False
    for index in range(state.touched.depots.count):
        copy_depot(state, state.touched.depots.members[index], source, target)
    copy_visits(state, state.touched.skips, source, target)
    copy_visits(state, state.touched.visits, source, target)
    copy_shared(state, source, target)
    rows = state.rows
    for index in range(rows.touched.count):
        row = rows.touched.members[index]
        rows.values[target * rows.count + row] = rows.values[source * rows.count + row]
    clear(rows.touched)
    clear(state.touched.routes)
    clear(state.touched.depots)


@routine
def keep(state: State) -> None:
    for index in range(state.touched.routes.count):
        slot = state.touched.routes.members[index]
        mark(state.touched.unsaved_routes, slot)
        if is_broken(state, state.routes[slot]):
            mark(state.broken_routes, slot)
    for index in range(state.touched.depots.count):
        mark(state.touched.unsaved_depots, state.touched.depots.members[index])
    for index in range(state.touched.skips.count):
        mark(state.touched.unsaved_skips, state.touched.skips.members[index])
    copy_touched(state, WORKING, KEPT)


@helper
def undo(state: State) -> None:
    state.removed_count = 0
    copy_touched(state, KEPT, WORKING)


@routine
def save_best(state: State) -> None:
    """Make the kept plan the best one."""
    for index in range(state.touched.unsaved_routes.count):
        copy_route(state, state.touched.unsaved_routes.members[index], KEPT, BEST)
    clear(state.touched.unsaved_routes)
    copy_visits(state, state.touched.unsaved_skips, KEPT, BEST)
    for index in range(state.touched.unsaved_depots.count):
        copy_depot(state, state.touched.unsaved_depots.members[index], KEPT, BEST)
    clear(state.touched.unsaved_depots)
    copy_shared(state, KEPT, BEST)

"""Moving and dropping reloads, and opening and closing waypoints."""

from lrpdsl.backends.search.kernels.data.basics import below, demand_of, over, uniform
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.moves.depots import random_depot
from lrpdsl.backends.search.kernels.routes.editing import begin_edit, finish_edit
from lrpdsl.backends.search.kernels.routes.loads import carried
from lrpdsl.backends.search.kernels.routes.travel import (
    way_to,
)
from lrpdsl.backends.search.kernels.routes.ways import set_via, set_way
from lrpdsl.runtime.compiled import routine

KEEP_NEEDLESS = 0.2
DROP_NEEDED = 0.05


@routine
def thin_reloads(state: State, slot: int) -> None:
    """Drop most reloads of a route that its trips no longer need, and a few that they do."""
    capacity = state.vehicles[state.routes[slot].vehicle].capacity
    begin_edit(state, slot)
    load, visit = 0.0, state.visits[state.first_anchor + slot].next
    while visit < state.first_anchor:
        link = state.visits[visit]
        if link.via != NONE:
            needed = over(load + carried(state, visit, 0).after, capacity) > 0
            keeping = 1 - DROP_NEEDED if needed else KEEP_NEEDLESS
            if uniform(state) < keeping and link.via != state.move.shunned:
                load = 0.0
            else:
                set_via(state, visit, NONE)
        load, visit = load + demand_of(state, visit), link.next
    finish_edit(state, slot)


@routine
def shake_reload(state: State, customer: int) -> None:
    """Give a customer a random reload before it, or none; often in place of the next one's."""
    link = state.visits[customer]
    if link.previous >= state.first_anchor:
        # No reload comes before the first customer, but a collection round has one at its end.
        customer = link.previous
    choice = below(state, 1 + state.has.depot_reloads + state.facility_count)
    via = state.first_anchor + choice
    if choice >= state.facility_count:
        via = NONE if choice == state.facility_count else state.routes[link.route].depot
    if 0 <= via < state.depot_count and state.has.other_depots:
        via = random_depot(state, link.place, True)
    begin_edit(state, link.route)
    set_via(state, customer, via)
    if uniform(state) < 0.5:
        beside = state.visits[customer]
        set_via(state, beside.next if uniform(state) < 0.5 else beside.previous, NONE)
    finish_edit(state, link.route)


@routine
def shake_waypoint(state: State, waypoint: int) -> None:
    """Overlook an unused waypoint's opening cost for one move, or send its visits elsewhere."""
    if state.waypoint_visits[waypoint - state.first_anchor] == 0:
        state.move.favoured = waypoint
        return
    state.move.shunned, instead = waypoint, NONE
    if waypoint < state.first_station:
        instead = state.first_anchor + below(state, state.facility_count)
    for visit in range(state.depot_count, state.first_anchor + state.slots_used):
        link = state.visits[visit]
        first, via, second = way_to(link)
        if waypoint in (first, via, second):
            via = via if via != waypoint else NONE if instead == waypoint else instead
            begin_edit(state, link.route)
            set_way(state, visit, (NONE, via, NONE))
            finish_edit(state, link.route)

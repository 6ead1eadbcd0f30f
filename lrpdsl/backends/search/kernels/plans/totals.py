"""The working plan's total: the kept one, corrected for what was touched since."""

from lrpdsl.backends.search.kernels.data.basics import SLACK, over
from lrpdsl.backends.search.kernels.data.records import Depot, RouteRecord, Score
from lrpdsl.backends.search.kernels.data.state import DIRECT, KEPT, ROUTED, SHUTTLED, WORKING, State
from lrpdsl.backends.search.kernels.plans.prices import (
    depot_excess,
    route_cost,
    route_time_excess,
    rule_excess,
)
from lrpdsl.backends.search.kernels.plans.supply_direct import add_shipments
from lrpdsl.backends.search.kernels.plans.supply_routed import add_tours
from lrpdsl.backends.search.kernels.plans.supply_shuttled import add_shuttles
from lrpdsl.backends.search.kernels.routes.optional import skip_cost
from lrpdsl.backends.search.kernels.routes.rows import add_row, recount_rows
from lrpdsl.runtime.compiled import helper, routine


@helper
def add_route(state: State, score: Score, route: RouteRecord, sign: float) -> None:
    if route.size:
        score.cost += sign * route_cost(state, route)
        score.load += sign * route.overload
        score.time += sign * route_time_excess(state, route)
        score.rule += sign * rule_excess(route)


@helper
def add_depot(score: Score, depot: Depot, sign: float) -> None:
    if depot.is_open:
        work = depot.unit_cost * depot.load + depot.route_cost * depot.routes
        score.cost += sign * (depot.open_cost + work)
        score.depot += sign * depot_excess(depot, depot.load)
        score.count += sign * over(float(depot.routes), depot.most_routes)
    else:
        score.cost += sign * depot.closed_cost


@helper
def denoised(excess: float) -> float:
    """A true excess is above SLACK, so less is what rounding left behind."""
    return excess if excess > SLACK / 2 else 0.0


@routine
def add_shared(state: State) -> None:
    """From the subtotal to the total, but for the rules on whole plans."""
    subtotal, total = state.subtotals[WORKING], state.totals[WORKING]
    subtotal.load, subtotal.depot = denoised(subtotal.load), denoised(subtotal.depot)
    subtotal.time, subtotal.rule = denoised(subtotal.time), denoised(subtotal.rule)
    subtotal.row = denoised(subtotal.row)
    state.totals[WORKING] = subtotal
    total.count += over(total.open_depots, state.at_most) + over(state.at_least, total.open_depots)
    for row in range(state.vehicle_count):
        total.count += over(float(state.vehicles[row].used), state.vehicles[row].count)
    for row in range(state.node_count - state.first_anchor):
        if state.waypoint_visits[row]:
            total.cost += state.places[state.first_anchor + row].opening_cost
    if state.supply == DIRECT:
        add_shipments(state, total)
    elif state.supply == ROUTED:
        add_tours(state, total)
    elif state.supply == SHUTTLED:
        add_shuttles(state, total)


@routine
def update_total(state: State) -> None:
    subtotal = state.subtotals[WORKING]
    open_depots = subtotal.open_depots
    state.subtotals[WORKING] = state.subtotals[KEPT]
    subtotal.open_depots = open_depots
    for index in range(state.touched.routes.count):
        slot = state.touched.routes.members[index]
        add_route(state, subtotal, state.routes[KEPT * state.slot_count + slot], -1.0)
        add_route(state, subtotal, state.routes[slot], 1.0)
    for index in range(state.touched.depots.count):
        depot = state.touched.depots.members[index]
        add_depot(subtotal, state.depots[KEPT * state.depot_count + depot], -1.0)
        add_depot(subtotal, state.depots[depot], 1.0)
    for index in range(state.touched.skips.count):
        customer = state.touched.skips.members[index]
        subtotal.cost += skip_cost(state, customer, WORKING) - skip_cost(state, customer, KEPT)
    for index in range(state.rows.touched.count):
        add_row(state, subtotal, state.rows.touched.members[index], KEPT, -1.0)
        add_row(state, subtotal, state.rows.touched.members[index], WORKING, 1.0)
    add_shared(state)


@routine
def recount_total(state: State) -> None:
    """The total from nothing, which sheds the rounding errors of many updates."""
    subtotal = state.subtotals[WORKING]
    subtotal.cost = subtotal.load = subtotal.depot = 0.0
    subtotal.time = subtotal.count = subtotal.rule = subtotal.row = 0.0
    if state.rows.count:
        recount_rows(state)
    for row in range(state.rows.count):
        add_row(state, subtotal, row, WORKING, 1.0)
    for slot in range(state.slots_used):
        add_route(state, subtotal, state.routes[slot], 1.0)
    skips = state.has.skips or state.has.splits
    for customer in range(state.depot_count, state.first_anchor if skips else 0):
        subtotal.cost += skip_cost(state, customer, WORKING)
    for depot in range(state.depot_count):
        add_depot(subtotal, state.depots[depot], 1.0)
    add_shared(state)

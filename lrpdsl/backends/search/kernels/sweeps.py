"""Passes over the whole plan, which try one change after another and keep those that help."""

import math

from lrpdsl.backends.search.kernels.data.basics import clear, mark, near, uniform
from lrpdsl.backends.search.kernels.data.records import NONE, Score
from lrpdsl.backends.search.kernels.data.state import KEPT, WORKING, State
from lrpdsl.backends.search.kernels.moves.depots import best_cut, move_route, vacate
from lrpdsl.backends.search.kernels.moves.random_move import settle
from lrpdsl.backends.search.kernels.moves.tails import cut_after, join_ends
from lrpdsl.backends.search.kernels.plans.journal import keep, undo
from lrpdsl.backends.search.kernels.plans.prices import base_price, breaks_more, is_broken, value
from lrpdsl.backends.search.kernels.routes.editing import set_open
from lrpdsl.backends.search.kernels.routes.loads import count_ineligible
from lrpdsl.backends.search.kernels.routes.python_rules import add_plan_rules
from lrpdsl.runtime.compiled import helper, routine

OVERLOOKED = 0.15  # of the sites, so that one that only seems best does not always hide the rest


@routine
def is_no_less_lawful(state: State) -> bool:
    """Price the edit in hand, and say whether it breaks no kind of rule more than before."""
    settle(state)
    if state.python.plan_rule_count:
        add_plan_rules(state)
    return not breaks_more(state.totals[WORKING], state.totals[KEPT])


@routine
def keep_if_better(state: State, leeway: float) -> None:
    bar = value(state, state.totals[KEPT]) + leeway
    if is_no_less_lawful(state) and value(state, state.totals[WORKING]) < bar:
        keep(state)
    else:
        undo(state)


@helper
def is_end(state: State, customer: int) -> bool:
    link = state.visits[customer]
    return max(link.next, link.previous) >= state.first_anchor


@routine
def join_routes(state: State) -> None:
    """Join routes at each of the ordered pairs of customers, after Clarke and Wright."""
    for index in range(0, state.order_count, 2):
        last, first = state.order[index], state.order[index + 1]
        slot, other = state.visits[last].route, state.visits[first].route
        if slot != other and is_end(state, last) and is_end(state, first):
            route = state.routes[slot]
            if route.load + state.routes[other].load <= state.vehicles[route.vehicle].capacity:
                join_ends(state, last, first)
                keep_if_better(state, 0.0)


@helper
def routes_excess(score: Score) -> float:
    return score.load + score.time + score.rule


@routine
def split_route(state: State, slot: int) -> bool:
    """Cut a route where that leaves the least excess, whatever it costs, if any cut helps."""
    total, customer = state.totals[WORKING], state.visits[state.first_anchor + slot].next
    best, least, cheapest = NONE, routes_excess(state.totals[KEPT]) * (1 - 1e-9), -math.inf
    for _ in range(state.routes[slot].size - 1):
        cut_after(state, customer)
        lawful, excess = is_no_less_lawful(state), routes_excess(total)
        if lawful and (excess < least or (excess == least and total.cost < cheapest)):
            best, least, cheapest = customer, excess, total.cost
        undo(state)
        customer = state.visits[customer].next
    if best != NONE:
        cut_after(state, best)
        keep_if_better(state, math.inf)
    return best != NONE


@routine
def split_routes(state: State) -> None:
    """Split the routes that break a rule, while there are vehicles to spare."""
    slot = 0
    while slot < state.slots_used:
        route = state.routes[slot]
        vehicle, depot = state.vehicles[route.vehicle], state.depots[route.depot]
        spare = vehicle.used < vehicle.count and depot.routes < depot.most_routes
        if spare and is_broken(state, route) and split_route(state, slot):
            slot = min(slot, state.spare_slot)
        else:
            slot += 1


@routine
def best_site(state: State, old: int) -> int:
    """Where near a depot, which has just been closed, the seen routes would cost least; or NONE."""
    best, least, routes = NONE, math.inf, state.seen_routes
    for rank in range(state.near_sites.count):
        site = near(state.near_sites, old, rank)
        if site == old or state.depots[site].is_open or uniform(state) < OVERLOOKED:
            continue
        price = base_price(state, site, state.depots[old].load)
        price += state.depots[site].route_cost * (routes.count - 1)
        for index in range(routes.count):
            slot = routes.members[index]
            vehicle = state.routes[slot].vehicle
            price += state.vehicles[vehicle].distance_cost * best_cut(state, slot, site)[1]
            if state.has.lists:
                price += state.weights.rule * count_ineligible(state, slot, site, vehicle)
        if price < least:
            best, least = site, price
    return best


@routine
def resite_depots(state: State) -> None:
    """Move each of the ordered depots, with its routes, to a near site or to another size."""
    routes = state.seen_routes
    for index in range(state.order_count):
        old = state.order[index]
        for slot in range(state.slots_used):
            if state.routes[slot].depot == old and state.routes[slot].size:
                mark(routes, slot)
        set_open(state, old, False)
        new = best_site(state, old)
        for position in range(routes.count if new != NONE else 0):
            move_route(state, routes.members[position], new)
        if new != NONE and routes.count:
            if state.depots[old].guests:
                vacate(state, old, True)
            keep_if_better(state, -state.tuning.temperature * math.log(1.0 - uniform(state)))
        else:
            undo(state)
        state.move.shunned = NONE
        clear(routes)

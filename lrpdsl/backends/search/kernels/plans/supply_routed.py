"""Routed supply: tours from plants through depots, searched together with the routes."""

import math

from lrpdsl.backends.search.kernels.data.basics import below, blinks, over, uniform
from lrpdsl.backends.search.kernels.data.records import NONE, Score
from lrpdsl.backends.search.kernels.data.state import WORKING, State
from lrpdsl.backends.search.kernels.plans.prices import value
from lrpdsl.backends.search.kernels.plans.supply_direct import CRUMB
from lrpdsl.runtime.compiled import helper, routine

MOST_REPLACED = 4


@helper
def add_arc(state: State, total: Score, origin: int, destination: int) -> None:
    cost = state.supply_costs[origin * (state.depot_count + state.plant_count) + destination]
    if cost < math.inf:
        total.cost += cost
    else:
        total.rule += 1.0


@routine
def add_tours(state: State, total: Score) -> None:
    for number in range(state.plant_count):
        state.plants[number].shipped = 0.0
    tours = 0.0
    for head in range(state.depot_count):
        supplied = state.supplies[head]
        if supplied.head != head:
            continue
        origin = home = state.depot_count + supplied.plant
        supplied.tour_load, depot = 0.0, head
        while depot != NONE:
            add_arc(state, total, origin, depot)
            supplied.tour_load += state.depots[depot].load
            origin, depot = depot, state.supplies[depot].next
        add_arc(state, total, origin, home)
        total.depot += over(supplied.tour_load, state.truck.capacity)
        state.plants[supplied.plant].shipped += supplied.tour_load
        tours += 1
    total.cost += tours * state.truck.fixed_cost
    total.count += over(tours, state.truck.count)
    for number in range(state.plant_count):
        plant = state.plants[number]
        total.cost += plant.opening_cost * (plant.shipped > CRUMB)
        total.depot += over(plant.shipped, plant.capacity)


@helper
def tours_value(state: State) -> float:
    """For comparing tours only: it uses the working total as scratch."""
    state.totals[WORKING] = state.subtotals[WORKING]
    add_tours(state, state.totals[WORKING])
    return value(state, state.totals[WORKING])


@helper
def lead(state: State, head: int, plant: int) -> None:
    state.supplies[head].plant, depot = plant, head
    while depot != NONE:
        state.supplies[depot].head, depot = head, state.supplies[depot].next


@routine
def leave_tour(state: State, depot: int) -> None:
    supplied = state.supplies[depot]
    if supplied.head == depot:
        if supplied.next != NONE:
            lead(state, supplied.next, supplied.plant)
    elif supplied.head != NONE:
        before = supplied.head
        while state.supplies[before].next != depot:
            before = state.supplies[before].next
        state.supplies[before].next = supplied.next
    supplied.head = supplied.next = NONE


@routine
def join_tour(state: State, depot: int, option: int) -> bool:
    """Options count the places after each depot, before each head, and alone from each plant."""
    supplied, count = state.supplies[depot], state.depot_count
    if option >= 2 * count:
        lead(state, depot, option - 2 * count)
    elif option < count and state.supplies[option].head != NONE:
        supplied.head, supplied.next = state.supplies[option].head, state.supplies[option].next
        state.supplies[option].next = depot
    elif option >= count and state.supplies[option - count].head == option - count:
        supplied.next = option - count
        lead(state, depot, state.supplies[supplied.next].plant)
    return supplied.head != NONE


@routine
def join_best_tour(state: State, depot: int) -> None:
    best, least = 2 * state.depot_count, math.inf
    for option in range(2 * state.depot_count + state.plant_count):
        if join_tour(state, depot, option):
            price = tours_value(state)
            if price < least and not (least < math.inf and blinks(state)):
                best, least = option, price
            leave_tour(state, depot)
    join_tour(state, depot, best)


@routine
def mend_tours(state: State) -> None:
    """Put each loaded depot on a tour, and take off those that this edit closed or emptied."""
    for index in range(state.touched.depots.count):
        depot = state.touched.depots.members[index]
        # An idle depot may be a tour's shortcut, so now and then it stays.
        stays = state.move.exploring and state.depots[depot].is_open
        if state.depots[depot].load <= CRUMB and not stays:
            leave_tour(state, depot)
    first = below(state, state.depot_count)
    for step in range(state.depot_count):
        depot = (first + step) % state.depot_count
        if state.supplies[depot].head == NONE and state.depots[depot].load > CRUMB:
            join_best_tour(state, depot)


@routine
def shake_tours(state: State) -> None:
    """Change a tour's plant, add an idle depot as a shortcut, or leave a few for `mend_tours`."""
    for _ in range(1 + below(state, MOST_REPLACED)):
        depot = below(state, state.depot_count)
        head = state.supplies[depot].head
        if head == NONE:
            if state.depots[depot].is_open and uniform(state) < 0.5:
                join_best_tour(state, depot)
        elif state.plant_count > 1 and uniform(state) < 0.3:
            state.supplies[head].plant = below(state, state.plant_count)
        else:
            leave_tour(state, depot)

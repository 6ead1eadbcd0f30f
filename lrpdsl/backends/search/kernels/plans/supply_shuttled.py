"""Supply by whole trips. It is greedy, by habits of each depot that the search varies."""

import math

import numpy as np

from lrpdsl.backends.search.kernels.data.basics import SLACK, below, over
from lrpdsl.backends.search.kernels.data.records import NONE, Score
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.backends.search.kernels.plans.supply_direct import ship, unit_cost
from lrpdsl.runtime.compiled import helper, routine

GOES_FIRST, EMPTIES_PLANTS = 1, 2  # the latter even if its last truck is not full


@helper
def truckloads(state: State, load: float) -> float:
    return max(float(np.ceil((load - SLACK) / state.truck.capacity)), 1.0) if load > SLACK else 0.0


@helper
def next_plant(state: State, depot: int) -> int:
    """The depot's own choice, or else the cheapest, of those with stock that it has not used."""
    best, least = NONE, math.inf
    for number in range(state.plant_count):
        plant, cost = state.plants[number], unit_cost(state, number, depot)
        unused = state.flows[number * state.depot_count + depot] == 0
        if cost < math.inf and unused and plant.capacity - plant.shipped > SLACK:
            cost = -1.0 if number == state.supplies[depot].plant else cost
            if cost < least:
                best, least = number, cost
    return best


@routine
def add_shuttles(state: State, total: Score) -> None:
    for number in range(state.plant_count):
        state.plants[number].shipped = 0.0
    for lane in range(state.plant_count * state.depot_count):
        state.flows[lane] = 0.0
    trips, truck = 0.0, state.truck.capacity
    for turn in range(2 * state.depot_count):
        depot = turn % state.depot_count
        habits, left = state.supplies[depot].habits, state.depots[depot].load
        if (habits & GOES_FIRST > 0) != (turn == depot):
            continue
        while left > SLACK and next_plant(state, depot) != NONE:
            number = next_plant(state, depot)
            amount = min(left, state.plants[number].capacity - state.plants[number].shipped)
            amount = left if amount > left - SLACK / 2 else amount
            if truck < amount < left and not habits & EMPTIES_PLANTS:
                amount -= amount % truck
            ship(state, number, depot, amount)
            left, trips = left - amount, trips + truckloads(state, amount)
            total.cost += truckloads(state, amount) * unit_cost(state, number, depot)
        total.depot += over(left, 0.0)
    total.count += over(trips, state.truck.count)
    for number in range(state.plant_count):
        total.cost += state.plants[number].opening_cost * (state.plants[number].shipped > 0)


@helper
def shake_shuttles(state: State) -> None:
    supplied = state.supplies[below(state, state.depot_count)]
    supplied.plant, supplied.habits = below(state, state.plant_count + 1) - 1, below(state, 4)

"""Direct supply: the cheapest shipments from the allowed plants, by successive shortest paths."""

import math

from lrpdsl.backends.search.kernels.data.basics import over
from lrpdsl.backends.search.kernels.data.records import NONE, Score
from lrpdsl.backends.search.kernels.data.state import State
from lrpdsl.runtime.compiled import helper, routine

CRUMB = 1e-9  # a smaller flow, or saving, is rounding noise


@helper
def unit_cost(state: State, plant: int, depot: int) -> float:
    if not state.plants[plant].allowed:
        return math.inf
    width = state.depot_count + state.plant_count
    return state.supply_costs[(state.depot_count + plant) * width + depot]


@helper
def ship(state: State, plant: int, depot: int, amount: float) -> None:
    state.flows[plant * state.depot_count + depot] += amount
    state.plants[plant].shipped += amount


@routine
def ship_from_cheapest(state: State) -> float:
    """Supply each depot whatever the capacities. Returns the load that no plant can reach."""
    stranded = 0.0
    for plant in range(state.plant_count):
        state.plants[plant].shipped = state.plants[plant].relief = 0.0
    for depot in range(state.depot_count):
        cheapest, least = NONE, math.inf
        for plant in range(state.plant_count):
            state.flows[plant * state.depot_count + depot] = 0.0
            if unit_cost(state, plant, depot) < least:
                cheapest, least = plant, unit_cost(state, plant, depot)
        if cheapest == NONE:
            stranded += over(state.depots[depot].load, 0.0)
        else:
            ship(state, cheapest, depot, state.depots[depot].load)
    return stranded


@routine
def find_reliefs(state: State) -> None:
    """Each full plant's cheapest chain of handovers to one with room, by Bellman and Ford."""
    for number in range(state.plant_count):
        plant = state.plants[number]
        plant.relief = 0.0 if plant.capacity - plant.shipped > CRUMB else math.inf
        plant.relief_plant = NONE
    for _ in range(state.plant_count - 1):
        for number in range(state.plant_count):
            plant = state.plants[number]
            if plant.capacity - plant.shipped > CRUMB:
                continue
            for depot in range(state.depot_count):
                if state.flows[number * state.depot_count + depot] <= CRUMB:
                    continue
                for other in range(state.plant_count):
                    change = unit_cost(state, other, depot) - unit_cost(state, number, depot)
                    if change + state.plants[other].relief < plant.relief - CRUMB:
                        plant.relief = change + state.plants[other].relief
                        plant.relief_plant, plant.relief_depot = other, depot


@routine
def relieve(state: State, number: int) -> bool:
    """Shift what one chain can take off an overloaded plant, and say whether that was any."""
    find_reliefs(state)
    amount = state.plants[number].shipped - state.plants[number].capacity
    giver, steps = number, 0
    while state.plants[giver].relief_plant != NONE and steps < state.plant_count:
        amount = min(
            amount, state.flows[giver * state.depot_count + state.plants[giver].relief_depot]
        )
        giver, steps = state.plants[giver].relief_plant, steps + 1
    amount = min(amount, state.plants[giver].capacity - state.plants[giver].shipped)
    if amount <= CRUMB:
        return False
    giver = number
    for _ in range(steps):
        taker, depot = state.plants[giver].relief_plant, state.plants[giver].relief_depot
        ship(state, giver, depot, -amount)
        ship(state, taker, depot, amount)
        giver = taker
    return True


@routine
def add_shipments(state: State, total: Score) -> None:
    """Add the supply to the total, and tell each depot what one more unit would cost."""
    total.depot += ship_from_cheapest(state)
    for number in range(state.plant_count):
        plant = state.plants[number]
        while over(plant.shipped, plant.capacity) > 0 and relieve(state, number):
            pass
    for depot in range(state.depot_count):
        state.supplies[depot].marginal = state.weights.depot
    for number in range(state.plant_count):
        plant = state.plants[number]
        total.depot += over(plant.shipped, plant.capacity)
        total.cost += plant.opening_cost * (plant.shipped > CRUMB)
        for depot in range(state.depot_count):
            price, supplied = unit_cost(state, number, depot), state.supplies[depot]
            if state.flows[number * state.depot_count + depot] > CRUMB:
                total.cost += price * state.flows[number * state.depot_count + depot]
            if price < math.inf:
                supplied.marginal = min(supplied.marginal, price + plant.relief)

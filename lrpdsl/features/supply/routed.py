"""The meaning of routed supply: tours from a plant through open depots and back."""

import math
from collections import Counter, defaultdict
from collections.abc import Generator, Iterator

import numpy as np

from lrpdsl.features.counting import (
    best_total,
    exceeds,
    required_demand,
    required_orders,
)
from lrpdsl.features.wording import counted, for_each, listed, place
from lrpdsl.problem import (
    TOLERANCE,
    Charge,
    NodeSupplyRoute,
    Problem,
    RoutedSupply,
    ScheduledPlan,
    Violation,
    show,
)


def judge(
    problem: Problem, supply: RoutedSupply, scheduled: ScheduledPlan
) -> Generator[Charge | Violation, None, dict[int, float]]:
    """Yields the charges and violations, and returns what each plant ships."""
    tours, loads = scheduled.plan.supply_routes, scheduled.depot_loads
    is_open = set(scheduled.plan.open_depots)
    shipped: dict[int, float] = defaultdict(float)
    for tour in tours:
        load = sum(loads[depot] for depot in set(tour.depots))
        shipped[tour.plant] += load
        yield from _judge_tour(problem, supply, tour, load, is_open)
    if len(tours) > supply.count:
        yield Violation(
            f"vehicle {supply.vehicle} makes {counted(len(tours), 'supply tour')}, "
            f"above its count of {show(supply.count)}"
        )
    visits = Counter(depot for tour in tours for depot in tour.depots)
    for depot, load in enumerate(loads):
        if visits[depot] > 1:
            yield Violation(f"{place(problem, depot)} is supplied {visits[depot]} times")
        elif load > TOLERANCE and not visits[depot]:
            yield Violation(f"{place(problem, depot)} loads {show(load)}, but is on no supply tour")
    return shipped


def _judge_tour(
    problem: Problem, supply: RoutedSupply, tour: NodeSupplyRoute, load: float, is_open: set[int]
) -> Iterator[Charge | Violation]:
    ids = problem.node_ids
    name = f"the supply tour from {ids[tour.plant]}"
    yield Charge("supply", supply.fixed_cost)
    if not tour.depots:
        yield Violation(f"{name} visits no depot")
        return
    name += f" through {listed([ids[depot] for depot in tour.depots])}"
    path = (tour.plant, *tour.depots, tour.plant)
    for leg, distance in enumerate(supply.travel.distances(path[:-1], path[1:]).tolist()):
        if distance < math.inf:
            yield Charge("supply", supply.distance_cost * distance)
        else:
            arc = f"from {place(problem, path[leg])} to {place(problem, path[leg + 1])}"
            yield Violation(f"{name} takes the forbidden arc {arc}")
    for depot in tour.depots:
        if depot not in is_open:
            yield Violation(f"{name} visits depot {ids[depot]}, which is not open")
    if load > supply.capacity + TOLERANCE:
        holds = f"vehicle {supply.vehicle} holds {show(supply.capacity)}"
        yield Violation(f"{name} carries {show(load)}, but {holds}")


def obstacles(problem: Problem, supply: RoutedSupply) -> Iterator[str]:
    """A depot is on one tour, so its whole load comes in one truck from one plant."""
    customers, demand = problem.customers, required_demand(problem)
    most = min(supply.capacity, problem.plants.capacity.max(initial=0.0))
    yield from for_each(
        required_orders(problem) > most + TOLERANCE,
        lambda row: (
            f"customer {customers.ids[row]} orders {show(customers.demand[row])}, "
            f"but one supply tour by {supply.vehicle} brings a depot at most {show(most)}"
        ),
    )
    tours = min(supply.count, best_total(problem, np.sign(problem.depots.capacity)))
    if exceeds(problem, demand, room := tours * most if tours else 0.0):
        yield (
            f"the customers order {show(demand)} in all, but {counted(tours, 'supply tour')} "
            f"by {supply.vehicle}, the most there can be, can bring {show(room)}"
        )

"""A first echelon, from plants to depots."""

import math
from collections import Counter, defaultdict
from collections.abc import Generator, Iterator

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import Feature, has_rows
from lrpdsl.features.wording import SHUTTLE, counted, for_each, listed, place, the_shipment, warning
from lrpdsl.ir import (
    Facts,
    Model,
)
from lrpdsl.problem import (
    UNLIMITED,
    Charge,
    Diagnostic,
    DirectSupply,
    Field,
    NodeSupplyRoute,
    Problem,
    RoutedSupply,
    ScheduledPlan,
    Violation,
    show,
)


class Supply(Feature):
    """Each depot's load comes from plants, in shipments or on tours."""

    position = 8
    fields = [
        Field(
            "plants", "capacity", float, UNLIMITED, meaning="the most that it ships", unit="load"
        ),
        Field(
            "plants", "opening_cost", float, 0.0, meaning="paid if it ships anything", unit="money"
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.supply is not None

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        origins = problem.origins
        if len(problem.plants) and not problem.supply:
            suggestion = "add 'supply direct', 'supply routed by' or 'supply shuttled by'"
            yield warning("the plants are never used", origins.get("plants"), suggestion)
        if problem.supply and not len(problem.plants) and has_rows(problem):
            yield Diagnostic("supply needs a plant", origins.get("supply"), "add a 'plants' table")

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        if not facts.depots_load_all:
            return
        demand, room = facts.required_demand, problem.plants.capacity.sum()
        if facts.exceeds(demand, room):
            yield (
                f"the customers order {show(demand)} in all, "
                f"but the plants have a capacity of {show(room)}"
            )
        if isinstance(problem.supply, RoutedSupply):
            yield from _too_few_tours(problem, facts, problem.supply)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        supply, plants = problem.supply, problem.plants
        if isinstance(supply, RoutedSupply):
            shipped = yield from _judge_tours(problem, supply, scheduled)
        else:
            shipped = yield from _judge_shipments(problem, scheduled)
        for plant, amount in shipped.items():
            row = plant - problem.plant_nodes.start
            if amount > problem.tolerances.load:
                yield Charge("supply", plants.opening_cost[row], once=row, places=(plant,))
            if amount > plants.capacity[row] + problem.tolerances.load:
                yield Violation(
                    f"plant {plants.ids[row]} ships {show(amount)}, "
                    f"above its capacity of {show(plants.capacity[row])}"
                )

    def lower(self, problem: Problem, model: Model) -> Model:
        is_plant, nodes = model.among(problem.plant_nodes), problem.nodes
        model = model.amend(
            "places",
            opening_cost=np.where(is_plant, nodes.opening_cost, model.places.opening_cost),
            stock=np.where(is_plant, nodes.capacity, 0.0),
        )
        return evolve(model, supply=problem.supply, plants=problem.plant_nodes)


def lane_distance(problem: Problem, supply: DirectSupply, plant: int, depot: int) -> float:
    """What is collected goes from the depot to the plant."""
    origin, end = (depot, plant) if problem.reload.unloading else (plant, depot)
    return float(supply.travel.distances(origin, end))


def _judge_shipments(
    problem: Problem, scheduled: ScheduledPlan
) -> Generator[Charge | Violation, None, dict[int, float]]:
    """Yields the charges and violations, and returns what each plant ships."""
    ids, supply = problem.node_ids, problem.supply
    shipped: dict[int, float] = defaultdict(float)
    received = [0.0] * len(problem.depots)
    for shipment in scheduled.plan.shipments:
        name, (plant, depot, amount) = the_shipment(problem, shipment), shipment
        if not 0 <= amount < math.inf:
            yield Violation(f"{name} is {show(amount)}, which is not an amount")
            continue
        shipped[plant] += amount
        received[depot] += amount
        if not isinstance(supply, DirectSupply):
            continue
        distance = lane_distance(problem, supply, plant, depot)
        if distance < math.inf:
            yield Charge("supply", supply.rate * amount * distance, places=(depot,))
        elif amount > problem.tolerances.load:
            yield Violation(f"{name} takes a forbidden arc")
    for depot, load in enumerate(scheduled.depot_loads):
        if not math.isclose(received[depot], load, rel_tol=1e-12, abs_tol=problem.tolerances.load):
            yield Violation(
                f"depot {ids[depot]} loads {show(load)}, but is shipped {show(received[depot])}"
            )
    return shipped


def _judge_tours(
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
        elif load > problem.tolerances.load and not visits[depot]:
            yield Violation(f"{place(problem, depot)} loads {show(load)}, but is on no supply tour")
    return shipped


def _judge_tour(
    problem: Problem, supply: RoutedSupply, tour: NodeSupplyRoute, load: float, is_open: set[int]
) -> Iterator[Charge | Violation]:
    ids = problem.node_ids
    name = f"the supply tour from {ids[tour.plant]}"
    yield Charge("supply", supply.fixed_cost, places=tour.depots)
    if not tour.depots:
        yield Violation(f"{name} visits no depot")
        return
    name += f" through {listed([ids[depot] for depot in tour.depots])}"
    path = (tour.plant, *tour.depots, tour.plant)
    for leg, distance in enumerate(supply.travel.distances(path[:-1], path[1:]).tolist()):
        if distance < math.inf:
            yield Charge("supply", supply.distance_cost * distance, places=tour.depots)
        else:
            arc = f"from {place(problem, path[leg])} to {place(problem, path[leg + 1])}"
            yield Violation(f"{name} takes the forbidden arc {arc}")
    for depot in tour.depots:
        if depot not in is_open:
            yield Violation(f"{name} visits depot {ids[depot]}, which is not open")
    if load > supply.capacity + problem.tolerances.load:
        holds = f"vehicle {supply.vehicle} holds {show(supply.capacity)}"
        yield Violation(f"{name} carries {show(load)}, but {holds}")


def _too_few_tours(problem: Problem, facts: Facts, supply: RoutedSupply) -> Iterator[str]:
    """A depot is on one tour, so its whole load comes in one truck from one plant."""
    customers, demand = problem.customers, facts.required_demand
    most = min(supply.capacity, problem.plants.capacity.max(initial=0.0))
    yield from for_each(
        facts.largest_parts > most + problem.tolerances.load,
        lambda row: (
            f"customer {customers.ids[row]} orders {show(customers.demand[row])}, "
            f"but one supply tour by {supply.vehicle} brings a depot at most {show(most)}{SHUTTLE}"
        ),
    )
    tours = min(supply.count, facts.best_total(np.sign(problem.depots.capacity)))
    if facts.exceeds(demand, room := tours * most if tours else 0.0):
        yield (
            f"the customers order {show(demand)} in all, but {counted(tours, 'supply tour')} "
            f"by {supply.vehicle}, the most there can be, can bring {show(room)}"
            + SHUTTLE
            * bool(tours < supply.count)
        )
    elif problem.eligibility.restricted and not problem.reload.any_depot:
        homes = problem.eligibility.depots & facts.usable_depots
        tied = (facts.required_orders * (homes.sum(axis=1) == 1)) @ homes
        yield from for_each(
            np.array([facts.exceeds(load, most) for load in tied]),
            lambda depot: (
                f"the customers that only depot {problem.depots.ids[depot]} may serve order "
                f"{show(tied[depot])}, but its supply tour brings at most {show(most)}{SHUTTLE}"
            ),
        )

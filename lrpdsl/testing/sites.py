"""Every way to open depots for given loads, with the cheapest supply for each."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, permutations, product

from attrs import evolve

from lrpdsl.features.network import DepotNetwork
from lrpdsl.features.supply import Supply, lane_distance
from lrpdsl.problem import (
    TOLERANCE,
    DirectSupply,
    NodePlan,
    NodeShipment,
    NodeSupplyRoute,
    Problem,
    RoutedSupply,
    ScheduledPlan,
    ShuttledSupply,
)
from lrpdsl.testing.amounts import best_amounts
from lrpdsl.testing.drafts import CLEARLY
from lrpdsl.testing.routes import price

Loads = tuple[float, ...]
Tours = tuple[NodeSupplyRoute, ...]


def subsets(members: Sequence[int]) -> Iterator[tuple[int, ...]]:
    for size in range(len(members) + 1):
        yield from combinations(members, size)


class OpeningChoices:
    """Its plans have no routes yet."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        depots, costs = problem.depots, {}
        for opened in subsets(problem.depot_nodes):
            opening = sum(depots.opening_cost[d] for d in opened if not depots.existing[d])
            bare = ScheduledPlan(NodePlan(opened, ()), (), ())
            costs[opened] = float(opening + price(DepotNetwork().judge(problem, bare)))
        self.costs = {opened: cost for opened, cost in costs.items() if cost < math.inf}
        self.floor = cache(self._floor)
        self.plans = cache(self._plans)
        self._tours = cache(self._list_tours)

    def _floor(self, used: frozenset[int]) -> float:
        """The least that the depots cost, if `used` are among the open ones."""
        return min(
            (cost for opened, cost in self.costs.items() if used <= {*opened}), default=math.inf
        )

    def _plans(self, used: frozenset[int], loads: Loads) -> list[tuple[float, NodePlan]]:
        least, plans = self.problem.depots.min_load.tolist(), []
        for opened, cost in self.costs.items():
            if used <= {*opened} and all(loads[d] >= least[d] - CLEARLY for d in opened):
                supply_cost, plan = self._supplied(NodePlan(opened, ()), loads)
                if supply_cost < math.inf:
                    plans.append((cost + supply_cost, plan))
        return sorted(plans, key=lambda entry: entry[0])

    def _supplied(self, plan: NodePlan, loads: Loads) -> tuple[float, NodePlan]:
        supply = self.problem.supply
        if supply is None:
            return 0.0, plan
        if isinstance(supply, ShuttledSupply):
            return best_amounts(self.problem, plan.open_depots, loads, ()) or (math.inf, plan)
        if isinstance(supply, DirectSupply):
            ways = (
                _transport(self.problem, supply, plants, loads)
                for plants in subsets(self.problem.plant_nodes)
            )
            candidates = [evolve(plan, shipments=shipments) for shipments in ways]
        else:
            loaded = {depot for depot, load in enumerate(loads) if load > TOLERANCE}
            candidates = [
                evolve(plan, supply_routes=tours)
                for visited in subsets(plan.open_depots)
                if loaded <= {*visited}
                for tours in self._tours(supply, visited)
            ]
        priced = (
            (price(Supply().judge(self.problem, ScheduledPlan(each, (), loads))), each)
            for each in candidates
        )
        return min(priced, key=lambda entry: entry[0], default=(math.inf, plan))

    def _list_tours(self, supply: RoutedSupply, depots: tuple[int, ...]) -> list[Tours]:
        """Every way to share `depots` among tours, each in its shortest order."""
        if not depots:
            return [()]

        def length(tour: NodeSupplyRoute) -> float:
            path = (tour.plant, *tour.depots, tour.plant)
            return float(supply.travel.distances(path[:-1], path[1:]).sum())

        ways = []
        for others, plant in product(subsets(depots[1:]), self.problem.plant_nodes):
            orders = permutations((depots[0], *others))
            tour = min((NodeSupplyRoute(plant, order) for order in orders), key=length)
            rest = tuple(depot for depot in depots[1:] if depot not in others)
            ways += [(tour, *tours) for tours in self._tours(supply, rest)]
        return ways


def _transport(
    problem: Problem, supply: DirectSupply, plants: tuple[int, ...], loads: Loads
) -> tuple[NodeShipment, ...]:
    """The cheapest shipments from `plants`, by successive shortest paths. They may fall short."""
    stock = {plant: float(problem.nodes.capacity[plant]) for plant in plants}
    lanes = {
        (p, d): lane_distance(problem, supply, p, d) for p in plants for d in problem.depot_nodes
    }
    amounts = dict.fromkeys(lanes, 0.0)
    for depot, wanted in enumerate(loads):
        while wanted > 0 and (path := _cheapest_path(lanes, amounts, stock, depot)):
            sent, undone = (
                [*zip(path[::2], path[1::2], strict=True)],
                [*zip(path[2::2], path[1::2], strict=False)],
            )
            amount = min(wanted, stock[path[0]], *(amounts[lane] for lane in undone))
            wanted -= amount
            stock[path[0]] -= amount
            for lane in sent + undone:
                amounts[lane] += amount if lane in sent else -amount
    return tuple(NodeShipment(*lane, amount) for lane, amount in amounts.items() if amount > 0)


def _cheapest_path(
    lanes: dict[tuple[int, int], float],
    amounts: dict[tuple[int, int], float],
    stock: dict[int, float],
    target: int,
) -> tuple[int, ...]:
    """Plant, depot, plant, …, `target`: a step back to a plant undoes a shipment from it."""
    best: dict[int, tuple[float, tuple[int, ...]]] = {p: (0.0, (p,)) for p in stock if stock[p] > 0}
    steps = [(plant, depot, length) for (plant, depot), length in lanes.items()]
    steps += [
        (depot, plant, -length) for plant, depot, length in steps if amounts[plant, depot] > 0
    ]
    for _, (origin, end, length) in product(range(2 * len(stock)), steps):
        if origin in best and end not in best[origin][1]:
            cost, path = best[origin]
            if cost + length < best.get(end, (math.inf,))[0] - 1e-12:
                best[end] = cost + length, (*path, end)
    return best[target][1] if target in best else ()

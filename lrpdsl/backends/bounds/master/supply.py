"""The first echelon, in the master problem and in a plan."""

import math

import numpy as np

from lrpdsl.backends.bounds.distances import priced, supply_rates, tour_costs, truck_payload
from lrpdsl.backends.bounds.master.linear import BranchRank, LinearModel
from lrpdsl.ir import Model
from lrpdsl.ir.facts import Facts, round_up
from lrpdsl.problem import (
    TOLERANCE,
    DirectSupply,
    Floats,
    Integers,
    NodeShipment,
    NodeSupplyRoute,
    RoutedSupply,
    ShuttledSupply,
)

MOST_TOUR_ARCS = 1500

Supplied = tuple[tuple[NodeShipment, ...], tuple[NodeSupplyRoute, ...], float]


def has_tour_arcs(model: Model) -> bool:
    arcs = len(model.plants) * (len(model.depots) + 1) ** 2
    return isinstance(model.supply, RoutedSupply) and arcs <= MOST_TOUR_ARCS


class FirstEchelon:
    """Shipments from plants to depots. Tours are modelled by their arcs, if those are few enough;
    otherwise each unit pays its share of the shortest tour that could bring it.
    """

    def __init__(
        self, linear: LinearModel, facts: Facts, is_open: Integers, loads: Integers, unit: float
    ) -> None:
        self.linear, self.facts, self.unit = linear, facts, unit
        self.is_reached = is_open
        self.drives: Integers | None = None
        self.ships: Integers = np.zeros(0, np.int64)  # by plant, whether it is used
        model, supply = facts.model, facts.model.supply
        if supply is None:
            return
        self.rates = supply_rates(facts)
        self.stock = model.places.stock[model.plants]
        self.opening = model.places.opening_cost[model.plants]
        self.room = np.minimum(self.stock, facts.total_demand) + TOLERANCE
        ships, toured = linear.add(self.opening, 0, 1, BranchRank.SITE), has_tour_arcs(model)
        self.ships = ships
        most = np.minimum(self.room[:, None], facts.room) / unit
        by_truck = toured or isinstance(supply, ShuttledSupply)
        rates = np.zeros_like(most) if by_truck else self.rates * unit
        self.amounts = linear.add(rates, 0, most, BranchRank.CONTINUOUS)
        # Less than the tolerance needs no plant and no tour.
        crumb = TOLERANCE * (len(ships) + 1)
        tiny = ((facts.demand > 0) & (facts.demand <= crumb)).any()
        crumb *= (tiny or not isinstance(supply, RoutedSupply)) / unit
        crumbs = linear.add(np.zeros(len(loads)), 0, crumb, BranchRank.CONTINUOUS)
        for load, amounts, spared in zip(loads, self.amounts.T, crumbs, strict=True):
            linear.balance((1, amounts), (1, spared), (-1, load))
        for plant, amounts in enumerate(self.amounts):
            linear.at_most(0, (1, amounts), (-self.room[plant] / unit, ships[plant]))
            for depot in np.flatnonzero(most[plant] < self.room[plant] / unit):
                linear.at_most(0, (1, amounts[depot]), (-most[plant, depot], ships[plant]))
        if isinstance(supply, ShuttledSupply):
            self._add_shuttles(supply, is_open, most)
        elif isinstance(supply, RoutedSupply) and toured:
            self._add_tours(supply, is_open, most)

    def realise(self, values: Floats, loads: Floats) -> Supplied | None:
        """The supply of a whole-numbered solution, and its cost. None if there is none to tell."""
        supply = self.facts.model.supply
        if supply is None:
            return (), (), 0.0
        if isinstance(supply, DirectSupply):
            shipped = self._shipped(values, loads, np.full(self.amounts.shape, np.inf))
            if shipped is None:
                return None
            return self._shipments(shipped, self.rates[shipped > 0] @ shipped[shipped > 0])
        if self.drives is None:
            return None
        if isinstance(supply, RoutedSupply):
            return self._tours(supply, values[self.drives], loads)
        room = values[self.drives].round() * min(supply.capacity, 2 * self.facts.total_demand)
        if (shipped := self._shipped(values, loads, room)) is None:
            return None
        trips = np.array([supply.fewest_trips(each, TOLERANCE) for each in shipped[shipped > 0]])
        if trips.sum() > supply.count:
            return None
        return self._shipments(shipped, self.tour_costs[shipped > 0] @ trips)

    def _add_shuttles(self, supply: ShuttledSupply, is_open: Integers, most: Floats) -> None:
        linear, self.tour_costs = self.linear, tour_costs(self.facts.model, supply)
        payloads = np.minimum(supply.capacity / self.unit, most)
        useful = np.divide(most, payloads, where=payloads > 0, out=np.zeros_like(most))
        self.drives = linear.add(self.tour_costs, 0, np.ceil(useful), BranchRank.ROUTE_COUNT)
        for pair, amount in np.ndenumerate(self.amounts):
            linear.at_most(0, (1, amount), (-payloads[pair], self.drives[pair]))
        self.is_reached = linear.add(np.zeros(len(is_open)), 0, 1, BranchRank.SITE)
        for depot, reached in enumerate(self.is_reached):
            linear.at_most(0, (1, reached), (-1, is_open[depot]))
            linear.at_most(0, (1, reached), (-1, self.drives[:, depot]))
        self._count_trucks(self.drives, supply.count)

    def _count_trucks(self, starts: Integers, most: float) -> None:
        facts, spared = self.facts, 2 * self.amounts.size * TOLERANCE
        needed = (facts.depot_demand - spared) / truck_payload(facts)
        least = max(round_up(needed), facts.has_routes * facts.routes_have_loads)
        self.linear.total(starts, least, most, BranchRank.DEPOT_COUNT)

    def _add_tours(self, supply: RoutedSupply, is_open: Integers, most: Floats) -> None:
        """Each plant has its own copy of the depots, with itself as the last node."""
        linear, depots = self.linear, len(is_open)
        stops = np.array([[*range(depots), plant] for plant in self.facts.model.plants])
        lengths = supply.travel.distances(stops[:, :, None], stops[:, None, :])
        self.tour_costs = priced(supply.distance_cost, lengths) + np.diag([np.inf] * (depots + 1))
        self.tour_costs[:, depots] += supply.fixed_cost
        self.drives = drives = linear.add(self.tour_costs, 0, 1, BranchRank.SUPPLY_ARC)
        payload = truck_payload(self.facts) / self.unit
        aboard = linear.add(
            np.zeros(drives[:, :, :depots].shape), 0, payload, BranchRank.CONTINUOUS
        )
        self.is_reached = linear.add(np.zeros(depots), 0, 1, BranchRank.SITE)
        for depot, reached in enumerate(self.is_reached):
            linear.at_most(0, (1, reached), (-1, is_open[depot]))
            linear.balance((1, drives[:, :, depot]), (-1, reached))
            for other in set(range(depots)) - {depot}:
                both_ways = drives[:, [depot, other], [other, depot]]
                linear.at_most(0, (1, both_ways), (-1, reached))
        for (plant, depot), amount in np.ndenumerate(self.amounts):
            arriving, others = drives[plant, :, depot], np.arange(depots + 1) != depot
            linear.balance((1, arriving[others]), (-1, drives[plant, depot, others]))
            inward, onward = aboard[plant, others, depot], aboard[plant, depot, others[:-1]]
            linear.balance((1, inward), (-1, onward), (-1, amount))
            linear.at_most(0, (1, amount), (-most[plant, depot], arriving))
            for load, arc in zip(inward, arriving[others], strict=True):
                linear.at_most(0, (1, load), (-payload, arc))
        self._count_trucks(drives[:, depots], supply.count)

    def _shipped(self, values: Floats, loads: Floats, room: Floats) -> Floats | None:
        """By plant and depot, amounts within `room` that meet the loads."""
        amounts, capacities = values[self.amounts], self.stock
        # The master's amounts may use the tolerance up, so they only say which plant ships where.
        used = np.argwhere(amounts * self.unit > 10 * TOLERANCE)
        ends = np.r_[np.eye(len(loads))[used[:, 1]].T, np.eye(len(capacities))[used[:, 0]].T]
        shipped = (amounts * self.unit * (amounts * self.unit > 10 * TOLERANCE)).sum(axis=1)
        full = shipped > capacities - 10 * TOLERANCE
        fixed = np.r_[np.ones(len(loads), bool), full]
        exact, room = amounts[*used.T] * self.unit, room[*used.T]
        free = exact < room - 10 * TOLERANCE
        exact[~free] = room[~free]
        if free.any():
            excess = ends[fixed] @ exact - np.r_[loads, capacities][fixed]
            exact[free] -= np.linalg.lstsq(ends[fixed][:, free], excess)[0]
        table = np.zeros_like(amounts)
        table[*used.T] = exact
        return (
            None if (exact < 0).any() or np.abs(table.sum(0) - loads).max() > TOLERANCE else table
        )

    def _shipments(self, amounts: Floats, cost: float | Floats) -> Supplied | None:
        first = self.facts.model.plants.start
        shipments = tuple(
            NodeShipment(first + plant, depot, float(amounts[plant, depot]))
            for plant, depot in np.argwhere(amounts).tolist()
        )
        return self._with_plants(amounts.sum(axis=1), (shipments, (), float(cost)))

    def _tours(self, supply: RoutedSupply, drives: Floats, loads: Floats) -> Supplied | None:
        home, first = len(loads), self.facts.model.plants.start
        tours, cost, shipped, waiting = [], 0.0, np.zeros(len(drives)), loads.copy()
        for plant, stop in np.argwhere(drives[:, home] > 0.5).tolist():
            stops = [home, stop]
            while stops[-1] != home and len(stops) <= home + 1:
                stops.append(int(drives[plant, stops[-1]].argmax()))
            visited = stops[1:-1]
            if stops[-1] != home or loads[visited].sum() > supply.capacity + TOLERANCE:
                return None
            cost += self.tour_costs[plant, stops[:-1], stops[1:]].sum()
            shipped[plant] += loads[visited].sum()
            waiting[visited] = 0.0
            tours.append(NodeSupplyRoute(first + plant, tuple(visited)))
        if waiting.max() > TOLERANCE:
            return None
        return self._with_plants(shipped, ((), tuple(tours), cost))

    def _with_plants(self, shipped: Floats, supplied: Supplied) -> Supplied | None:
        if (shipped > self.stock + TOLERANCE).any():
            return None
        return *supplied[:2], supplied[2] + math.fsum(self.opening[shipped > TOLERANCE])

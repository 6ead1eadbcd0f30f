"""The first echelon, in the master problem and in a plan."""

import math

import numpy as np

from lrpdsl.backends.bounds.distances import priced, supply_rates, truck_payload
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
        model, supply = facts.model, facts.model.supply
        if supply is None:
            return
        self.rates = supply_rates(facts)
        self.stock = model.places.stock[model.plants]
        self.opening = model.places.opening_cost[model.plants]
        self.room = np.minimum(self.stock, facts.total_demand) + TOLERANCE
        ships, toured = linear.add(self.opening, 0, 1, BranchRank.SITE), has_tour_arcs(model)
        most = np.minimum(self.room[:, None], facts.room) / unit
        rates = np.zeros_like(most) if toured else self.rates * unit
        self.amounts = linear.add(rates, 0, most, BranchRank.CONTINUOUS)
        # Less than the tolerance needs no plant and no tour.
        crumb = TOLERANCE * (len(ships) + 1)
        tiny = ((facts.demand > 0) & (facts.demand <= crumb)).any()
        crumb *= (tiny or isinstance(supply, DirectSupply)) / unit
        crumbs = linear.add(np.zeros(len(loads)), 0, crumb, BranchRank.CONTINUOUS)
        for load, amounts, spared in zip(loads, self.amounts.T, crumbs, strict=True):
            linear.balance((1, amounts), (1, spared), (-1, load))
        for plant, amounts in enumerate(self.amounts):
            linear.at_most(0, (1, amounts), (-self.room[plant] / unit, ships[plant]))
            for depot in np.flatnonzero(most[plant] < self.room[plant] / unit):
                linear.at_most(0, (1, amounts[depot]), (-most[plant, depot], ships[plant]))
        if toured:
            assert isinstance(supply, RoutedSupply)
            self._add_tours(supply, is_open, most)

    def realise(self, values: Floats, loads: Floats) -> Supplied | None:
        """The supply of a whole-numbered solution, and its cost. None if there is none to tell."""
        supply = self.facts.model.supply
        if supply is None:
            return (), (), 0.0
        if isinstance(supply, DirectSupply):
            return self._shipments(values[self.amounts], loads)
        assert isinstance(supply, RoutedSupply)
        return None if self.drives is None else self._tours(supply, values[self.drives], loads)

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
        needed = (self.facts.depot_demand - depots * TOLERANCE) / (payload * self.unit)
        least = max(round_up(needed), self.facts.has_routes * self.facts.routes_have_loads)
        linear.total(drives[:, depots], least, supply.count, BranchRank.DEPOT_COUNT)

    def _shipments(self, amounts: Floats, loads: Floats) -> Supplied | None:
        capacities = self.stock
        # The master's amounts may use the tolerance up, so they only say which plant ships where.
        used = np.argwhere(amounts * self.unit > 10 * TOLERANCE)
        ends = np.r_[np.eye(len(loads))[used[:, 1]].T, np.eye(len(capacities))[used[:, 0]].T]
        shipped = (amounts * self.unit * (amounts * self.unit > 10 * TOLERANCE)).sum(axis=1)
        full = shipped > capacities - 10 * TOLERANCE
        fixed = np.r_[np.ones(len(loads), bool), full]
        exact = amounts[*used.T] * self.unit
        if len(used):
            excess = ends[fixed] @ exact - np.r_[loads, capacities][fixed]
            exact -= np.linalg.lstsq(ends[fixed], excess)[0]
        received, shipped = np.split(ends @ exact, [len(loads)])
        if (exact < 0).any() or np.abs(received - loads).max() > TOLERANCE:
            return None
        first = self.facts.model.plants.start
        shipments = tuple(
            NodeShipment(first + plant, depot, amount)
            for (plant, depot), amount in zip(used.tolist(), exact.tolist(), strict=True)
        )
        return self._with_plants(shipped, (shipments, (), float(self.rates[*used.T] @ exact)))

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

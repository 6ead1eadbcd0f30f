"""A fleet's reduced costs, at given prices."""

from typing import Any, NamedTuple

import numpy as np

from lrpdsl.backends.bounds.pricing.detours import detours
from lrpdsl.backends.bounds.pricing.kernels import records
from lrpdsl.backends.bounds.pricing.kernels.arcs import cost_arcs
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.pricing.subsets import SubsetPrices
from lrpdsl.backends.bounds.pricing.tangents import Tangents
from lrpdsl.problem import Floats


class FleetArcs(NamedTuple):
    """By row, a price on the arcs from its tails to its heads, for only some fleets."""

    prices: Floats
    tails: np.ndarray
    heads: np.ndarray
    fleets: np.ndarray


class DualPrices(NamedTuple):
    """What the master's duals pay a route."""

    arcs: Floats  # by origin and destination
    visits: Floats  # by fleet and node
    routes: Floats  # by fleet
    loads: Floats  # by depot, for each unit loaded there
    sums: Floats  # for each unit of each driven sum
    subsets: SubsetPrices | None = None
    further: FleetArcs | None = None

    @classmethod
    def none(cls, space: RouteSpace) -> "DualPrices":
        fleets, size = len(space.fleets), space.size
        shapes = (size, size), (fleets, size), fleets, fleets, len(space.sums.driven)
        return cls(*map(np.zeros, shapes))  # type: ignore[arg-type]

    def arcs_of(self, fleet: int) -> Floats:
        if self.further is None:
            return self.arcs
        prices, tails, heads, fleets = self.further
        return np.asarray(self.arcs + tails.T * (prices * fleets[:, fleet]) @ heads.astype(float))


class FleetCosts(NamedTuple):
    """A fleet as the kernels take it. See `cost_arcs` for the two tables."""

    number: int
    record: np.ndarray
    places: np.ndarray
    costs: Floats
    floors: Floats

    @property
    def start(self) -> float:
        return float(self.record["start_cost"][0])


class Costing:
    def __init__(self, space: RouteSpace) -> None:
        self.space, self.tangents = space, Tangents(space)
        self.detours = [
            detours(space.model, int(each["depot"]), each["returns"]) for each in space.fleets
        ]

    def of(
        self, fleet: int, prices: DualPrices, tolls: Floats | float, enforced: int
    ) -> FleetCosts:
        """When customers cost `tolls` more."""
        arguments = self.arguments(fleet, prices, tolls, enforced)
        cost_arcs(*arguments)
        return FleetCosts(fleet, *arguments[:2], *arguments[-2:])

    def arguments(
        self, fleet: int, prices: DualPrices, tolls: Floats | float, enforced: int
    ) -> tuple[Any, ...]:
        space, model, tables = self.space, self.space.model, self.space.tables
        depot, vehicle = divmod(fleet, space.types)
        alone = space.fleets[fleet : fleet + 1].view(np.uint8).copy().view(records.FLEET)
        record, kind = alone[0], tables.kinds[fleet]
        record["enforced"] = enforced
        driven = zip(space.sums.driven, -prices.sums, strict=True)
        start, charges, stops = space.sums.charges(
            kind, [*driven, *self.tangents.apply(record, kind)]
        )
        record["start_cost"] += start - prices.routes[fleet]
        record["load_price"] = -prices.loads[depot]
        elsewhere = space.facts.loads_elsewhere
        undecided = model.reload.unloading and elsewhere
        record["carried_price"] = min(-prices.loads[depot], 0.0 if undecided else np.inf)
        record["enforced"] |= records.UNPAID * bool(undecided and prices.loads[depot])
        record["sourced"] = bool(elsewhere and not undecided and prices.loads[depot])
        visits = prices.visits[fleet] - tables.visit_costs[fleet] - stops
        visits[space.among] -= tolls
        places = space.places[fleet]
        places = prices.subsets.apply(record, places) if prices.subsets else places
        shape = space.size, space.size + 1
        given = space.own_legs[vehicle], self.detours[fleet], prices.arcs_of(fleet), charges, visits
        return alone, places, *given, np.empty((2, *shape)), np.empty(shape)

"""The lowered model: all that a back end knows of a spec."""

import math
from functools import cached_property
from typing import Any, Self

import numpy as np
from attrs import evolve, field, frozen
from numpy.typing import ArrayLike, NDArray

from lrpdsl.ir.resources import Clock, Load, Resource, Track
from lrpdsl.ir.rows import Order, PlanRow
from lrpdsl.problem import (
    AnySupply,
    Floats,
    Integers,
    Problem,
    Reload,
    Travel,
    Variant,
)

Mask = NDArray[np.bool_]


@frozen(eq=False)
class Sites:
    """By depot: an option to open a site, with its costs and limits."""

    open_cost: Floats  # this and the next may be negative
    closed_cost: Floats
    must_open: Mask
    may_open: Mask
    capacity: Floats  # of the first load
    least_load: Floats  # if it is open
    unit_cost: Floats
    route_cost: Floats
    most_routes: Floats
    # The number of its site. A site's options follow each other, and a row lets only one open.
    site: Integers

    @property
    def is_first(self) -> Mask:
        """Whether it is its site's first option, which stands for the site when that is closed."""
        return np.asarray(np.diff(self.site, prepend=-1) > 0)

    @property
    def leave_a_choice(self) -> bool:
        return bool(self.may_open.sum() > max(self.must_open.sum(), 1))

    @property
    def is_alone(self) -> Mask:
        return np.asarray(np.bincount(self.site)[self.site] == 1)

    def paying_if_closed(self, costs: Floats) -> "Sites":
        """With `costs`, alike for a site's options, paid once where none of them is open."""
        return evolve(
            self,
            open_cost=self.open_cost - costs * ~self.is_first,
            closed_cost=self.closed_cost + costs * self.is_first,
        )


@frozen(eq=False)
class Places:
    """By node."""

    skip_cost: Floats  # of a visit to a customer that is not made; infinite if it must be
    visit_cost: Floats  # of each stop at a facility or station
    opening_cost: Floats  # of a facility, station or plant that is used at all
    stock: Floats  # the most that a plant ships
    most_visits: Floats  # among which a customer's order may be shared; see `passes/visits.py`


@frozen(eq=False)
class Vehicles:
    """By type."""

    fixed_cost: Floats
    distance_cost: Floats
    speed: Floats  # infinite for the times of `Model.travel`
    returns: Mask

    def __len__(self) -> int:
        return len(self.speed)


@frozen(eq=False)
class ArcFilter:
    """What no route may do. So may none take an arc that `Model.travel` makes infinite."""

    vehicles: Mask  # by a customer's row and type: whether it may be served so
    depots: Mask  # by a customer's row and depot
    bases: Mask  # by type and depot
    has_lists: bool = False  # whether these three bar anything
    breaches: Track | None = None  # a sum, of 1 for each start, leg or stop that is barred


@frozen
class Frame:
    """What the model's numbers stand for in the spec, for users' own code."""

    cost: float = 1.0
    load: float = 1.0  # of the first load
    time: float = 1.0
    origin: float = 0.0  # the spec's time at the model's 0


@frozen(eq=False, slots=False, repr=False)
class Model:
    """Sites, and one period of routing from them.

    Nodes are numbered as in the `source`, which is only for ids and for users' own code. Nodes
    that are not in effect are in none of the five ranges. Between any two of its other places,
    a route may call at one station.
    """

    source: Problem
    depots: range
    customers: range
    facilities: range
    stations: range
    plants: range
    travel: Travel
    sites: Sites
    places: Places
    vehicles: Vehicles
    loads: tuple[Load, ...]  # the first is the one that depots and plants count
    clock: Clock
    filter: ArcFilter
    depot_class: Integers  # by depot; see `kinds`
    reload: Reload = field(factory=Reload)
    supply: AnySupply | None = None
    resources: tuple[Resource, ...] = ()
    tariff: Track | None = None  # a sum, of further costs that are not negative
    rows: tuple[PlanRow, ...] = ()
    orders: tuple[Order, ...] = ()
    opaque: tuple[Variant, ...] = ()  # rules in Python, which can be called but not analysed
    cost_unit: float = 1.0  # costs are told apart to about a millionth of this
    copied_from: Integers | None = None  # by node, its node in the source, if those differ
    frame: Frame = field(factory=Frame)

    def amend(self, part: str, **changes: Any) -> Self:
        """The model with some fields of one of its parts changed."""
        amended: dict[str, Any] = {part: evolve(getattr(self, part), **changes)}
        return evolve(self, **amended)

    @property
    def node_count(self) -> int:
        return len(self.places.skip_cost)

    @property
    def routed_count(self) -> int:
        """No route meets a node from this number on."""
        return (self.stations or self.facilities or self.customers).stop

    def among(self, nodes: range) -> Mask:
        """By node, whether it is one of these."""
        marked = np.zeros(self.node_count, bool)
        marked[nodes.start : nodes.stop] = True
        return marked

    @cached_property
    def kinds(self) -> Integers:
        """By depot and vehicle type, the kind of route. Tracks tell routes apart only by that."""
        types = len(self.vehicles)
        return np.asarray(self.depot_class[:, None] * types + np.arange(types))

    def by_kind(self, by_vehicle: ArrayLike) -> Floats:
        return np.tile(np.asarray(by_vehicle, float), self.depot_class.max(initial=0) + 1)

    @cached_property
    def open_range(self) -> tuple[int, float]:
        """The fewest and most open depots, by the rows that count them all."""
        rows = [row for row in self.rows if self._counts_depots(row)]
        fewest = max([0, *(np.ceil(row.lower - row.tolerance) for row in rows)])
        most = min([math.inf, *(np.floor(row.upper + row.tolerance) for row in rows)])
        return int(fewest), float(most)

    @cached_property
    def fleet_counts(self) -> Floats:
        """By type, the most routes, by the rows that count them all."""
        counts = np.full(len(self.vehicles), math.inf)
        for row in filter(self._counts_vehicles, self.rows):
            _, vehicle = next(iter(row.routes))
            counts[vehicle] = min(counts[vehicle], np.floor(row.upper + row.tolerance))
        return counts

    @cached_property
    def other_rows(self) -> tuple[PlanRow, ...]:
        """The rows that neither `open_range` nor `fleet_counts` stands for."""
        counting = self._counts_depots, self._counts_vehicles
        return tuple(row for row in self.rows if not any(test(row) for test in counting))

    def _counts_depots(self, row: PlanRow) -> bool:
        return row.counts("opens") and len(row.opens) == len(self.depots)

    def _counts_vehicles(self, row: PlanRow) -> bool:
        one_type = len({vehicle for _, vehicle in row.routes}) == 1
        everywhere = one_type and len(row.routes) == len(self.depots)
        return everywhere and row.counts("routes") and row.lower <= 0 <= row.upper

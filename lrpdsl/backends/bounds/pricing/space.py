"""The routes that pricing searches, and how much of the model they obey."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.bounds.pricing.detours import quickest_times
from lrpdsl.backends.bounds.pricing.gauges import Gauges
from lrpdsl.backends.bounds.pricing.kernels import records
from lrpdsl.backends.bounds.pricing.kernels.appraisal import appraise
from lrpdsl.backends.bounds.pricing.kernels.records import (
    LATE,
    MOST_NEIGHBOURS,
    MOST_PATH_NEIGHBOURS,
    OVERLOADED,
    REMEMBERED,
    RESOURCES,
    TOO_SLOW,
)
from lrpdsl.backends.bounds.pricing.laid import LaidRoutes
from lrpdsl.backends.bounds.pricing.levels import choose_levels
from lrpdsl.backends.bounds.pricing.memories import Neighbourhoods
from lrpdsl.backends.bounds.pricing.sums import RouteSums
from lrpdsl.backends.bounds.pricing.tables import KernelTables
from lrpdsl.backends.bounds.pricing.traits import is_reversible, likely_faults
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.problem import Floats, NodeRoute

FIRST_NEIGHBOURS = 6
PLAIN_NEIGHBOURS = 10  # where only the load limits a route, memories come cheap
# Customers times depots. Beyond it, routes that reload anywhere are too hard to price in full.
MOST_GUEST_CHOICES = 120


class Tightness(NamedTuple):
    """What a space enforced and remembered at some node."""

    enforced: int
    neighbours: np.ndarray
    counts: np.ndarray


class RouteSpace:
    """A fleet is the vehicles of one type at one depot."""

    def __init__(self, facts: VisitFacts) -> None:
        self.facts, self.model, model = facts, facts.model, facts.model
        self.customers, self.size = model.customers, model.routed_count
        self.types = len(model.vehicles)
        self.among = slice(self.customers.start, self.customers.stop)
        nodes = np.arange(self.size)
        ways = model.travel.ways or [model.travel]
        self._ways = np.array([np.dstack(way.arcs(0, nodes[:, None], nodes)) for way in ways])
        self._ways[~np.isfinite(self._ways).all(axis=3)] = self._ways[:, nodes, nodes] = np.inf
        # No trip makes two visits of one order.
        twice = facts.whole_needs[:, None] == facts.whole_needs
        self._ways[:, self.among, self.among][:, twice] = np.inf
        self._way_of = np.array(model.travel.way_numbers or [0] * self.types)
        # By type, each leg's distance and time; and the least of them.
        self.own_legs, self.legs = [self._ways[way] for way in self._way_of], self._ways.min(axis=0)
        self.distances = self.legs[:, :, 0]
        longest = self._ways.max((0, 1, 2), where=np.isfinite(self._ways), initial=0.0)
        self.longest_leg, self.slowest_leg = longest.tolist()
        self.tables = KernelTables(facts, [legs[:, :, 0] for legs in self.own_legs])
        self.sums = RouteSums(model, self._ways[..., 0], self._way_of)
        self.fleets, self.places = self.tables.fleets, self.tables.places
        self.levels, self.quickest = [], np.full_like(self.distances, np.inf)
        for vehicle, fleets in enumerate(self.fleets.reshape(-1, self.types).T):
            times = quickest_times(model, self.own_legs[vehicle], fleets["pace"][0])
            self.levels.append(levels := choose_levels(facts, vehicle, fleets, times))
            fleets["timed"], fleets["top"] = levels.timed, levels.top
            np.minimum(self.quickest, times, out=self.quickest)
        self.reversible = is_reversible(self.sums, self._ways)
        clock = model.clock
        self.gauges = Gauges(self.tables, self.sums, self.own_legs)
        self._earlier = [0]  # what was enforced before
        # These make pricing far slower, and add least to what levels and cuts already say.
        self.last_resorts = LATE | (OVERLOADED | self.tables.trip_faults) * bool(model.reload)
        self.last_resorts |= self.tables.costly_faults
        self.may_tighten = True
        self.memories = Neighbourhoods(facts, self.distances, self.places["neighbours"])
        self.places["need"] = self.memories.needs
        self.enforce(likely_faults(self.tables, self.gauges))
        is_simple = self.is_direct and not (clock.matters or self.tables.by_slot)
        self.memories.remember_nearest(PLAIN_NEIGHBOURS if is_simple else FIRST_NEIGHBOURS)
        choices = len(model.customers) * len(model.depots) * model.reload.any_depot
        while choices > MOST_GUEST_CHOICES and self.enforced & (LATE | TOO_SLOW):
            self.loosen()

    @property
    def is_direct(self) -> bool:
        """Whether routes call at nothing but customers."""
        return not (self.model.reload or self.model.stations)

    @property
    def is_plain(self) -> bool:
        """Whether a search from both ends sees all that is enforced."""
        return self.is_direct and sum(self.gauges.carried(self.enforced)) == self.enforced

    def enforce(self, faults: int) -> None:
        self.enforced = self.fleets["enforced"] = faults
        self.memories.limit(MOST_PATH_NEIGHBOURS if self.is_plain else MOST_NEIGHBOURS)

    def fleet_of(self, route: NodeRoute) -> int:
        return route.depot * self.types + route.vehicle

    def appraise(self, routes: Sequence[NodeRoute], *, truly: bool = False) -> LaidRoutes:
        """The routes at the relaxation's costs, or `truly` at their own."""
        laid = [node for depot, _, stops in routes for node in (depot, *stops, depot)]
        starts = np.cumsum([0, *(len(route.stops) + 2 for route in routes)])
        nodes = np.array(laid, np.int32)
        fleets = np.array(list(map(self.fleet_of, routes)), np.int64)
        results = np.zeros((len(self._ways), 4, len(routes)))
        for way, own in enumerate(results):
            arguments = *self.appraisal(nodes, starts, fleets, truly=truly, way=way), own
            appraise(*arguments)
        ways = self._way_of[fleets % self.types]
        costs, loads, faults, durations = results[ways, :, np.arange(len(routes))].T.copy()
        sums = self.sums.of_routes(nodes, starts, fleets)
        costs = np.nan_to_num(costs + sums[:, 0], nan=np.inf, posinf=np.inf)
        flags = faults.astype(np.int64)
        return LaidRoutes(nodes, starts, fleets, costs, loads, flags, durations, sums[:, 1:])

    def appraisal(
        self, *laid_routes: np.ndarray, truly: bool = False, way: int = 0
    ) -> tuple[np.ndarray, ...]:
        """The kernel's arguments, but for its results."""
        fleets = self.fleets.copy()
        if truly:
            fleets["enforced"], fleets["exact"] = RESOURCES, self.model.clock.has_windows
        own = self.tables.steps, self.tables.kinks, self.tables.visit_costs
        tables = (
            fleets,
            self.places,
            self._ways[way],
            *own,
            self.memories.neighbours,
            self.memories.bits,
        )
        turns = np.zeros(np.diff(laid_routes[1]).max(initial=0) + len(self.tables.kinks))
        return *laid_routes, *tables, np.zeros(1, records.LABEL), np.zeros(self.size, bool), turns

    def admits(self, laid: LaidRoutes) -> NDArray[np.bool_]:
        """Which of the routes belong to the relaxation as it now stands."""
        barred = laid.faults & (self.enforced | REMEMBERED)
        return np.asarray(np.isfinite(laid.costs) & (barred == 0))

    def broken(self, routes: Sequence[NodeRoute]) -> int:
        """The faults of these routes that pricing could rule out or charge for, and does not."""
        faults = int(np.bitwise_or.reduce(self.appraise(routes).faults))
        faults |= self.tables.costly_faults * bool(self.unpaid(routes).any())
        return faults & RESOURCES & ~self.enforced if self.may_tighten else 0

    def unpaid(self, routes: Sequence[NodeRoute]) -> Floats:
        """How much more each route would cost after `charge_costs`, if that is still to come."""
        if not (self.may_tighten and self.tables.costly_faults & ~self.enforced):
            return np.zeros(len(routes))
        costs = self.appraise(routes).costs
        self.fleets["enforced"] |= self.tables.costly_faults
        charged, self.fleets["enforced"] = self.appraise(routes).costs, self.enforced
        return np.subtract(charged, costs, where=charged > costs, out=np.zeros(len(routes)))

    def charge_costs(self) -> None:
        """Enforce the resources with a cost at the end. `loosen` shrinks the memories first."""
        self.enforce(self.enforced | self.tables.costly_faults)

    def tighten(self, routes: Sequence[NodeRoute], resources: int, most: int) -> bool:
        """Rule out their faults among `resources`, and their cycles up to the `most` memory."""
        if not self.may_tighten:
            return False
        faults = self.broken(routes) & resources
        changed = bool(faults)
        if faults:
            self._earlier.append(self.enforced)
            self.enforce(self.enforced | faults)
        for route in routes:
            changed |= self.memories.break_cycles(route.stops, most)
        return changed

    @property
    def tightness(self) -> Tightness:
        return Tightness(self.enforced, *self.memories.state)

    def resume(self, tightness: Tightness) -> None:
        """Go on from there, unless pricing has been too hard."""
        if self.may_tighten:
            self.memories.restore(tightness.neighbours, tightness.counts)
            if tightness.enforced & ~self.enforced:
                self._earlier.append(self.enforced)
                self.enforce(self.enforced | tightness.enforced)

    def without_repeats(self, route: NodeRoute) -> NodeRoute:
        """The route with only the first visit for each order. One with detours stays as it is."""
        needs = self.memories.needs[list(route.stops)]
        firsts = np.sort(np.unique(needs, return_index=True)[1])
        stops = tuple(route.stops[first] for first in firsts)
        return route._replace(stops=stops) if needs.min() >= 0 else route

    def loosen(self) -> bool:
        """Make pricing cheaper, for good. False if nothing is left to give up."""
        self.may_tighten = False
        most, added = self.memories.largest, len(self._earlier) > 1
        if most and not added and (most > FIRST_NEIGHBOURS // 2 or not self.enforced):
            self.memories.remember_nearest(most * 2 // 3)
        elif self.enforced:
            self.enforce(self._earlier.pop())
        else:
            return False
        return True

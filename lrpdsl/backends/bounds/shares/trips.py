"""One day's trips, relaxed to paths between bases that obey one limit."""

from functools import cached_property

import numpy as np

from lrpdsl.backends.bounds.distances import RoundTrips, least_paces, priced
from lrpdsl.backends.bounds.least_costs import LeastCosts
from lrpdsl.backends.bounds.pricing.kernels.records import SLACK
from lrpdsl.backends.bounds.quick.degree import nearest_neighbours
from lrpdsl.backends.bounds.shares.limits import tightest_limit
from lrpdsl.backends.bounds.shares.routes import RouteCount, route_charges
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.ir import is_metric
from lrpdsl.ir.nearness import blocks
from lrpdsl.problem import TOLERANCE, Floats, Integers

COST, TIME = range(2)


class DayTrips:
    """A trip belongs to the depot that loads it, or if that may be a facility, to its route's.

    What a part of a trip comes to is an array with its `COST`, and its `TIME`.
    """

    def __init__(self, facts: VisitFacts, owning_cost: Floats, routes: RouteCount) -> None:
        """For the plans with so many `routes`. One that reloads pays its type's `owning_cost`."""
        self.facts, self.model, self._least = facts, facts.model, LeastCosts(facts)
        model, self.nodes = facts.model, np.array(facts.model.customers)
        self.limits = [tightest_limit(facts, vehicle) for vehicle in range(len(model.vehicles))]
        self.charges = route_charges(facts, self._least.routes, owning_cost, routes)
        self.constant = self.charges.constant
        if model.reload.unloading and not model.reload.depot and facts.has_routes:
            self.constant += model.places.opening_cost[model.facilities].min(initial=np.inf)

    def ways_out(self, depot: int, vehicle: int) -> Floats:
        """By base, the least time from the depot until a trip can start there."""
        bases, travel = self.bases(depot), self.model.travel
        driving = self._arcs(vehicle, np.array([depot]), bases)[TIME]
        return np.asarray(
            self.model.clock.dwell[bases] + (driving if is_metric(travel.of(vehicle)) else 0)
        )

    def bases(self, depot: int) -> Integers:
        """Where the depot's trips may start or end. It is the first, unless any depot is one."""
        model = self.model
        depots = (
            np.flatnonzero(model.sites.may_open).tolist() if model.reload.any_depot else [depot]
        )
        return np.array([*depots, *model.facilities])

    def rows(self, depot: int, vehicle: int) -> Integers:
        """The visits that the fleet may make."""
        facts, allowed, (amounts, room) = self.facts, self.model.filter, self.limits[vehicle]
        possible = allowed.vehicles[:, vehicle] & (amounts <= room) & facts.usable_vehicles[vehicle]
        possible &= np.isfinite(self.visits(depot, vehicle)[COST])
        if self.model.reload.any_depot:
            return np.flatnonzero(possible & facts.loading_depots[depot])
        possible &= allowed.depots[:, depot] & allowed.bases[vehicle, depot]
        return np.flatnonzero(possible & facts.usable_depots[depot])

    def first_guess(self) -> tuple[Floats, Floats]:
        """What each visit adds to the cost, and about which part of a trip it is."""
        vehicle = max(range(len(self.limits)), key=lambda each: self.limits[each].stops)
        limit, rows = self.limits[vehicle], np.arange(len(self.nodes))
        parts, worth = (limit.amounts / limit.room).clip(1e-9, 1), np.full(len(rows), np.inf)
        for depot in np.flatnonzero(self.model.sites.may_open).tolist():
            ends = self.ends(depot, vehicle, rows)[COST]
            trips = self.charges.trips[vehicle, depot] + ends.min(axis=1).sum(axis=0)
            worth = np.minimum(worth, parts * trips + self.visits(depot, vehicle)[COST])
        lengths = nearest_neighbours(self.model.travel, self.nodes, min(2, len(rows) - 1))[1]
        detours = self._rates[vehicle] * np.nan_to_num(lengths, posinf=0.0).sum(axis=1) / 2
        return np.nan_to_num(worth, posinf=0.0) + detours, 0.7 * parts + 0.3 / max(limit.stops, 1)

    def visits(self, depot: int, vehicle: int) -> Floats:
        loads = self.facts.demand * self.facts.depots_load_all
        # An order of nothing needs no supply, so it can come from a depot that none reaches.
        handling = loads * np.where(loads > TOLERANCE, self._least.handling[depot], 0.0)
        times = self.model.clock.dwell[self.nodes]
        costs = self._least.visits[vehicle] + handling + self.charges.time[vehicle] * times
        return np.array([costs, times])

    def between(self, vehicle: int, rows: Integers) -> Floats:
        """The arcs between visits, by origin and end."""
        nodes, clock, needs = self.nodes[rows], self.model.clock, self.facts.whole_needs[rows]
        arcs = self._arcs(vehicle, nodes[:, None], nodes)
        arcs[COST][needs[:, None] == needs] = np.inf
        if clock.has_windows:
            ready = (clock.opens + clock.dwell)[nodes, None]
            arcs[COST][ready + arcs[TIME] > clock.closes[nodes] + SLACK] = np.inf
            if not self.model.stations:  # by which the cheapest way may not be the quickest
                latest = (clock.closes + clock.dwell)[nodes, None] + 2 * clock.tolerance
                waits = (clock.opens[nodes] - latest - arcs[TIME]).clip(0)
                arcs += [(clock.rate[vehicle] + self.charges.time[vehicle]) * waits, waits]
        return _without_barred_times(arcs)

    def ends(self, depot: int, vehicle: int, rows: Integers) -> Floats:
        """Starting a trip, and ending it, by base and visit. A route's last one ends at home."""
        model, reload, nodes = self.model, self.model.reload, self.nodes[rows]
        bases, returns = self.bases(depot)[:, None], model.vehicles.returns[vehicle]
        is_facility = bases >= len(model.depots)
        homes, is_own = ~is_facility[:, 0], (is_facility | (bases == depot))[:, 0]
        dwell = model.clock.dwell[bases] * bool(reload)
        paid = model.clock.rate[vehicle] * dwell + model.places.visit_cost[bases]
        paid = np.where(is_facility, paid, self.charges.reloading[vehicle] * dwell)
        stays = np.array([self.charges.time[vehicle] * dwell + paid, dwell])
        starts, ends = self._arcs(vehicle, bases, nodes), self._arcs(vehicle, nodes, bases) + stays
        starts[COST, homes] += self.charges.starts[vehicle, depot]
        if reload.unloading:
            ends[:, ~is_own | (homes & (not reload.depot))] = np.inf
            empty = self._arcs(vehicle, bases[is_own], bases[homes].T) + stays[:, homes].swapaxes(
                1, 2
            )
            empty = empty if returns else np.zeros_like(empty)
            by_way_of = (ends[:, is_own, None] + empty[..., None]).min(axis=1)
            ends[:, homes] = np.minimum(ends[:, homes], by_way_of)
        else:
            starts[:, ~is_own] = np.inf
        if not returns and (reload.depot or not reload.unloading):
            ends[:, homes] = 0.0
        return _without_barred_times(np.stack([starts, ends], axis=1))

    def radii(self, vehicle: int) -> Floats:
        """By visit and depot, the least cost of driving a trip for it, but for `rounded_off`.

        Trips must start and end at their depot.
        """
        parts = blocks(len(self.nodes), len(self.model.depots))
        lengths = np.concatenate([self._round_trips.to(rows) for rows in parts])
        return priced(self._rates[vehicle], lengths[: len(self.nodes)])

    def rounded_off(self, vehicle: int) -> float:
        """For each visit. A trip has at most two arcs for one, and a station makes two of one."""
        arcs = 4 if self.model.stations else 2
        return float(arcs * self._round_trips.shortfall * self._rates[vehicle])

    @cached_property
    def _rates(self) -> Floats:
        return self._least.rates + self.charges.time * least_paces(self.model)

    @cached_property
    def _round_trips(self) -> RoundTrips:
        model, places = self.model, np.append(self.nodes, np.array(self.model.stations, np.int64))
        back = bool(model.vehicles.returns.all())
        return RoundTrips(model.travel, np.array(model.depots), places, back=back)

    def _arcs(self, vehicle: int, origins: np.ndarray, ends: np.ndarray) -> Floats:
        """The least of each, directly or by a station."""
        model = self.model
        # Where roads are too many to hold, only the rule below them can be asked for all pairs.
        travel = model.travel.of(vehicle) if model.travel.slack is None else model.travel
        speed, rate = model.vehicles.speed[vehicle], model.clock.rate[vehicle]

        def leg(one: np.ndarray | int, other: np.ndarray | int) -> Floats:
            lengths = travel.distances(one, other)
            times = lengths / speed if speed < np.inf else travel.times(one, other)
            paid = priced(rate + self.charges.time[vehicle], times)
            return np.array([priced(self._least.lengths[vehicle], lengths) + paid, times])

        least = leg(origins, ends)
        for station in () if is_metric(travel) else model.stations:
            there, onward = leg(origins, station), leg(station, ends)
            least = np.minimum(least, [there[0] + onward[0], there[1] + onward[1]])
        return least


def _without_barred_times(parts: Floats) -> Floats:
    """So that a price of 0 on time leaves an infinite cost as it is."""
    parts[TIME][np.isinf(parts[COST])] = 0.0
    return parts

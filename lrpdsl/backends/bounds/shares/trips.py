"""One day's trips, relaxed to paths between bases that obey one limit."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.distances import RoundTrips, least_paces, priced
from lrpdsl.backends.bounds.least_costs import LeastCosts
from lrpdsl.backends.bounds.pricing.kernels.records import SLACK
from lrpdsl.backends.bounds.pricing.levels import level_unit
from lrpdsl.backends.bounds.quick.degree import nearest_neighbours
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.backends.bounds.workload import longest_days
from lrpdsl.ir import is_metric
from lrpdsl.ir.nearness import blocks
from lrpdsl.problem import TOLERANCE, Floats, Integers

MOST_LEVELS = 200


class Limit(NamedTuple):
    amounts: Floats  # by row
    room: float

    @property
    def stops(self) -> float:
        """About how many visits a trip can make."""
        return self.room / float(self.amounts.mean()) if self.amounts.any() else np.inf


class DayTrips:
    """A trip belongs to the depot that loads it, or if that may be a facility, to its route's."""

    def __init__(self, facts: VisitFacts, owning_cost: Floats) -> None:
        """A route that reloads also pays the `owning_cost` of its type."""
        self.facts, self.model, self._least = facts, facts.model, LeastCosts(facts)
        model, self.nodes = facts.model, np.array(facts.model.customers)
        self.limits = [self._tightest(vehicle) for vehicle in range(len(model.vehicles))]
        self.fixed, self.constant = self._least.routes, 0.0  # of a trip, by type and depot
        self._time_shares = np.zeros(len(model.vehicles))
        if not facts.single_trips:
            # A route's cost is spread over its longest day, in which every trip ends with a reload.
            costs = self.fixed[:, model.sites.may_open].min(axis=1, initial=np.inf) + owning_cost
            days = longest_days(model) + model.clock.dwell[model.depots].max()
            if np.isfinite(days).all():
                self._time_shares = costs / days
            else:
                self.constant = facts.least_routes * float(costs.min())
            self.fixed = np.zeros_like(self.fixed)

    def rows(self, depot: int, vehicle: int) -> Integers:
        """The visits that the fleet may make."""
        facts, allowed, (amounts, room) = self.facts, self.model.filter, self.limits[vehicle]
        possible = allowed.vehicles[:, vehicle] & (amounts <= room) & facts.usable_vehicles[vehicle]
        possible &= np.isfinite(self.visit_costs(depot, vehicle))
        if self.model.reload.any_depot:
            return np.flatnonzero(possible & facts.loading_depots[depot])
        possible &= allowed.depots[:, depot] & allowed.bases[vehicle, depot]
        return np.flatnonzero(possible & facts.usable_depots[depot])

    def levels(self, vehicle: int, rows: Integers) -> tuple[Integers, int]:
        """Whole rises of 1 or more, and the most that those of a trip come to."""
        amounts, room = self.limits[vehicle]
        sizes = amounts[rows] / level_unit(amounts, room, MOST_LEVELS)
        rises = np.floor(sizes + 1e-9).clip(1)
        top = self.usual_top(vehicle) + (rises - sizes).clip(0).sum()
        return rises.astype(np.int64), int(min(top + 1e-5, rises.sum()))

    def usual_top(self, vehicle: int) -> float:
        amounts, room = self.limits[vehicle]
        return room / level_unit(amounts, room, MOST_LEVELS)

    def first_guess(self) -> tuple[Floats, Floats]:
        """What each visit adds to the cost, and about which part of a trip it is."""
        vehicle = max(range(len(self.limits)), key=lambda each: self.limits[each].stops)
        limit, rows = self.limits[vehicle], np.arange(len(self.nodes))
        parts, worth = (limit.amounts / limit.room).clip(1e-9, 1), np.full(len(rows), np.inf)
        for depot in np.flatnonzero(self.model.sites.may_open).tolist():
            trips = self.fixed[vehicle, depot] + self.ends(depot, vehicle, rows).sum(axis=0)
            worth = np.minimum(worth, parts * trips + self.visit_costs(depot, vehicle))
        lengths = nearest_neighbours(self.model.travel, self.nodes, min(2, len(rows) - 1))[1]
        detours = self._rates[vehicle] * np.nan_to_num(lengths, posinf=0.0).sum(axis=1) / 2
        return np.nan_to_num(worth, posinf=0.0) + detours, 0.7 * parts + 0.3 / max(limit.stops, 1)

    def visit_costs(self, depot: int, vehicle: int) -> Floats:
        loads = self.facts.demand * self.facts.depots_load_all
        # An order of nothing needs no supply, so it can come from a depot that none reaches.
        handling = loads * np.where(loads > TOLERANCE, self._least.handling[depot], 0.0)
        time = self._time_shares[vehicle] * self.model.clock.dwell[self.nodes]
        return np.asarray(self._least.visits[vehicle] + handling + time)

    def between(self, vehicle: int, rows: Integers) -> Floats:
        """By origin and end, the cost of an arc between visits."""
        nodes, clock, needs = self.nodes[rows], self.model.clock, self.facts.whole_needs[rows]
        costs, times = self._arcs(vehicle, nodes[:, None], nodes)
        costs[needs[:, None] == needs] = np.inf
        if clock.has_windows:
            ready = (clock.opens + clock.dwell)[nodes, None]
            costs[ready + times > clock.closes[nodes] + SLACK] = np.inf
        return costs

    def ends(self, depot: int, vehicle: int, rows: Integers) -> Floats:
        """The costs of starting a trip with each visit, and of ending it there."""
        model, reload, nodes = self.model, self.model.reload, self.nodes[rows]
        own, facilities = [depot], [*model.facilities]
        others = np.flatnonzero(model.sites.may_open).tolist() if reload.any_depot else own
        # Loads go between customers and the `own` depot or a facility. The other end is free.
        own = own * (reload.depot or not reload.unloading)
        starts, stops = (others, own) if reload.unloading else (own, others)
        first, last = (np.array(each + facilities)[:, None] for each in (starts, stops))
        wage = model.clock.rate[vehicle] * (last >= len(model.depots))
        dwelling = (self._time_shares[vehicle] + wage) * model.clock.dwell[last]
        dwelling += model.places.visit_cost[last] * (last >= len(model.depots))
        ending = (self._arcs(vehicle, nodes, last)[0] + dwelling).min(axis=0)
        if not model.vehicles.returns[vehicle] and (reload.depot or not reload.unloading):
            ending[:] = 0.0
        return np.array([self._arcs(vehicle, first, nodes)[0].min(axis=0), ending])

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
        return self._least.rates + self._time_shares * least_paces(self.model)

    @cached_property
    def _round_trips(self) -> RoundTrips:
        model, places = self.model, np.append(self.nodes, np.array(self.model.stations, np.int64))
        back = bool(model.vehicles.returns.all())
        return RoundTrips(model.travel, np.array(model.depots), places, back=back)

    def _arcs(self, vehicle: int, origins: np.ndarray, ends: np.ndarray) -> tuple[Floats, Floats]:
        """The least cost and the least time, directly or by a station."""
        model = self.model
        # Where roads are too many to hold, only the rule below them can be asked for all pairs.
        travel = model.travel.of(vehicle) if model.travel.slack is None else model.travel
        speed, rate = model.vehicles.speed[vehicle], model.clock.rate[vehicle]

        def leg(one: np.ndarray | int, other: np.ndarray | int) -> Floats:
            lengths = travel.distances(one, other)
            times = lengths / speed if speed < np.inf else travel.times(one, other)
            paid = priced(rate + self._time_shares[vehicle], times)
            return np.array([priced(self._least.lengths[vehicle], lengths) + paid, times])

        least = leg(origins, ends)
        for station in () if is_metric(travel) else model.stations:
            there, onward = leg(origins, station), leg(station, ends)
            least = np.minimum(least, [there[0] + onward[0], there[1] + onward[1]])
        return least[0], least[1]

    def _tightest(self, vehicle: int) -> Limit:
        facts, model, kinds = self.facts, self.model, self.model.kinds[:, vehicle]
        sums = [(facts.demand, facts.payload[vehicle]), (np.ones(len(self.nodes)), len(self.nodes))]
        sums += [(load.amounts[self.nodes], load.limit[vehicle]) for load in model.loads[1:]]
        if (first := model.loads[0]).pickups is not None:
            sums.append((first.pickups[self.nodes], first.limit[vehicle]))
        sums += [(own[kinds].min(axis=0), room[kinds].max()) for own, room in facts.route_limits]
        sums.append((model.clock.dwell[self.nodes], model.clock.longest[vehicle]))
        limits = (Limit(amounts, float(room) + SLACK) for amounts, room in sums)
        return min(limits, key=lambda limit: limit.stops)

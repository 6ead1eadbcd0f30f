"""One day's part of the master problem, before any route."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lrpdsl.backends.bounds.master.linear import ArcSet, BranchRank, LinearModel, row
from lrpdsl.backends.bounds.master.loose import LooseLoads
from lrpdsl.backends.bounds.master.plan_rows import LinearRow
from lrpdsl.backends.bounds.master.supply import FirstEchelon
from lrpdsl.backends.bounds.pricing.resources import extent, most_legs
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.ir import Mask, PlanRow, Track
from lrpdsl.problem import TOLERANCE, Integers


class DayLayout:
    """The depots' loads and numbers of routes, facilities, stations, supply and the plan's rows.

    The rows from `first_tie` on tie each depot's load, then each fleet's number of routes, and then
    each driven sum to the routes. Loads are in multiples of `unit`, for coefficients near 1.
    """

    def __init__(
        self, linear: LinearModel, number: int, space: RouteSpace, is_open: Integers
    ) -> None:
        self.linear, self.number, self.is_open = linear, number, is_open
        self.space, self.facts = space, space.facts
        facts, model = self.facts, space.model
        sites, places = model.sites, model.places
        self.unit = float(facts.demand.max()) or 1.0
        room = facts.room / self.unit
        self.loads = linear.add(sites.unit_cost * self.unit, 0.0, room, BranchRank.CONTINUOUS)
        most = np.minimum(sites.most_routes, facts.most_customers) * sites.may_open
        route_costs = sites.route_cost[:, None] + model.vehicles.fixed_cost
        counts = np.minimum(most[:, None], model.fleet_counts) * model.filter.bases.T
        self.routes = linear.add(route_costs, 0.0, counts, BranchRank.DEPOT_ROUTES)
        self.sums = np.array([*map(self._add_sum, space.sums.driven)], np.int64)
        loose = LooseLoads(linear, space, self.unit)
        self.first_tie = len(linear.rows)
        for load, amounts in zip(self.loads, loose.amounts, strict=True):
            linear.balance((-1, load), (1, amounts))
        for variable in (*self.routes.flat, *self.sums):
            linear.balance((-1, variable))
        self.waypoints = np.array([*model.facilities, *model.stations], np.int64)
        opening = places.opening_cost[self.waypoints]
        self.is_used = linear.add(opening, opening == 0, 1.0, BranchRank.SITE)
        self.optional = np.flatnonzero(~facts.required) + model.customers.start
        self.skips = linear.add(places.skip_cost[self.optional], 0, 1, BranchRank.SKIP)
        self.supply = FirstEchelon(linear, facts, self.is_open, self.loads, self.unit)
        # What a depot needs before it can serve anyone.
        self.can_serve = self.supply.is_reached if facts.routes_have_loads else self.is_open
        self._count()
        for depot in model.depots:
            self._limit_depot(depot, most[depot])
        sums = iter(self.sums.tolist())
        self.plan_rows = [
            self._linear(each, next(sums) if each.driven else None)
            for each in (*model.other_rows, *(order.as_row() for order in model.orders))
        ]
        for plan_row in self.plan_rows:
            plan_row.add_to(linear)
        # A row counts the arc that a call at a station bypasses, so most leave the stations out.
        self.no_stations = ~self.nodes(model.stations)
        self.all_fleets = np.ones(len(space.fleets), bool)
        self.cover_rows = len(linear.rows) + np.arange(len(model.customers))
        linear.rows += [
            row((1, self.skips[self.optional == node]), lower=1, upper=1, arcs=self.visits(node))
            for node in model.customers
        ]
        for node, used in zip(self.waypoints.tolist(), self.is_used, strict=True):
            calls = most_legs(model) if node in model.stations else len(model.customers)
            linear.rows.append(row((-calls, used), upper=0, arcs=self.visits(node)))
        for depot in model.depots if model.reload.any_depot else ():
            guests, calls = self.visits(depot, ~self.fleets_from(depot)), len(model.customers)
            linear.rows.append(row((-calls, self.can_serve[depot]), upper=0, arcs=guests))
        linear.rows += loose.rows(number, self.loads, self.routes, self.skips)

    def nodes(self, nodes: ArrayLike) -> Mask:
        mask = np.zeros(self.space.size, bool)
        mask[np.asarray(nodes, np.int64)] = True
        return mask

    def visits(self, nodes: ArrayLike, fleets: Mask | None = None) -> ArcSet:
        fleets = self.all_fleets if fleets is None else fleets
        return ArcSet(self.number, self.no_stations, self.nodes(nodes), fleets)

    def arcs(self, tails: ArrayLike, heads: ArrayLike) -> ArcSet:
        return ArcSet(self.number, self.nodes(tails), self.nodes(heads), self.all_fleets)

    def visits_for(self, needs: ArrayLike) -> Integers:
        return np.flatnonzero(np.isin(self.facts.needs, needs)) + self.space.customers.start

    def fleets_from(self, depot: int) -> Mask:
        return np.asarray(self.space.fleets["depot"] == depot)

    def _add_sum(self, track: Track) -> int:
        most = extent(self.space.model, track, self.space.longest_leg)
        least = 0.0 if track.only_grows and track.start.min() >= 0 else -most
        return int(self.linear.add(0.0, least, most, BranchRank.CONTINUOUS))

    def _linear(self, source: PlanRow, driven: int | None) -> LinearRow:
        skips = dict(zip(self.optional.tolist(), self.skips, strict=True))
        terms = {self.is_open[depot]: weight for depot, weight in source.opens.items()}
        terms |= {self.loads[depot]: weight * self.unit for depot, weight in source.loads.items()}
        terms |= {self.routes[fleet]: weight for fleet, weight in source.routes.items()}
        terms |= {skips[node]: -weight for node, weight in source.served.items() if node in skips}
        terms |= {} if driven is None else {driven: 1.0}
        return LinearRow(source, terms, math.fsum(source.served.values()))

    def _count(self) -> None:
        facts, model = self.facts, self.space.model
        self.linear.total(
            self.routes, facts.least_routes, len(model.customers), BranchRank.ROUTE_COUNT
        )
        if len(model.vehicles) > 1:
            for routes, count in zip(self.routes.T, model.fleet_counts, strict=True):
                self.linear.total(routes, 0, count, BranchRank.ROUTE_COUNT)
        elif math.isfinite(model.fleet_counts[0]):
            self.linear.at_most(model.fleet_counts[0], (1, self.routes))

    def _limit_depot(self, depot: int, most_routes: float) -> None:
        facts, load, routes = self.facts, self.loads[depot], self.routes[depot]
        room, can_serve = facts.room[depot] / self.unit, self.can_serve[depot]
        self.linear.at_most(0, (1, load), (-room, can_serve))
        self.linear.at_most(0, (1, routes), (-most_routes, can_serve))
        if (least := facts.model.sites.least_load[depot] - TOLERANCE) > 0:
            self.linear.at_most(0, (least / self.unit, self.is_open[depot]), (-1, load))
        if facts.single_trips:
            # Once the depot has sent its full vehicles, one more can take only what is left.
            payload = facts.payload.max() / self.unit
            full, left = divmod(room, payload)
            if full and 1e-3 < left / payload < 0.999:
                self.linear.at_most(
                    0, (1, load), (-left, routes), (-(payload - left) * full, can_serve)
                )

"""The part of the master problem that is there before any route."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lrpdsl.backends.bounds.network import Network
from lrpdsl.backends.bounds.rows import Arcs, Linear, Mask, Rank, Row, row
from lrpdsl.backends.bounds.supply import FirstEchelon
from lrpdsl.problem import TOLERANCE


class Skeleton(Linear):
    """Depots, their loads and numbers of routes, facilities and supply.

    The first rows tie each depot's load, and then each job's number of routes, to the routes.
    Loads are in multiples of `unit`, which keeps the coefficients near 1.
    """

    def __init__(self, network: Network) -> None:
        super().__init__()
        self.network, self.facts = network, network.facts
        facts, problem = self.facts, self.facts.problem
        depots, customers = problem.depots, len(problem.customers)
        self.unit = float(facts.demand.max()) or 1.0
        self.is_open = self.add(facts.cost_to_open, facts.must_open, facts.may_open, Rank.SITE)
        room = facts.room / self.unit
        self.loads = self.add(depots.unit_cost * self.unit, 0.0, room, Rank.CONTINUOUS)
        most = np.minimum(depots.max_vehicles, facts.most_customers) * facts.may_open
        route_costs = depots.vehicle_cost[:, None] + problem.vehicles.fixed_cost
        counts = np.minimum(most[:, None], problem.vehicles.count) * problem.eligibility.bases.T
        self.routes = self.add(route_costs, 0.0, counts, Rank.DEPOT_ROUTES)
        for variable in (*self.loads, *self.routes.flat):
            self.balance((-1, variable))
        opening_costs = problem.nodes.opening_cost[facts.facilities]
        self.is_used = self.add(opening_costs, 0.0, 1.0, Rank.SITE)
        self.optional = np.flatnonzero(~facts.required) + network.customers.start
        self.skips = self.add(problem.customers.skip_cost[~facts.required], 0, 1, Rank.SKIP)
        self.supply = FirstEchelon(self, facts, self.is_open, self.loads, self.unit)
        # What a depot needs before it can serve anyone.
        self.can_serve = self.supply.is_reached if facts.routes_have_loads else self.is_open
        self._count()
        for depot in problem.depot_nodes:
            self._limit_depot(depot, most[depot])
        self.everything = np.ones(network.size, bool)
        self.all_jobs = np.ones(len(network.jobs), bool)
        self.cover_rows = len(self.rows) + np.arange(customers)
        self.first_rows: list[Row] = [
            *(
                row(
                    (1, self.skips[self.optional == node]), lower=1, upper=1, arcs=self.visits(node)
                )
                for node in network.customers
            ),
            *(
                row((-customers, used), upper=0, arcs=self.visits(node))
                for node, used in zip(facts.facilities, self.is_used, strict=True)
            ),
        ]

    def nodes(self, nodes: ArrayLike) -> Mask:
        mask = np.zeros(self.network.size, bool)
        mask[np.asarray(nodes)] = True
        return mask

    def visits(self, node: int, jobs: Mask | None = None) -> Arcs:
        return Arcs(self.everything, self.nodes(node), self.all_jobs if jobs is None else jobs)

    def jobs_from(self, depot: int) -> Mask:
        return np.asarray(self.network.jobs["depot"] == depot)

    def dearest_plan(self) -> float:
        """More than any plan costs in the relaxation, so that a higher bound proves none exists."""
        network, places = self.network, self.network.places
        jobs, arcs = network.jobs, 3 * len(network.customers)
        length, time = np.where(np.isfinite(network.legs), network.legs, 0.0).max(axis=(0, 1))
        visit = self.facts.problem.nodes.visit_cost.max()
        driving = arcs * (length * jobs["distance_cost"].max() + visit)
        step = max(time, length * jobs["pace"].max()) + places["service"].max()
        end = max(places["earliest"].max(), jobs["earliest"].max()) + arcs * step
        wages = len(network.customers) * (jobs["time_cost"] + jobs["overtime_cost"]).max()
        timing = places["late_fee"].sum() + (places["late_cost"].sum() + wages) * end
        total = float(np.abs(self.costs) @ self.upper + driving + timing)
        return self.facts.cost_if_all_closed + 1.01 * total + 1

    def _count(self) -> None:
        facts, problem = self.facts, self.facts.problem
        self.total(self.is_open, facts.least_depots, problem.opening.at_most, Rank.DEPOT_COUNT)
        self.total(self.routes, facts.least_routes, len(problem.customers), Rank.ROUTE_COUNT)
        if len(problem.vehicles) > 1:
            for routes, count in zip(self.routes.T, problem.vehicles.count, strict=True):
                self.total(routes, 0, count, Rank.ROUTE_COUNT)
        elif math.isfinite(problem.vehicles.count[0]):
            self.at_most(problem.vehicles.count[0], (1, self.routes))

    def _limit_depot(self, depot: int, most_routes: float) -> None:
        facts, load, routes = self.facts, self.loads[depot], self.routes[depot]
        room, can_serve = facts.room[depot] / self.unit, self.can_serve[depot]
        self.at_most(0, (1, load), (-room, can_serve))
        self.at_most(0, (1, routes), (-most_routes, can_serve))
        if (least := facts.problem.depots.min_load[depot] - TOLERANCE) > 0:
            self.at_most(0, (least / self.unit, self.is_open[depot]), (-1, load))
        if not facts.reloads:
            # Once the depot has sent its full vehicles, one more can take only what is left.
            payload = facts.payload.max() / self.unit
            full, left = divmod(room, payload)
            if full and 1e-3 < left / payload < 0.999:
                self.at_most(0, (1, load), (-left, routes), (-(payload - left) * full, can_serve))

"""A bound that takes about a second at any size, with NumPy alone."""

from collections.abc import Callable, Iterator
from itertools import takewhile

import numpy as np

from lrpdsl.backends.bounds.degree import least_distance
from lrpdsl.backends.bounds.facts import Facts
from lrpdsl.backends.bounds.location import Location
from lrpdsl.backends.bounds.reach import RoundTrips, blocks, priced, supply_rates
from lrpdsl.problem import TOLERANCE, Floats, Problem

LISTED_DEPOTS = 24
STEPS = 60
# How much of the distance is bounded by the way out to each customer, and not by its neighbours.
RADIAL_WEIGHTS = (0.0, 0.5, 1.0)


def quick_bound(
    problem: Problem, *, effort: int = 1, remaining: Callable[[], float] = lambda: 1.0
) -> float:
    """A cost that no plan is below. It is infinite only if no plan exists."""

    def steps() -> Iterator[int]:
        return takewhile(lambda step: not step or remaining() > 0, range(STEPS * effort))

    facts = Facts(problem)
    shares = _Shares(facts)
    rate, skips = shares.rates.min(), problem.customers.skip_cost
    distance = least_distance(facts, skips / (rate or 1.0), steps())
    if distance == np.inf:
        return np.inf
    weights = RADIAL_WEIGHTS[:1] if facts.facilities else RADIAL_WEIGHTS
    best = max(
        location.bound(steps()) + (1 - weight) * rate * distance
        for weight, location in zip(weights, shares.locations(weights), strict=True)
    )
    fixed = facts.least_routes * shares.least_route_cost
    terms = np.array([best, fixed, facts.cost_if_all_closed])
    return float(terms.sum() - 1e-12 * np.abs(terms).sum()) if np.isfinite(best) else np.inf


class _Shares:
    """Each customer's share, by its demand, of its route's costs from each depot."""

    def __init__(self, facts: Facts) -> None:
        self.facts, problem, vehicles = facts, facts.problem, facts.problem.vehicles
        route_costs = vehicles.fixed_cost[:, None] + problem.depots.vehicle_cost
        self.least_route_cost = float(route_costs[:, facts.may_open].min(initial=route_costs.max()))
        # With reloads, one route may carry any load.
        extra = (route_costs - self.least_route_cost).clip(0) * (not facts.reloads)
        self.per_unit = extra / facts.payload[:, None] + problem.depots.unit_cost
        if problem.supply is not None:
            self.per_unit += supply_rates(facts).min(axis=0, initial=np.inf)
        usual = problem.travel.speed if problem.travel.time_matrix is None else np.inf
        speeds = np.where(np.isfinite(vehicles.speed), vehicles.speed, usual)
        self.rates: Floats = vehicles.distance_cost + vehicles.time_cost / speeds

    def locations(self, weights: tuple[float, ...]) -> list[Location]:
        """For each weight, the problem with that share of the driving and of the skip costs."""
        facts, problem = self.facts, self.facts.problem
        depots, customers = np.array(problem.depot_nodes), np.array(problem.customer_nodes)
        back = bool(problem.vehicles.returns.all())
        trips = RoundTrips(problem.travel, depots, customers, back=back) if any(weights) else None
        # A trip has at most two arcs for each of its customers.
        lost = 2 * trips.shortfall * self.rates.max() if trips else 0.0
        lists: list[list[tuple[np.ndarray, ...]]] = [[] for _ in weights]
        for rows in blocks(len(customers), len(depots)):
            lengths = trips.to(rows) if trips else np.zeros((len(customers[rows]), len(depots)))
            for weight, parts in zip(weights, lists, strict=True):
                listed, costs, beyond = _short_lists(
                    self._costs(rows, lengths, weight) - weight * lost
                )
                skips = priced(weight, problem.customers.skip_cost[rows])
                parts.append((listed, costs, np.minimum(beyond, skips)))
        return [Location(facts, *map(np.concatenate, zip(*parts, strict=True))) for parts in lists]

    def _costs(self, rows: slice, lengths: Floats, weight: float) -> Floats:
        facts, problem, allowed = self.facts, self.facts.problem, self.facts.problem.eligibility
        demand = facts.demand[rows, None] * (not facts.facilities)
        costs = np.full(lengths.shape, np.inf)
        for vehicle, rate in enumerate(self.rates / facts.payload):
            rates = self.per_unit[vehicle] + priced(weight * rate, lengths)
            # An order of nothing needs no supply, so it can come from a depot that none reaches.
            shares = np.where(demand > TOLERANCE, priced(demand, rates), 0.0)
            shares += problem.vehicles.time_cost[vehicle] * problem.customers.service[rows, None]
            may_serve = allowed.vehicles[rows, vehicle, None] & allowed.bases[vehicle]
            np.minimum(costs, shares, out=costs, where=may_serve)
        return np.where(allowed.depots[rows] & facts.may_open, costs, np.inf)


def _short_lists(costs: Floats) -> tuple[np.ndarray, ...]:
    """Each customer's cheapest depots, their costs, and the least cost of any other."""
    count, depots = costs.shape
    if depots <= LISTED_DEPOTS:
        return np.tile(np.arange(depots), (count, 1)), costs, np.full(count, np.inf)
    order = np.argpartition(costs, LISTED_DEPOTS, axis=1)[:, : LISTED_DEPOTS + 1]
    listed = np.take_along_axis(costs, order, axis=1)
    return order[:, :-1], listed[:, :-1], listed[:, -1]

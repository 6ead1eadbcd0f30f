"""The problem as the pricing kernels see it, and how much of it they enforce."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.bounds.facts import Facts
from lrpdsl.backends.bounds.kernels import records
from lrpdsl.backends.bounds.kernels.appraisal import appraise
from lrpdsl.backends.bounds.kernels.records import LATE, OVERLOADED, REMEMBERED, RESOURCES, TOO_SLOW
from lrpdsl.backends.bounds.levels import choose_levels
from lrpdsl.backends.bounds.packing import job_records, place_records, visit_costs
from lrpdsl.problem import Floats, Integers, NodeRoute

FIRST_NEIGHBOURS = 6


class Batch(NamedTuple):
    """Routes laid end to end, each with both its ends, and what they come to."""

    nodes: NDArray[np.int32]
    starts: Integers
    jobs: Integers
    costs: Floats  # all but the fixed costs; infinite where the route is not allowed
    loads: Floats  # what is loaded at the depot
    faults: Integers

    def joined(self, other: "Batch") -> "Batch":
        other = other._replace(starts=other.starts[1:] + len(self.nodes))
        return Batch._make(map(np.append, self, other))  # type: ignore[arg-type]


class Network:
    """A job is a pair of a depot and a vehicle type, numbered depot by depot."""

    def __init__(self, facts: Facts) -> None:
        self.facts, problem = facts, facts.problem
        self.customers, self.types = problem.customer_nodes, len(problem.vehicles)
        self.size = self.customers.stop + len(facts.facilities)
        self.among = slice(self.customers.start, self.customers.stop)
        nodes = np.arange(self.size)
        ways = problem.travel.distances, problem.travel.times
        self.legs = np.stack([way(nodes[:, None], nodes) for way in ways], axis=2)
        self.legs[~np.isfinite(self.legs).all(axis=2)] = self.legs[nodes, nodes] = np.inf
        self.distances = self.legs[:, :, 0]
        self.places = place_records(facts, self.size)
        jobs = job_records(facts)
        self.levels = [choose_levels(facts, self.places, self.legs, column) for column in jobs.T]
        jobs["timed"] = [levels.timed for levels in self.levels]
        jobs["top"] = [levels.top for levels in self.levels]
        self.jobs, self.visit_costs = jobs.ravel(), visit_costs(facts, self.size)
        self.reversible = (
            problem.windows == "none"
            and not facts.reloads
            and problem.vehicles.returns.all()
            and np.array_equal(self.legs, self.legs.transpose(1, 0, 2))
        )
        self._earlier = [0]  # what was enforced before
        self.enforced = self.jobs["enforced"] = self._likely_faults()
        # These make pricing far slower, and add least to what levels and cuts already say.
        self.last_resorts = LATE | OVERLOADED * facts.reloads
        self.may_tighten = True
        self.neighbours = np.zeros((self.size, records.MOST_NEIGHBOURS), np.int32)
        self.bits = np.zeros((self.size, self.size), np.int32)
        self._remember_nearest(FIRST_NEIGHBOURS)

    def job_of(self, route: NodeRoute) -> int:
        return route.depot * self.types + route.vehicle

    def appraise(self, routes: Sequence[NodeRoute], *, truly: bool = False) -> Batch:
        """The routes at the relaxation's costs, or `truly` at their own."""
        laid = [node for depot, _, stops in routes for node in (depot, *stops, depot)]
        starts = np.cumsum([0, *(len(route.stops) + 2 for route in routes)])
        nodes, jobs = np.array(laid, np.int32), np.array(list(map(self.job_of, routes)), np.int64)
        results = np.zeros((3, len(routes)))
        arguments = *self.appraisal(nodes, starts, jobs, truly=truly), results
        appraise(*arguments)
        return Batch(nodes, starts, jobs, results[0], results[1], results[2].astype(np.int64))

    def appraisal(self, *laid_routes: np.ndarray, truly: bool = False) -> tuple[np.ndarray, ...]:
        """The kernel's arguments, but for its results."""
        jobs = self.jobs.copy()
        if truly:
            jobs["enforced"], jobs["exact"] = RESOURCES, self.places["due"].min() < np.inf
        tables = jobs, self.places, self.legs, self.visit_costs, self.neighbours, self.bits
        turns = np.zeros(np.diff(laid_routes[1]).max(initial=0) + 4)
        return *laid_routes, *tables, np.zeros(1, records.LABEL), np.zeros(self.size, bool), turns

    def admits(self, batch: Batch) -> NDArray[np.bool_]:
        """Which of the routes belong to the relaxation as it now stands."""
        barred = batch.faults & (self.enforced | REMEMBERED)
        return np.asarray(np.isfinite(batch.costs) & (barred == 0))

    def broken(self, routes: Sequence[NodeRoute]) -> int:
        """The faults of these routes that pricing could rule out, and does not."""
        faults = int(np.bitwise_or.reduce(self.appraise(routes).faults))
        return faults & RESOURCES & ~self.enforced if self.may_tighten else 0

    def tighten(self, routes: Sequence[NodeRoute], resources: int) -> bool:
        """Rule out the cycles of these routes, and their faults among `resources`, if possible."""
        if not self.may_tighten:
            return False
        faults = self.broken(routes) & resources
        changed = bool(faults)
        if faults:
            self._earlier.append(self.enforced)
            self.enforced = self.jobs["enforced"] = self.enforced | faults
        for route in routes:
            stops = [stop for stop in route.stops if stop in self.customers]
            seen_at: dict[int, int] = {}
            for position, customer in enumerate(stops):
                if customer in seen_at:
                    changed |= self._break_cycle(customer, stops[seen_at[customer] + 1 : position])
                seen_at[customer] = position
        return changed

    def without_repeats(self, route: NodeRoute) -> NodeRoute:
        """The route with only the first visit to each customer. One with reloads stays as it is."""
        plain = all(stop in self.customers for stop in route.stops)
        return route._replace(stops=tuple(dict.fromkeys(route.stops))) if plain else route

    def loosen(self) -> bool:
        """Make pricing cheaper, for good. False if nothing is left to give up."""
        self.may_tighten = False
        most = int(self.places["neighbours"].max()) - bool(self.facts.facilities)
        added = len(self._earlier) > 1
        if most and not added and (most > FIRST_NEIGHBOURS // 2 or not self.enforced):
            self._remember_nearest(most * 2 // 3)
        elif self.enforced:
            self.enforced = self.jobs["enforced"] = self._earlier.pop()
        else:
            return False
        return True

    def _break_cycle(self, customer: int, between: list[int]) -> bool:
        forgetful = {node for node in between if not self.bits[node, customer]} - {customer}
        counts = self.places["neighbours"]
        if any(counts[node] == records.MOST_NEIGHBOURS for node in forgetful):
            return False
        for node in forgetful:
            self._add_neighbour(node, customer)
        return bool(forgetful)

    def _add_neighbour(self, node: int, customer: int) -> None:
        slot = self.places["neighbours"][node]
        self.neighbours[node, slot], self.bits[node, customer] = customer, 1 << int(slot)
        self.places["neighbours"][node] += 1

    def _remember_nearest(self, count: int) -> None:
        self.bits[:] = 0
        # With facilities, the first slot of each memory is kept for the source of the trip.
        self.places["neighbours"] = bool(self.facts.facilities)
        among = self.among
        cycles = self.distances[among, among] + self.distances[among, among].T
        for node, row in zip(self.customers, np.argsort(cycles, axis=1), strict=True):
            for customer in row[:count] + self.customers.start:
                if customer != node:
                    self._add_neighbour(node, customer)

    def _likely_faults(self) -> int:
        """What to enforce from the start; the rest waits until the master's routes break it."""
        windows, jobs = self.facts.problem.windows, self.jobs
        paid = bool((jobs["waiting_cost"] + jobs["overtime_cost"]).any())
        late = windows == "soft" or (windows == "hard" and (paid or not jobs["timed"].all()))
        return LATE * late + TOO_SLOW * paid

"""A problem as the arrays that every thread of the search shares."""

import numpy as np

from lrpdsl.backends.search import nearness, tables
from lrpdsl.backends.search.rules import CompiledRules
from lrpdsl.problem import Problem

NEIGHBOURS = 80
NEAR_DEPOTS = 128
NEAR_FACILITIES = 3
UNIT_NEIGHBOURS = 5


class Layout:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.rules = problem, CompiledRules(problem)
        self.customers = np.asarray(problem.customer_nodes)
        self.optional = np.isfinite(problem.customers.skip_cost)
        self.places, self.depots = tables.places(problem), tables.depots(problem)
        self.vehicles, self.plants = tables.vehicles(problem), tables.plants(problem)
        self.amounts, self.limits = tables.measures(problem)
        self.barred_from = tables.barred_from(problem)
        self.supply_costs = tables.supply_costs(problem)
        self.feeds = tables.feeds(problem, self.supply_costs)
        self.usable_depots = np.flatnonzero(self.depots["usable"])
        self.matrices = nearness.matrices(problem, self.usable_depots)
        facilities = np.arange(problem.customer_nodes.stop, len(self.places))
        self.neighbours, self.near_depots, self.near_facilities = (
            nearness.nearest(problem, self.matrices, targets, most)
            for targets, most in [
                (self.customers, NEIGHBOURS),
                (self.usable_depots, NEAR_DEPOTS),
                (facilities, NEAR_FACILITIES),
            ]
        )
        self.step, self.step_time = self._step()
        self.distance_cost = self._distance_cost()
        self.unit = self._unit()

    def _step(self) -> tuple[float, float]:
        """The typical distance and time between near customers, or else from a depot."""
        travel, origins = self.problem.travel, self.customers[:, None]
        for near in self.neighbours[:, 1 : UNIT_NEIGHBOURS + 1], self.near_depots:
            steps, times = (
                travel.distances(origins, near[self.customers]),
                travel.times(origins, near[self.customers]),
            )
            allowed = np.isfinite(steps)
            if steps[allowed].any():
                step, paces = steps[allowed].mean(), self.vehicles["pace"]
                return step, np.where(paces > 0, paces * step, times[allowed].mean()).mean() or 1.0
        return 1.0, 1.0

    def _distance_cost(self) -> float:
        """The typical cost of a unit of distance, wages included."""
        wages = self.vehicles["time_cost"].mean() * self.step_time / self.step
        return float(self.vehicles["distance_cost"].mean() + wages)

    def _unit(self) -> float:
        """The typical cost of a small change of plan, in which temperatures are given."""
        fixed = self.vehicles["fixed_cost"].mean() + np.abs(self.depots["open_cost"]).mean()
        return float(self.step * self.distance_cost or fixed / len(self.customers) or 1.0)

"""What all the nodes of one run share."""

import math

import numpy as np

from lrpdsl.backends.bounds.lp import OutOfTimeError
from lrpdsl.backends.bounds.network import Network
from lrpdsl.backends.bounds.plans import as_plan, has_other_rules
from lrpdsl.backends.bounds.pricing import Pricer
from lrpdsl.backends.bounds.skeleton import Skeleton
from lrpdsl.problem import Floats, Link, NodeRoute

LARGEST_SCALED_COST = 1e8


class Context:
    def __init__(self, network: Network, link: Link) -> None:
        self.network, self.link = network, link
        self.skeleton, self.pricer = Skeleton(network), Pricer(network)
        self.random = np.random.default_rng(0)
        self.can_price_plans = not has_other_rules(network.facts.problem)
        self.dearest = self.skeleton.dearest_plan()
        self._best = math.inf
        jobs, legs = network.jobs, network.legs[np.isfinite(network.distances)]
        driving = np.unique(legs[:, 0])[:, None] * np.unique(jobs["distance_cost"])
        wages = legs[:, 1].mean() * jobs["time_cost"].mean() if legs.size else 0.0
        fixed = np.abs(self.skeleton.costs).max()
        typical = float(np.median(driving) + wages) if driving.size else 0.0
        self.penalty = float(4 * typical + 2 * fixed) or 1.0
        self.scale = 2.0 ** round(math.log2(max(typical / 64, self.penalty / LARGEST_SCALED_COST)))
        self._whole = self.can_price_plans and self._has_whole_costs(driving)

    def check_time(self) -> None:
        if self.link.remaining() <= 0:
            raise OutOfTimeError

    @property
    def best_cost(self) -> float:
        """The cost of the best plan, or infinity."""
        incumbent = self.link.incumbent()
        return min(self._best, incumbent.cost) if incumbent else self._best

    @property
    def cutoff(self) -> float:
        """A bound from which a node has no plan worth finding."""
        best = self.best_cost
        if best == math.inf:
            return self.dearest
        near = max(5e-5, 5e-12 * abs(best))
        return min(best - (max(1 - 1e-4, near) if self._whole else near), self.dearest)

    def rounded(self, bound: float) -> float:
        """The bound as it is reported."""
        if bound >= self.dearest:
            return math.inf
        return max(bound, math.ceil(bound - 1e-5)) if self._whole and bound > -math.inf else bound

    def offer(self, values: Floats, routes: list[NodeRoute]) -> None:
        """Hand in a whole-numbered solution, if it is a plan and the best so far."""
        found = as_plan(self.skeleton, values, routes) if self.can_price_plans else None
        if found and found.cost < self.best_cost - 1e-9:
            self._best = found.cost
            self.link.offer_plan(*found)

    def _has_whole_costs(self, driving: Floats) -> bool:
        """Whether every plan costs a whole number."""
        skeleton, facts, places = self.skeleton, self.network.facts, self.network.places
        problem = facts.problem
        supply = skeleton.costs[skeleton.supply.amounts] if problem.supply else np.zeros(0)
        wages = problem.vehicles.time_cost + problem.vehicles.overtime_cost
        if places["late_cost"].any() or wages.any() or supply.any():
            return False
        counted = np.delete(skeleton.costs, skeleton.loads)
        handling = np.unique(problem.depots.unit_cost)[:, None] * np.unique(facts.demand)
        parts = counted, handling, driving, places["late_fee"], problem.nodes.visit_cost
        costs = np.append(np.concatenate(parts, axis=None), facts.cost_if_all_closed)
        return bool(np.abs(costs - costs.round()).max() < 1e-10)

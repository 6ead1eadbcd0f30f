"""What all the nodes of one run share."""

import math

import numpy as np

from lrpdsl.backends.bounds.master.layout import MasterLayout
from lrpdsl.backends.bounds.master.lp import OutOfTimeError
from lrpdsl.backends.bounds.master.plans import as_plan
from lrpdsl.backends.bounds.pricing.pricer import Pricer
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.support import columns_support
from lrpdsl.backends.bounds.tree.costs import cost_grain, dearest_plan, step_costs
from lrpdsl.problem import Floats, Link, NodeRoute

LARGEST_SCALED_COST = 1e8


class TreeContext:
    def __init__(self, space: RouteSpace, link: Link) -> None:
        self.space, self.link = space, link
        self.layout, self.pricer = MasterLayout(space), Pricer(space)
        self.random = np.random.default_rng(0)
        given = space.facts.whole.model
        self.can_price_plans = not columns_support(given).words(given, "relaxed")
        self.dearest = dearest_plan(self.layout)
        self._best = math.inf
        fleets, legs = space.fleets, space.legs[np.isfinite(space.distances)]
        driving, others = step_costs(space)
        wages = legs[:, 1].mean() * fleets["time_cost"].mean() if legs.size else 0.0
        fixed = np.abs(self.layout.costs).max()
        typical = float(np.median(driving) + wages) if driving.size else 0.0
        self.penalty = float(4 * typical + 2 * fixed) or 1.0
        self.scale = 2.0 ** round(math.log2(max(typical / 64, self.penalty / LARGEST_SCALED_COST)))
        self._grain = cost_grain(self.layout, np.r_[driving, others]) * self.can_price_plans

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
        return min(best - max(self._grain * (1 - 1e-4), near), self.dearest)

    def rounded(self, bound: float) -> float:
        """The bound as it is reported."""
        if bound >= self.dearest:
            return math.inf
        if not self._grain or bound == -math.inf:
            return bound
        return max(bound, self._grain * math.ceil(bound / self._grain - 1e-5))

    def offer(self, values: Floats, routes: list[NodeRoute]) -> None:
        """Hand in a whole-numbered solution, if it is a plan and the best so far."""
        found = as_plan(self.layout, values, routes) if self.can_price_plans else None
        if found and found.cost < self.best_cost - 1e-9:
            self._best = found.cost
            self.link.offer_plan(*found)

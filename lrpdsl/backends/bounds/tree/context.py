"""What all the nodes of one run share."""

import math
import time
from collections.abc import Sequence

import numpy as np

from lrpdsl.backends.bounds.master.day_routes import DatedRoute
from lrpdsl.backends.bounds.master.layout import MasterLayout
from lrpdsl.backends.bounds.master.lp import OutOfTimeError
from lrpdsl.backends.bounds.master.plans import as_plan
from lrpdsl.backends.bounds.pricing.pricer import Pricer
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.backends.bounds.study import Study
from lrpdsl.backends.bounds.support import columns_support
from lrpdsl.backends.bounds.tree.costs import cost_grain, dearest_plan, step_costs
from lrpdsl.ir import Model
from lrpdsl.problem import Floats, Link, NodePlan, NodeRoute

LARGEST_SCALED_COST = 1e8


class TreeContext:
    def __init__(self, study: Study, spaces: Sequence[RouteSpace], link: Link) -> None:
        self.study, self.spaces, self.link = study, spaces, link
        self.layout, self.pricers = MasterLayout(study, spaces), [Pricer(spaces[0])]
        self.pricers += [Pricer(space, self.pricers[0]) for space in spaces[1:]]
        self.random, self._began = np.random.default_rng(0), time.monotonic()
        relaxed = columns_support(study.whole).words(study.whole, "relaxed")
        self.can_price_plans = isinstance(study.whole, Model) and not relaxed
        self._routes_swap = not relaxed and all(map(_is_judged_alone, spaces))
        self.dearest = dearest_plan(self.layout)
        self._best, self.takes_subsets = math.inf, True
        self.next_narrowing = -math.inf  # by the clock
        self.listable = math.inf  # the threshold below which routes may be few enough to list
        steps = [step_costs(space) for space in spaces]
        fixed = np.abs(self.layout.costs).max()
        typical = max(_typical_leg(space, own[0]) for space, own in zip(spaces, steps, strict=True))
        self.penalty = float(4 * typical + 2 * fixed) or 1.0
        self.scale = 2.0 ** round(math.log2(max(typical / 64, self.penalty / LARGEST_SCALED_COST)))
        self._grain = cost_grain(self.layout, np.r_[steps[0]]) if self.can_price_plans else 0.0

    @property
    def age(self) -> float:
        return time.monotonic() - self._began

    @property
    def swap_margin(self) -> float:
        """By how much a route must beat one with the same customers, to replace it in any plan."""
        return 1e-9 * abs(self.best_cost) + 1e-5 if self._routes_swap else math.inf

    def check_time(self) -> None:
        if self.link.remaining() <= 0:
            raise OutOfTimeError

    @property
    def best_cost(self) -> float:
        """The cost of the best plan, or infinity."""
        incumbent = self.link.incumbent()
        return min(self._best, incumbent.cost) if incumbent else self._best

    def best_routes(self) -> list[DatedRoute]:
        """Those of the link's best plan."""
        incumbent = self.link.incumbent()
        by_day = self.study.routes_of(incumbent.plan) if incumbent else []
        return [DatedRoute(day, route) for day, routes in enumerate(by_day) for route in routes]

    def shared_routes(self, since: int) -> list[NodeRoute]:
        """The link's, in the nodes of the day. None are shared over a horizon."""
        shared, copies = self.link.routes(since), self.study.days[0].copies
        if copies.model.copied_from is None:
            return list(shared)
        return [copies.lower(NodePlan((), (route,))).routes[0] for route in shared]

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


def _is_judged_alone(space: RouteSpace) -> bool:
    """Whether pricing knows a route's true cost, and no row of the plan sees its order."""
    clock = space.model.clock
    return not (space.sums.driven or (clock.lateness.charged.any() and clock.departures_matter))


def _typical_leg(space: RouteSpace, driving: Floats) -> float:
    legs = space.legs[np.isfinite(space.distances)]
    wages = legs[:, 1].mean() * space.fleets["time_cost"].mean() if legs.size else 0.0
    return float(np.median(driving) + wages) if driving.size else 0.0

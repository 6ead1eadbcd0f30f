"""What the blocks share, and the prices by which one block alone sees it.

Once the depots, the owned vehicles, the opened places and the customers' depots are settled, each
block is an ordinary model. To use more than was settled is allowed, at its whole price.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.plans.supply_direct import CRUMB
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.ir import Block, Horizon, Mask, Model, PiecewiseCost, PlanRow
from lrpdsl.problem import Floats, Integers

LEAST_PULL = 1e-3  # of the mean weight, so that a block which costs nothing still steers


@frozen(eq=False)
class Terms:
    depots: frozenset[int]
    fleet: Floats  # by depot and type; NaN where each route pays its part of a vehicle instead
    places: Mask  # those that are opened

    def at(self, depots: frozenset[int]) -> "Terms":
        """At other depots, what each one needs to own is not known yet."""
        unknown = np.full(self.fleet.shape, np.nan)
        return self if depots == self.depots else Terms(depots, unknown, self.places)


class Usage(NamedTuple):
    """What a block's plan needs of the shared things, and its cost without their prices."""

    cost: float
    sent: Floats  # routes, by depot and type
    places: Mask


class Prices(NamedTuple):
    free_routes: Floats  # by depot and type
    per_route: Floats  # beyond those
    places: Floats

    def usage(self, model: Model, plan: Snapshot) -> Usage:
        routes = plan.tables["routes"][plan.slots]
        sent, used = np.zeros(self.free_routes.shape), np.zeros(model.node_count, bool)
        np.add.at(sent, (routes["depot"], routes["vehicle"]), 1)
        used[model.customers.stop : model.routed_count] = plan.tables["waypoint_visits"] > 0
        used[model.plants.start : model.plants.stop] = plan.tables["plants"]["shipped"] > CRUMB
        used = used[model.customers.stop :]
        paid = (self.per_route * (sent - self.free_routes).clip(0)).sum() + self.places @ used
        return Usage(plan.cost - float(paid), sent, used)


class Sharing:
    """Each block bears the sites' costs in proportion to its weight, so that they add up."""

    def __init__(self, horizon: Horizon) -> None:
        self.horizon = horizon
        self.is_weightless = not any(block.weight for block in horizon.blocks)
        self.total_weight = sum(block.weight for block in horizon.blocks) or LEAST_PULL
        mean_weight = self.total_weight / len(horizon.blocks)
        self._least_pull = mean_weight if self.is_weightless else LEAST_PULL * mean_weight
        self.owned = np.tile(horizon.owning_cost > 0, (len(horizon.depots), 1))
        self.customer_count = len(horizon.source.customers)
        self.has_patterns = np.isin(np.arange(self.customer_count), list(horizon.patterns))
        owners = np.concatenate([block.owners for block in horizon.blocks])
        recurs = np.bincount(owners, minlength=self.customer_count) > 1
        self.has_home = recurs & horizon.fixed_territories
        self.ties_customers = bool(horizon.patterns or self.has_home.any())

    def pull(self, weight: float) -> float:
        return max(weight, self._least_pull)

    def loose_terms(self, depots: frozenset[int]) -> Terms:
        return Terms(depots, np.full(self.owned.shape, np.nan), self.horizon.place_cost < 0)

    def terms_of(self, depots: frozenset[int], usages: Sequence[Usage]) -> Terms:
        fleet = np.max([usage.sent for usage in usages], axis=0)
        return Terms(depots, fleet, np.any([usage.places for usage in usages], axis=0))

    def cost(self, terms: Terms, usages: Sequence[Usage], weights: Sequence[float]) -> float:
        """Of a plan whose own terms these are."""
        once = (terms.fleet @ self.horizon.owning_cost).sum()
        once += self.horizon.place_cost @ terms.places
        once += self._site_costs(terms.depots) if self.is_weightless else 0.0
        return float(once + np.dot(weights, [usage.cost for usage in usages]))

    def _site_costs(self, depots: frozenset[int]) -> float:
        horizon = self.horizon
        cost = np.where(np.isin(horizon.depots, [*depots]), horizon.open_cost, horizon.closed_cost)
        sums = ((row, sum(row.opens.get(each, 0.0) for each in depots)) for row in horizon.rows)
        paid = (row.cost.at(0, amount, row.tolerance) for row, amount in sums if row.cost)
        return float(cost.sum() + sum(paid))

    def prices(self, terms: Terms, weight: float) -> Prices:
        horizon, pull, unsettled = self.horizon, self.pull(weight), np.isnan(terms.fleet)
        per_route = horizon.owning_cost / np.where(unsettled, self.total_weight, pull)
        places = np.where(terms.places, 0.0, horizon.place_cost / pull)
        return Prices(np.where(unsettled, 0.0, terms.fleet), per_route, places)

    def model(self, block: Block, prices: Prices) -> Model:
        """Its last rows are those of the owned vehicles, in the order of `owned`."""
        horizon, model, total = self.horizon, block.model, self.total_weight
        shared = (evolve(row, cost=row.cost.times(1 / total)) for row in horizon.rows if row.cost)
        fleet = (
            PlanRow("owned", routes={(depot, kind): 1.0}, cost=_beyond(prices, depot, kind))
            for depot, kind in np.argwhere(self.owned).tolist()
        )
        # Where a pattern settles who is served, no insertion may choose among an order's visits.
        settled = {*np.add(model.customers.start, np.flatnonzero(self.has_patterns[block.owners]))}
        orders = [each for each in model.orders if each.shared or not settled & {*each.visits}]
        others = (each.as_row() for each in model.orders if each not in orders)
        model = evolve(model, rows=(*model.rows, *shared, *others, *fleet), orders=tuple(orders))
        model = model.amend(
            "sites",
            open_cost=model.sites.open_cost + horizon.open_cost / total,
            closed_cost=model.sites.closed_cost + horizon.closed_cost / total,
            must_open=self.must_open,
            may_open=self.may_open,
        )
        opening = np.r_[np.zeros(model.customers.stop), prices.places]
        return model.amend("places", opening_cost=opening)

    def confined(self, block: Block, terms: Terms, homes: Integers) -> Model:
        """The block as a model that can be routed with no regard to the others."""
        model = self.model(block, self.prices(terms, block.weight))
        is_open = np.isin(model.depots, [*terms.depots])
        model = model.amend("sites", must_open=is_open, may_open=is_open)
        if not self.has_home.any():
            return model
        allowed = model.filter.depots & ~barred_by(homes[block.owners], len(model.depots))
        return model.amend("filter", depots=allowed, has_lists=True)

    @cached_property
    def must_open(self) -> Mask:
        return self.horizon.must_open

    @cached_property
    def may_open(self) -> Mask:
        return self.horizon.may_open


def barred_by(homes: Integers, depot_count: int) -> Mask:
    """By customer and depot, whether the customer's home is another."""
    return np.asarray((homes[:, None] != NONE) & (homes[:, None] != np.arange(depot_count)))


def _beyond(prices: Prices, depot: int, kind: int) -> PiecewiseCost:
    return PiecewiseCost.single(
        [prices.free_routes[depot, kind]], 0.0, prices.per_route[depot, kind]
    )

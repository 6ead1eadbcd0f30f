"""One block's compiled search, whose prices and territories can be changed between runs."""

import math
from collections.abc import Callable, Collection

import numpy as np
from attrs import evolve

from lrpdsl.backends.search.engine import Engine
from lrpdsl.backends.search.exchange import adopt, export
from lrpdsl.backends.search.horizon.routing import Routed
from lrpdsl.backends.search.horizon.terms import Sharing, Terms, Usage, barred_by
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED, KinkRecord
from lrpdsl.backends.search.layout import NEAR_DEPOTS, Layout
from lrpdsl.backends.search.matrices import nearest
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.ir import Block
from lrpdsl.problem import Integers, NodePlan
from lrpdsl.runtime.compiled.structs import address_of, filled

NEAR_CUSTOMERS = 40


class Day:
    """It stands for blocks of this `weight` in all, which is more than its own in a sample."""

    def __init__(
        self, sharing: Sharing, block: Block, weight: float, must_stop: Callable[[], bool]
    ) -> None:
        self.block, self.weight, self.pull = block, weight, sharing.pull(weight)
        self._sharing, self._depots = sharing, frozenset[int]()
        self._prices = sharing.prices(sharing.loose_terms(frozenset()), weight)
        model = sharing.model(block, self._prices)
        if sharing.has_home.any():
            model = model.amend("filter", has_lists=True)
        self.layout = layout = Layout(model)
        # A needed customer that is skipped is left alone, and one that is served stays so.
        self._patterned = model.customers.start + np.flatnonzero(sharing.has_patterns[block.owners])
        layout.places["needed"][self._patterned] = True
        layout.may_go_unserved = ~layout.places["needed"][layout.customers]
        self.listed, layout.barred_from = layout.barred_from, layout.barred_from.copy()
        count, rows = int(sharing.owned.sum()), len(model.other_rows)
        self._bends = filled(KinkRecord, count)
        addresses = address_of(self._bends) + self._bends.itemsize * np.arange(count)
        layout.constructs.limits["cost"]["bends"][rows - count : rows] = addresses
        self.engine = Engine(layout, must_stop)
        self._blank = self.engine.empty

    def set_terms(self, terms: Terms) -> None:
        """They take effect when a plan is next built or taken up."""
        layout, model, owned = self.layout, self.layout.model, self._sharing.owned
        self._prices = prices = self._sharing.prices(terms, self.weight)
        self._bends["threshold"] = prices.free_routes[owned]
        self._bends["slope"] = prices.per_route[owned]
        waypoints = layout.places["opening_cost"][model.customers.stop :]
        waypoints[:] = prices.places[: len(waypoints)]
        if terms.depots and terms.depots != self._depots:
            self._depots, choices = terms.depots, np.array(sorted(terms.depots))
            self.engine.confine(nearest(model, layout.matrices, choices, NEAR_DEPOTS))

    def set_homes(self, homes: Integers) -> None:
        if self._sharing.has_home.any():
            rows = slice(len(self.layout.depots), None), slice(len(self.layout.depots))
            barred = barred_by(homes[self.block.owners], len(self.layout.depots))
            self.layout.barred_from[rows] = self.listed[rows] | barred

    def start(self, plan: NodePlan, served: Collection[int], order: Integers) -> Snapshot:
        """Complete a plan. Of the customers that have patterns, it has just those `served`."""
        owners = self.block.owners[self._patterned - self.layout.model.customers.start]
        absent = self._patterned[~np.isin(owners, [*served])]
        barred = {*absent.tolist()}
        routes = (
            route._replace(stops=tuple(stop for stop in route.stops if stop not in barred))
            for route in plan.routes
        )
        plan = evolve(plan, routes=tuple(routes), shares=() if barred else plan.shares)
        self.engine.empty = self._without(absent)
        adopt(self.engine, plan, order[~np.isin(order, absent)])
        return self.engine.snapshot()

    def idle(self, terms: Terms) -> Snapshot:
        """The plan that serves nobody."""
        self.set_terms(terms)
        self.engine.restore(self._without(np.array(self.layout.model.customers)))
        return self.engine.snapshot()

    def take_up(self, plan: Snapshot) -> None:
        self.engine.restore(self._repriced(plan), lacks_plan=plan.penalty > 0)

    def send_home(self, homes: Integers) -> None:
        """Set the territories, and insert afresh those that are served from another depot."""
        plan, customers = self.engine.snapshot(), np.array(self.layout.model.customers)
        own, served_from = homes[self.block.owners], plan.depot_of[customers]
        self.set_homes(homes)
        self.take_up(plan)
        strays = customers[(own != NONE) & (served_from != NONE) & (served_from != own)]
        self.engine.graft((), strays.tolist(), self._depots)

    def affected(self, earlier: Snapshot) -> Integers:
        """The customers that a change of depots since then has touched."""
        changed = [*(self._depots ^ earlier.open_depots)]
        moved = np.intersect1d(self.engine.snapshot().moved_since(earlier), self.layout.customers)
        return np.union1d(moved, self.layout.neighbours[changed, :NEAR_CUSTOMERS])

    def usage(self, plan: Snapshot) -> Usage:
        return self._prices.usage(self.layout.model, plan)

    def exported(self, plan: Snapshot, terms: Terms, homes: Integers) -> Routed:
        """Measured afresh, under the terms that it was made for."""
        self.set_terms(terms)
        self.set_homes(homes)
        self.take_up(plan)
        feasible = self.engine.best_cost < math.inf
        return Routed(export(self.engine), self.usage(self.engine.snapshot()) if feasible else None)

    def _without(self, absent: Integers) -> Snapshot:
        visits = self._blank.tables["visits"].copy()
        visits["route"][absent] = SKIPPED
        return self._repriced(evolve(self._blank, tables=self._blank.tables | {"visits": visits}))

    def _repriced(self, plan: Snapshot) -> Snapshot:
        model, plants = self.layout.model, plan.tables["plants"].copy()
        if not len(plants):
            return plan
        prices = self._prices.places[model.plants.start - model.customers.stop :]
        plants["allowed"] |= (prices == 0) & (plants["opening_cost"] > 0)
        plants["opening_cost"] = prices
        return evolve(plan, tables=plan.tables | {"plants": plants})

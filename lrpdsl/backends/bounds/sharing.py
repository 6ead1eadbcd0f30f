"""Shared orders, relaxed to visits that each carry the least that they can."""

import numpy as np
from attrs import evolve

from lrpdsl.backends.bounds.workload import with_workload
from lrpdsl.ir import Facts, Model, PlanRow
from lrpdsl.passes import Rewrite, copy_visits
from lrpdsl.problem import Floats, Integers


class VisitFacts(Facts):
    """The facts of a model with a node for each visit, and with the totals of the `whole` orders.

    An order's visits are ranked by their amounts. Each carries what one of its rank must.
    """

    def __init__(self, model: Model) -> None:
        self.whole = whole = Facts(model)
        self.copies = _least_visits(whole)
        super().__init__(with_workload(self.copies.model))
        self.total_demand, self.depot_demand = whole.total_demand, whole.depot_demand
        self.least_trips, self.least_routes = whole.least_trips, whole.least_routes
        self.routes_have_loads = whole.routes_have_loads
        rows, further = np.arange(len(whole.demand)), whole.most_visits.astype(int) - 1
        self.order_rows: Integers = np.append(rows, rows.repeat(further))  # by a visit's row
        self.whole_needs: Integers = whole.needs[self.order_rows]

    def by_whole_need(self, table: Floats) -> Floats:
        """A table whose last axis is by visit, summed by the needs of the whole orders."""
        count = len(self.whole.demand)
        sums = table[..., :count].copy()
        np.add.at(sums.T, self.order_rows[count:], table[..., count:].T)
        return self.whole.by_need(np.add, sums)


def _least_visits(facts: Facts) -> Rewrite[Model]:
    copies = copy_visits(facts.model)
    model = copies.model
    if model is facts.model:
        return copies
    shares, skips, rows = np.ones(model.node_count), model.places.skip_cost.copy(), []
    vehicles = np.max(facts.load_shares, axis=0)
    for order in (each for each in model.orders if each.shared):
        visits, ranks = list(order.visits), np.arange(len(order.visits))
        left = 1 - ranks / max(vehicles[visits[0] - model.customers.start], 1.0)
        needed = left > 1e-9
        shares[visits] = needed * left / (len(visits) - ranks)
        for before, visit, is_needed in zip(visits, visits[1:], needed[1:], strict=False):
            if is_needed and order.required:
                skips[visit] = np.inf
            elif skips[before] < np.inf:
                least = 0.0 if is_needed else -np.inf
                rows.append(PlanRow(order.name, least, 0.0, served={visit: 1.0, before: -1.0}))
    loads = (
        evolve(
            load,
            amounts=load.amounts * shares,
            pickups=None if load.pickups is None else load.pickups * shares,
        )
        for load in model.loads
    )
    relaxed = evolve(
        # Its costs are those of the given model, whose own link converts them.
        model.amend("places", skip_cost=skips).amend("frame", cost=1.0),
        loads=tuple(loads),
        rows=(*model.rows, *rows),
        orders=tuple(each for each in model.orders if not each.shared),
    )
    return evolve(copies, model=relaxed)

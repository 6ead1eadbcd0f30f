"""Routes of good plans, and the cheapest plan that can be made of them."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

from lrpdsl.backends.search.budget import WorkBudget
from lrpdsl.backends.search.kernels.data.basics import SLACK
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.problem import NodeRoute

MOST_KEPT = 50_000
# The model is small and starts from a good plan, so the set-up that HiGHS would do is not repaid.
OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "mip_rel_gap": 1e-7,
    "mip_max_nodes": 300,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
}


class Pooled(NamedTuple):
    route: NodeRoute
    cost: float  # with its depot's costs per route and per unit
    depot_load: float
    merit: float  # the value of the best plan that it was part of


class RoutePool:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.wanted = False  # collecting takes time, so only while a later stage will use them
        self._routes: dict[tuple[int, int, frozenset[int]], Pooled] = {}

    def collect(self, plans: Iterable[Snapshot]) -> None:
        for plan in plans if self.wanted else ():
            self.add(plan)

    def add(self, plan: Snapshot) -> list[Pooled]:
        """Keep the plan's routes that break no rule of their own, and return them."""
        routes = plan.tables["routes"][plan.slots]
        vehicles = self._layout.vehicles[routes["vehicle"]]
        depots = self._layout.depots[routes["depot"]]
        costs = vehicles["fixed_cost"] + vehicles["distance_cost"] * routes["distance"]
        surcharge = self._layout.model.clock.surcharge.at(
            routes["vehicle"], routes["duration"], SLACK
        )
        costs += vehicles["time_rate"] * routes["duration"] + surcharge
        costs += routes["visit_cost"] + routes["walked_cost"] + routes["resource_cost"]
        costs += depots["route_cost"] + depots["unit_cost"] * routes["depot_load"]
        if self._layout.optional.any():
            # Serving an optional customer saves its cost of skipping.
            visits = plan.tables["visits"]["route"][self._layout.customers[self._layout.optional]]
            saved = self._layout.places["skip_cost"][self._layout.customers[self._layout.optional]][
                visits >= 0
            ]
            costs -= np.bincount(visits[visits >= 0], saved, len(plan.tables["routes"]))[plan.slots]
        late = np.maximum(routes["warp"], routes["duration"] - vehicles["longest"]) > SLACK
        sound = ~late & (
            routes["overload"] + routes["breach"] + routes["ineligible"] + routes["resource_excess"]
            == 0
        )
        merit = plan.value
        columns = plan.routes, costs.tolist(), routes["depot_load"].tolist(), sound.tolist()
        found = [
            Pooled(route, cost, load, merit)
            for route, cost, load, kept in zip(*columns, strict=True)
            if kept
        ]
        for new in found:
            key = new.route.depot, new.route.vehicle, frozenset(new.route.stops)
            old = self._routes.get(key, new)
            cheaper = new if new.cost <= old.cost else old
            self._routes[key] = Pooled(*cheaper[:3], min(merit, old.merit))
        if len(self._routes) > MOST_KEPT:
            ranked = sorted(self._routes.items(), key=lambda item: item[1].merit)
            self._routes = dict(ranked[: MOST_KEPT // 2])
        return found

    def best(self, depots: frozenset[int], count: int) -> list[Pooled]:
        based = (pooled for pooled in self._routes.values() if pooled.route.depot in depots)
        return sorted(based, key=lambda pooled: pooled.merit)[:count]


def cheapest_partition(
    layout: Layout, columns: Sequence[Pooled], incumbent: int, most: int, budget: WorkBudget
) -> list[NodeRoute]:
    """Routes from `columns`, of which the first `incumbent` are a plan; none if none is found.

    It sees the limits of depots and of the fleet. All else is left to the caller.
    """
    solver = _model(layout, columns, incumbent)
    _check(solver.setOptionValue("time_limit", budget.seconds_left()))
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return []
    # Only a route whose reduced cost is within the gap can be in a better plan.
    gap = sum(column.cost for column in columns[:incumbent]) - solver.getObjectiveValue()
    reduced = np.array(solver.getSolution().col_dual)[incumbent:]
    promising = [
        index for index in np.argsort(reduced, kind="stable")[:most] if reduced[index] < gap
    ]
    columns = [*columns[:incumbent], *(columns[incumbent + index] for index in promising)]
    solver, numbers = _model(layout, columns, incumbent), np.arange(len(columns), dtype=np.int32)
    _check(
        solver.changeColsIntegrality(len(numbers), numbers, np.ones(len(numbers), np.uint8)),
        solver.setSolution(len(numbers), numbers, (numbers < incumbent).astype(float)),
        solver.setOptionValue("time_limit", budget.seconds_left()),
    )
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.out_of_time()))
    solver.run()
    chosen = np.flatnonzero(np.array(solver.getSolution().col_value) > 0.5)
    return [columns[index].route for index in chosen]


def _model(layout: Layout, columns: Sequence[Pooled], incumbent: int) -> Any:
    """Rows: each node's load or visit, then each depot's routes, and each type's."""
    depots, customers = layout.depots, layout.model.customers
    first_type = customers.stop + len(depots)
    starts, rows, entries = [0], [], []
    for (depot, vehicle, stops), _, load, _ in columns:
        served = [stop for stop in stops if stop in customers]
        rows += [depot, *served, customers.stop + depot, first_type + vehicle]
        entries += [load] + [1.0] * (len(served) + 2)
        starts.append(len(rows))
    own = columns[:incumbent]
    loads = np.bincount([c.route.depot for c in own], [c.depot_load for c in own], len(depots))
    once, counts = np.ones(len(customers)), [*depots["most_routes"], *layout.vehicles["count"]]
    # The relaxation would drive parts of routes. So no depot may use fewer than its load needs now.
    fewest = np.ceil(loads / layout.vehicles["capacity"].max(initial=1e-9) - 1e-6)
    fewest *= not layout.model.reload
    lower = [
        *depots["least_load"] * (loads > 0),
        *~layout.optional,
        *fewest,
        *np.zeros(len(layout.vehicles)),
    ]
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(columns), len(lower)
    model.col_cost_ = [column.cost for column in columns]
    model.col_lower_, model.col_upper_ = np.zeros(len(columns)), np.ones(len(columns))
    model.row_lower_, model.row_upper_ = lower, [*depots["capacity"], *once, *counts]
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = starts, rows, entries
    solver = highspy.Highs()
    _check(*(solver.setOptionValue(*option) for option in OPTIONS.items()), solver.passModel(model))
    return solver


def _check(*statuses: highspy.HighsStatus) -> None:
    if highspy.HighsStatus.kError in statuses:
        raise RuntimeError("HiGHS refused the set-partitioning model")

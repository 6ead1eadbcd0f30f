"""Set partitioning: the cheapest choice of pooled routes that serves each customer once."""

import math
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from lrpdsl.problem import NodeRoute
from lrpdsl.search.budget import Budget
from lrpdsl.search.layout import Layout
from lrpdsl.search.pool import Pooled
from lrpdsl.search.tune import T

MOST_NODES = 300


def cheapest_partition(
    layout: Layout, columns: Sequence[Pooled], incumbent: int, most: int, budget: Budget
) -> list[NodeRoute]:
    """Routes from `columns`, of which the first `incumbent` are a plan; none if none is found.

    It sees the limits of depots and of the fleet. Supply and rules on plans are left to the caller.
    """
    solver = _model(layout, columns, incumbent)
    solver.setOptionValue("time_limit", budget.seconds_left())
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return []
    # Only a route whose reduced cost is within the gap can be in a better plan.
    gap = sum(column.cost for column in columns[:incumbent]) - solver.getObjectiveValue()
    reduced = np.array(solver.getSolution().col_dual)[incumbent:]
    promising = [
        index for index in np.argsort(reduced, kind="stable")[:most] if reduced[index] < gap
    ]
    if T("log", 0):
        print("lp", len(columns), gap, len(promising), budget.seconds_left())
    columns = [*columns[:incumbent], *(columns[incumbent + index] for index in promising)]
    solver, numbers = _model(layout, columns, incumbent), np.arange(len(columns), dtype=np.int32)
    solver.changeColsIntegrality(len(numbers), numbers, np.ones(len(numbers), np.uint8))
    solver.setSolution(len(numbers), numbers, (numbers < incumbent).astype(float))
    solver.setOptionValue("time_limit", budget.seconds_left())
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.out_of_time()))
    solver.run()
    chosen = np.flatnonzero(np.array(solver.getSolution().col_value) > 0.5)
    if T("log", 0):
        print(
            "mip",
            solver.getModelStatus(),
            sum(column.cost for column in columns[:incumbent]) - solver.getObjectiveValue(),
            budget.seconds_left(),
        )
    return [columns[index].route for index in chosen]


def _model(layout: Layout, columns: Sequence[Pooled], incumbent: int) -> Any:
    """Rows: each node's load or visit, then each depot's routes, each type's, and all routes."""
    depots, customers = layout.depots, layout.problem.customer_nodes
    first_type = customers.stop + len(depots)
    every_route = first_type + len(layout.vehicles)
    starts, rows, entries = [0], [], []
    for (depot, vehicle, stops), _, load, _ in columns:
        served = [stop for stop in stops if stop in customers]
        rows += [depot, *served, customers.stop + depot, first_type + vehicle, every_route]
        entries += [load] + [1.0] * (len(served) + 3)
        starts.append(len(rows))
    is_open = np.isin(
        np.arange(len(depots)), [column.route.depot for column in columns[:incumbent]]
    )
    once, counts = np.ones(len(customers)), [*depots["max_vehicles"], *layout.vehicles["count"]]
    lower = [
        *depots["min_load"] * is_open,
        *~layout.optional,
        *np.zeros(len(counts)),
        _fewest_routes(layout),
    ]
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(columns), len(lower)
    model.col_cost_ = [column.cost for column in columns]
    model.col_lower_, model.col_upper_ = np.zeros(len(columns)), np.ones(len(columns))
    model.row_lower_, model.row_upper_ = lower, [*depots["capacity"], *once, *counts, math.inf]
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = starts, rows, entries
    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 1e-7, "mip_max_nodes": MOST_NODES}
    if T("fast", 1):
        options |= {
            "presolve": "off",
            "mip_pscost_minreliable": 0,
            "mip_heuristic_run_feasibility_jump": False,
            "mip_allow_restart": False,
        }
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    return solver


def _fewest_routes(layout: Layout) -> int:
    capacity = layout.vehicles["capacity"].max()
    if layout.problem.reload or capacity == 0:
        return 0
    return math.ceil(layout.problem.customers.demand[~layout.optional].sum() / capacity - 1e-6)

"""Limits and costs on sums over the whole plan."""

import math
from typing import Any

from pyomo.core import Block, Constraint, quicksum

from lrpdsl.backends.milp.encoding.graph import Graph
from lrpdsl.backends.milp.encoding.piecewise import Charged, charge
from lrpdsl.backends.milp.moves.effects import grace
from lrpdsl.backends.milp.moves.row_ranges import move_weights, row_range
from lrpdsl.ir import PlanRow


def add_row(row: PlanRow, graph: Graph, milp: Any, block: Any) -> Any:
    weights = move_weights(graph.model, graph.moves, row)
    least, most = row_range(graph.facts, graph.moves, row, weights)
    opens = quicksum(float(weight) * milp.is_open[depot] for depot, weight in row.opens.items())
    loads = quicksum(float(weight) * milp.depot_load[d] for d, weight in row.loads.items())
    total = graph.total(graph.everything, weights) + opens + loads
    kinks = row.cost.kinks(0) if row.cost else []
    limits = [row.lower, row.upper, *(kink.threshold for kink in kinks)]
    orders = (weight * graph.demand for weight in row.loads.values())
    forgiven = grace(weights, [*row.opens.values()], limits, *orders)
    if row.lower > least:
        block.at_least = Constraint(expr=total >= min(row.lower - forgiven, most + 1))
    if row.upper < most:
        block.at_most = Constraint(expr=total <= max(row.upper + forgiven, least - 1))
    most = max(least, min(most, row.upper + forgiven))
    return charge(block, {(): Charged(total, 1, least, most, kinks)}, (), forgiven) if kinks else 0


def add_rows(rows: list[PlanRow], graph: Graph, milp: Any, block: Any) -> Any:
    block.rows = Block(range(1, len(rows) + 1))
    return quicksum(add_row(row, graph, milp, block.rows[n]) for n, row in enumerate(rows, 1))


def count_vehicles(graph: Graph, milp: Any, block: Any) -> None:
    @block.Constraint(milp.vehicles)
    def vehicle_count(_: Any, vehicle: int) -> Any:
        count = float(graph.model.fleet_counts[vehicle])
        if count == math.inf:
            return Constraint.Skip
        return milp.routes_by[vehicle] <= min(count, len(milp.customers))

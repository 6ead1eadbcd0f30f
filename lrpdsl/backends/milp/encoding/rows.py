"""Limits and costs on sums over the whole plan."""

import math
from typing import Any

import numpy as np
from pyomo.core import Block, Constraint, NonNegativeIntegers, Var, quicksum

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


def count_routes(graph: Graph, milp: Any, block: Any) -> None:
    """Whole numbers to round and to branch on. Without them, each period multiplies the tree."""
    bounds, facts = (0, len(milp.customers)), graph.facts
    block.sent = Var(milp.depots, milp.vehicles, within=NonNegativeIntegers, bounds=bounds)
    block.used = Var(milp.vehicles, within=NonNegativeIntegers, bounds=bounds)

    @block.Constraint(milp.depots, milp.vehicles)
    def counts_sent(_: Any, depot: int, vehicle: int) -> Any:
        return block.sent[depot, vehicle] == graph.total(graph.by(vehicle, graph.leaving[depot]))

    @block.Constraint(milp.vehicles)
    def counts_used(_: Any, vehicle: int) -> Any:
        return block.used[vehicle] == milp.routes_by[vehicle]

    if not facts.single_trips:
        return
    room = np.minimum(graph.model.loads[0].limit + graph.load_grace, graph.total_demand).tolist()

    @block.Constraint(milp.depots)
    def sent_hold_the_load(_: Any, depot: int) -> Any:
        return milp.depot_load[depot] <= quicksum(
            room[v] * block.sent[depot, v] for v in milp.vehicles
        )

    held = quicksum(room[vehicle] * used for vehicle, used in block.used.items())
    block.used_hold_the_load = Constraint(expr=quicksum(milp.depot_load.values()) <= held)


def count_vehicles(graph: Graph, milp: Any, block: Any) -> None:
    @block.Constraint(milp.vehicles)
    def vehicle_count(_: Any, vehicle: int) -> Any:
        count = float(graph.model.fleet_counts[vehicle])
        if count == math.inf:
            return Constraint.Skip
        return milp.routes_by[vehicle] <= min(count, len(milp.customers))

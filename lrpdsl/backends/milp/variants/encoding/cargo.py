"""A load as a flow, which each customer takes its order from or, in collection, adds it to."""

from collections import defaultdict
from typing import Any

import numpy as np
from pyomo.core import Constraint, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.variants.encoding.graph import NEGLIGIBLE
from lrpdsl.problem import Floats


def add_cargo(model: Any, block: Any, by_node: Floats, by_vehicle: Floats) -> None:
    """Give `block.on_board_by[vehicle, i, j]` the exact load, and keep it within the vehicle.

    On a laden arc it is the order of the customer that the arc serves, plus `load_beyond`.
    """
    amounts, capacity = by_node.tolist(), np.minimum(by_vehicle, by_node.sum()).tolist()
    # Collection is delivery driven backwards.
    order = -1 if model.problem.reload.unloading else 1
    block.load_beyond = beyond = Var(model.laden_arcs, within=NonNegativeReals)

    @block.Expression(model.vehicles, model.arcs)
    def on_board_by(_: Any, vehicle: int, i: int, j: int) -> Any:
        if (vehicle, i, j) not in model.laden_arcs:
            return 0.0
        _, served = (i, j)[::order]
        return beyond[vehicle, i, j] + amounts[served] * model.travels_by[vehicle, i, j]

    brought, taken_on = defaultdict(list), defaultdict(list)
    for vehicle, i, j in model.laden_arcs:
        other, served = (i, j)[::order]
        brought[vehicle, served].append(beyond[vehicle, i, j])
        taken_on[vehicle, other].append(block.on_board_by[vehicle, i, j])

    @block.Constraint(model.laden_arcs)
    def fits_vehicle(_: Any, vehicle: int, i: int, j: int) -> Any:
        room = capacity[vehicle] - amounts[i] - amounts[j]
        room = room if room > NEGLIGIBLE else 0.0
        return beyond[vehicle, i, j] <= room * model.travels_by[vehicle, i, j]

    @block.Constraint(model.vehicles, model.customers)
    def delivers(_: Any, vehicle: int, customer: int) -> Any:
        if not (brought[vehicle, customer] or taken_on[vehicle, customer]):
            return Constraint.Skip
        return quicksum(brought[vehicle, customer]) == quicksum(taken_on[vehicle, customer])

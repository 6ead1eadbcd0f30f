"""The model that lowering starts from."""

import math

import numpy as np

from lrpdsl.ir.costs import PiecewiseCost
from lrpdsl.ir.model import ArcFilter, Model, Places, Sites, Vehicles
from lrpdsl.ir.resources import Clock
from lrpdsl.problem import Floats, Problem


def blank_model(problem: Problem) -> Model:
    """The problem's places and travel, with every customer to be served, at no cost or limit."""
    nodes, depots, types = len(problem.node_ids), len(problem.depots), len(problem.vehicles)
    customers, tolerances = len(problem.customers), problem.tolerances

    def never(count: int) -> Floats:
        return np.full(count, math.inf)

    def free(count: int) -> PiecewiseCost:
        return PiecewiseCost.single(never(count), 0.0, 0.0)

    at_depots, at_nodes, by_type = np.zeros(depots), np.zeros(nodes), np.zeros(types)
    shapes = (customers, types), (customers, depots), (types, depots)
    vehicles, homes, bases = (np.broadcast_to(True, shape) for shape in shapes)
    return Model(
        problem,
        problem.depot_nodes,
        problem.customer_nodes,
        facilities=range(0),
        stations=range(0),
        plants=range(0),
        travel=problem.travel,
        sites=Sites(
            open_cost=at_depots,
            closed_cost=at_depots,
            must_open=np.zeros(depots, bool),
            may_open=np.ones(depots, bool),
            capacity=never(depots),
            least_load=at_depots,
            unit_cost=at_depots,
            route_cost=at_depots,
            most_routes=never(depots),
            site=problem.sizing.site if problem.sizing else np.arange(depots),
        ),
        places=Places(
            np.where(problem.nodes.is_customer, math.inf, 0.0),
            at_nodes,
            at_nodes,
            at_nodes,
            at_nodes + 1,
        ),
        vehicles=Vehicles(by_type, by_type, never(types), np.ones(types, bool)),
        loads=(),
        clock=Clock(
            dwell=at_nodes,
            opens=at_nodes,
            closes=never(nodes),
            lateness=free(nodes),
            shift_opens=by_type,
            shift_closes=never(types),
            longest=never(types),
            rate=by_type,
            surcharge=free(types),
            tolerance=tolerances.time,
        ),
        filter=ArcFilter(vehicles, homes, bases),
        depot_class=np.zeros(depots, np.int64),
        cost_unit=tolerances.cost_unit,
    )

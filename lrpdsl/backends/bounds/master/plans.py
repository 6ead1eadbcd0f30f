"""Plans from whole-numbered solutions, checked and priced here before they are offered."""

import math
from collections.abc import Sequence

import numpy as np

from lrpdsl.backends.bounds.master.layout import MasterLayout
from lrpdsl.ir import Model
from lrpdsl.problem import TOLERANCE, Floats, Incumbent, NodePlan, NodeRoute


def as_plan(layout: MasterLayout, values: Floats, routes: Sequence[NodeRoute]) -> Incumbent | None:
    """The plan with these routes, and the depots and supply in `values`, if it is feasible.

    The layout has one day.
    """
    (day,) = layout.days
    model, space = day.space.model, day.space
    laid = space.appraise(routes, truly=True)
    visits = np.bincount(laid.nodes, minlength=space.size)
    skipped = visits[day.optional] == 0
    visits[day.optional] += skipped
    if laid.faults.any() or (visits[model.customers] != 1).any():
        return None
    is_open = values[layout.is_open] > 0.5
    counts = np.bincount(laid.fleets, minlength=day.routes.size).reshape(len(is_open), -1)
    loads = np.bincount(laid.fleets // space.types, laid.loads, len(is_open)).astype(float)
    supplied = day.supply.realise(values, loads)
    if supplied is None or not _within_limits(model, is_open, counts, loads):
        return None
    shipments, tours, supply_cost = supplied
    exact = np.zeros(len(values))
    exact[layout.is_open], exact[day.skips] = is_open, skipped
    exact[day.routes], exact[day.loads] = counts, loads / day.unit
    exact[day.sums], exact[day.is_used] = laid.sums.sum(axis=0), visits[day.waypoints] > 0
    rows = (plan_row.price(exact) for plan_row in day.plan_rows)
    parts = *layout.costs * exact, *laid.costs, *rows, layout.constant, supply_cost
    opened, unserved = np.flatnonzero(is_open).tolist(), day.optional[skipped].tolist()
    plan = NodePlan(tuple(opened), tuple(routes), shipments, tours, tuple(unserved))
    return Incumbent(plan, cost) if math.isfinite(cost := math.fsum(parts)) else None


def _within_limits(model: Model, is_open: np.ndarray, counts: np.ndarray, loads: Floats) -> bool:
    """The solver's tolerances are not the model's, so the limits are checked again."""
    sites, (fewest, most) = model.sites, model.open_range
    return bool(
        fewest <= is_open.sum() <= most
        and (counts.sum(axis=1) <= np.where(is_open, sites.most_routes, 0)).all()
        and (counts.sum(axis=0) <= model.fleet_counts).all()
        and (loads <= sites.capacity + TOLERANCE).all()
        and (loads >= sites.least_load * is_open - TOLERANCE).all()
    )

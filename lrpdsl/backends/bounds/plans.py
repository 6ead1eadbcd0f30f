"""Plans from whole-numbered solutions, checked and priced here before they are offered."""

import math
from collections.abc import Sequence

import numpy as np

from lrpdsl.backends.bounds.kernels.records import MOST_MEASURES
from lrpdsl.backends.bounds.skeleton import Skeleton
from lrpdsl.features import BUILT_IN
from lrpdsl.problem import (
    PLAN_RULES,
    ROUTE_RULES,
    TOLERANCE,
    Floats,
    Incumbent,
    NodePlan,
    NodeRoute,
    Problem,
)


def has_other_rules(problem: Problem) -> bool:
    """Whether the relaxation leaves out a rule or a cost: an extension's, or a further measure."""
    extensions = (variant for variant in problem.variants if type(variant) not in BUILT_IN)
    return len(problem.measures) > MOST_MEASURES or any(
        variant.rules(ROUTE_RULES + PLAN_RULES) for variant in extensions
    )


def as_plan(skeleton: Skeleton, values: Floats, routes: Sequence[NodeRoute]) -> Incumbent | None:
    """The plan with these routes, and the depots and supply in `values`, if it is feasible."""
    facts, problem = skeleton.facts, skeleton.facts.problem
    batch = skeleton.network.appraise(routes, truly=True)
    visits = np.bincount(batch.nodes, minlength=skeleton.network.size)
    skipped = visits[skeleton.optional] == 0
    visits[skeleton.optional] += skipped
    if batch.faults.any() or (visits[problem.customer_nodes] != 1).any():
        return None
    is_open = values[skeleton.is_open] > 0.5
    counts = np.bincount(batch.jobs, minlength=skeleton.routes.size).reshape(len(is_open), -1)
    loads = np.bincount(batch.jobs // skeleton.network.types, batch.loads, len(is_open)).astype(
        float
    )
    supplied = skeleton.supply.realise(values, loads)
    if supplied is None or not _within_limits(problem, is_open, counts, loads):
        return None
    shipments, tours, supply_cost = supplied
    parts = (
        facts.cost_to_open[is_open],
        skeleton.costs[skeleton.routes] * counts,
        skeleton.costs[skeleton.is_used][visits[facts.facilities] > 0],
        problem.depots.unit_cost * loads,
        batch.costs,
        skeleton.costs[skeleton.skips][skipped],
        [facts.cost_if_all_closed, supply_cost],
    )
    opened, unserved = np.flatnonzero(is_open).tolist(), skeleton.optional[skipped].tolist()
    plan = NodePlan(tuple(opened), tuple(routes), shipments, tours, tuple(unserved))
    return Incumbent(plan, math.fsum(np.concatenate(parts, axis=None)))


def _within_limits(
    problem: Problem, is_open: np.ndarray, counts: np.ndarray, loads: Floats
) -> bool:
    """The solver's tolerances are not the language's, so the limits are checked again."""
    depots = problem.depots
    return bool(
        problem.opening.at_least <= is_open.sum() <= problem.opening.at_most
        and (counts.sum(axis=1) <= np.where(is_open, depots.max_vehicles, 0)).all()
        and (counts.sum(axis=0) <= problem.vehicles.count).all()
        and (loads <= depots.capacity + TOLERANCE).all()
        and (loads >= depots.min_load * is_open - TOLERANCE).all()
    )

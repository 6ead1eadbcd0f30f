"""The cheapest forest that joins every customer to the depots, which are merged into one root.

A plan's routes, each without its last arc, are such a forest. Arcs may point either way here,
which is what lets Prim's method solve it exactly.
"""

import math
from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.distances import priced
from lrpdsl.backends.bounds.quick.ascent import ascend
from lrpdsl.ir import Horizon, Model, Support
from lrpdsl.problem import Floats, Integers, LeftOutError, Link

STEPS = 4000
PATIENCE = 30
MOST_ARCS = 20_000_000  # by depot and two customers


class Forest(NamedTuple):
    cost: float
    firsts: Integers  # the customers next to the root
    tails: Integers  # of the arcs between customers
    heads: Integers
    trees: Integers  # by customer: the first customer of its tree


def cheapest_forest(arcs: Floats, starts: Floats) -> Forest:
    """`arcs` are costs between customers, and `starts` from the root."""
    edges, count = np.minimum(arcs, arcs.T), len(starts)
    ties, parents, trees = starts.copy(), np.full(count, -1), np.arange(count)
    waiting, cost = np.ones(count, bool), 0.0
    for _ in range(count):
        joining = int(ties.argmin())
        cost += ties[joining]
        ties[joining], waiting[joining] = np.inf, False
        if parents[joining] >= 0:
            trees[joining] = trees[parents[joining]]
        closer = waiting & (edges[joining] < ties)
        ties[closer], parents[closer] = edges[joining, closer], joining
    ones = np.flatnonzero(parents >= 0)
    others = parents[ones]
    forward = arcs[others, ones] <= arcs[ones, others]
    tails, heads = np.where(forward, others, ones), np.where(forward, ones, others)
    return Forest(float(cost), np.flatnonzero(parents < 0), tails, heads, trees)


def admit(model: Model | Horizon, name: str, support: Support) -> Model:
    """Refuse a model that is beyond the paper's problem, or too large."""
    support.check(model, f"the bound '{name}'")
    assert isinstance(model, Model)
    depots, customers = len(model.depots), len(model.customers)
    if depots * customers**2 > MOST_ARCS:
        size = f"{customers} customers and {depots} depots"
        raise LeftOutError(f"{size} are too many for the bound '{name}'")
    return model


def arc_costs(model: Model) -> tuple[Floats, Floats, Floats]:
    """Between customers; from each depot, with the route's fixed costs; and back to each depot."""
    nodes, depots = np.arange(model.customers.stop), len(model.depots)
    rate, fixed = model.vehicles.distance_cost[0], model.vehicles.fixed_cost[0]
    costs = priced(rate, model.travel.distances(nodes[:, None], nodes))
    np.fill_diagonal(costs, np.inf)
    closed = np.flatnonzero(~model.sites.may_open)
    costs[closed] = costs[:, closed] = np.inf
    starts = costs[:depots, depots:] + fixed + model.sites.route_cost[:, None]
    return costs[depots:, depots:], starts, costs[depots:, :depots].T


def climb(
    evaluate: Callable[[Floats], tuple[float, Floats]], start: Floats, floor: Floats, link: Link
) -> None:
    """Subgradient ascent that offers each better value as a bound."""
    best = -np.inf

    def offering(point: Floats) -> tuple[float, Floats]:
        nonlocal best
        value, slope = evaluate(point)
        if value > best:
            best = value
            link.offer_bound(value * (1 - math.copysign(1e-10, value)))
        return value, slope

    reach = 0.02 * abs(offering(start)[0])
    steps = takewhile(lambda _: link.remaining() > 0, range(STEPS))
    ascend(offering, start, floor, np.inf, reach, steps, PATIENCE)

"""Pricing every fleet at one set of duals."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.master.lagrangian import DualProof, lagrangian
from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.problem import Floats, NodeRoute

MOST_PASSES = 6


class TooHardError(Exception):
    """Exact pricing keeps running out of labels or of time."""


class PricingRound(NamedTuple):
    routes: list[NodeRoute]  # the most promising first
    gains: Floats  # by fleet and customer: tolls under which no route found would gain
    proved: Floats  # the same for all routes; infinite where the pricing was not exact


def price(
    context: TreeContext, master: Master, duals: Floats, fleets: np.ndarray, *, exact: bool
) -> PricingRound:
    """Price the `fleets`, and suppose that the others have nothing to gain."""
    pricer, prices = context.pricer, master.table.prices(duals)
    graph = pricer.graphs.promising(prices.arcs, prices.visits)
    gains, proved = np.zeros((2, len(context.space.fleets), len(context.space.customers)))
    proved[master.live_fleets] = np.inf
    routes, costs = [], [np.zeros(0)]
    for fleet in np.flatnonzero(master.live_fleets & fleets).tolist():
        context.check_time()
        priced = pricer.price(fleet, prices, graph, gains[fleet], exact=exact)
        gains[fleet], proved[fleet] = priced.gains, -priced.lowest
        routes += priced.routes
        costs.append(priced.costs)
    order = np.argsort(np.concatenate(costs))
    return PricingRound([routes[index] for index in order], gains, proved)


def confirm(
    context: TreeContext, master: Master, duals: Floats, found: PricingRound, enough: float
) -> PricingRound:
    """Raise the tolls of a round until exact pricing finds no route that gains `enough`.

    Few routes are left under the tolls, so this is far quicker than exact pricing without them.
    """
    pricer, prices = context.pricer, master.table.prices(duals)
    gains, routes = found.gains.copy(), []
    proved = found.proved.copy()
    for fleet in np.flatnonzero(master.live_fleets).tolist():
        if (proved[fleet] - gains[fleet]).mean() <= enough:
            continue
        failures = 0
        for _ in range(MOST_PASSES):
            context.check_time()
            priced = pricer.price(fleet, prices, pricer.graphs.whole, gains[fleet], exact=True)
            if priced.lowest > -np.inf:
                proved[fleet] = gains[fleet] - priced.lowest
            elif (failures := failures + 1) > 1:
                raise TooHardError
            gains[fleet] += priced.gains
            routes += priced.routes
            if -priced.lowest <= enough:
                break
            # A little extra on the same customers ends the passes sooner.
            gains[fleet] += 0.5 * priced.gains
    if not np.isfinite(proved).all():
        raise TooHardError
    return PricingRound(routes, gains, proved)


def bound(master: Master, duals: Floats, tolls: Floats) -> DualProof:
    """The Lagrangian bound, given tolls by fleet and customer."""
    by_depot = tolls.reshape(-1, master.space.types, tolls.shape[1]).max(axis=1)
    return lagrangian(master.table, master.lower, master.upper, duals, by_depot)

"""Pricing every job at one set of duals."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.context import Context
from lrpdsl.backends.bounds.lagrangian import Proof, lagrangian
from lrpdsl.backends.bounds.master import Master
from lrpdsl.problem import Floats, NodeRoute

MOST_PASSES = 6


class TooHardError(Exception):
    """Exact pricing keeps running out of labels or of time."""


class Round(NamedTuple):
    routes: list[NodeRoute]  # the most promising first
    gains: Floats  # by job and customer: tolls under which no route found would gain
    proved: Floats  # the same for all routes; infinite where the pricing was not exact


def price(
    context: Context, master: Master, duals: Floats, jobs: np.ndarray, *, exact: bool
) -> Round:
    """Price the `jobs`, and suppose that the others have nothing to gain."""
    pricer, prices = context.pricer, master.table.prices(duals)
    graph = pricer.graphs.promising(prices.arcs, prices.visits)
    gains, proved = np.zeros((2, len(context.network.jobs), len(context.network.customers)))
    proved[master.live_jobs] = np.inf
    routes, costs = [], [np.zeros(0)]
    for job in np.flatnonzero(master.live_jobs & jobs).tolist():
        context.check_time()
        priced = pricer.price(job, prices, graph, gains[job], exact=exact)
        gains[job], proved[job] = priced.gains, -priced.lowest
        routes += priced.routes
        costs.append(priced.costs)
    order = np.argsort(np.concatenate(costs))
    return Round([routes[index] for index in order], gains, proved)


def confirm(context: Context, master: Master, duals: Floats, found: Round, enough: float) -> Round:
    """Raise the tolls of a round until exact pricing finds no route that gains `enough`.

    Few routes are left under the tolls, so this is far quicker than exact pricing without them.
    """
    pricer, prices = context.pricer, master.table.prices(duals)
    gains, routes = found.gains.copy(), []
    proved = found.proved.copy()
    for job in np.flatnonzero(master.live_jobs).tolist():
        if (proved[job] - gains[job]).mean() <= enough:
            continue
        failures = 0
        for _ in range(MOST_PASSES):
            context.check_time()
            priced = pricer.price(job, prices, pricer.graphs.whole, gains[job], exact=True)
            if priced.lowest > -np.inf:
                proved[job] = gains[job] - priced.lowest
            elif (failures := failures + 1) > 1:
                raise TooHardError
            gains[job] += priced.gains
            routes += priced.routes
            if -priced.lowest <= enough:
                break
            # A little extra on the same customers ends the passes sooner.
            gains[job] += 0.5 * priced.gains
    if not np.isfinite(proved).all():
        raise TooHardError
    return Round(routes, gains, proved)


def bound(master: Master, duals: Floats, tolls: Floats) -> Proof:
    """The Lagrangian bound, given tolls by job and customer."""
    by_depot = tolls.reshape(-1, master.network.types, tolls.shape[1]).max(axis=1)
    return lagrangian(master.table, master.lower, master.upper, duals, by_depot)

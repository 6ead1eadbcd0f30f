"""Pricing every fleet at one set of duals."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.master.day_routes import DatedRoute
from lrpdsl.backends.bounds.master.lagrangian import DualProof, lagrangian
from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.backends.bounds.master.table import RowTable
from lrpdsl.backends.bounds.pricing.pricer import Depth
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.problem import Floats

MOST_PASSES = 5


class TooHardError(Exception):
    """Exact pricing keeps running out of labels or of time. The argument is the day."""


class PricingRound(NamedTuple):
    routes: list[DatedRoute]  # the most promising first
    # By fleet, and customer of each day in turn.
    gains: Floats  # tolls under which no route found would gain
    proved: Floats  # the same for all routes; infinite where the pricing was not exact


class Witness(NamedTuple):
    """A proof, and what it was made from."""

    proof: DualProof
    table: RowTable
    duals: Floats
    tolls: Floats  # by fleet and customer


def price(
    context: TreeContext, master: Master, duals: Floats, fleets: np.ndarray, depth: Depth
) -> PricingRound:
    """Price the `fleets`, by day, and suppose that the others have nothing to gain."""
    gains, proved = np.zeros((2, len(context.spaces[0].fleets), len(master.layout.cover_rows)))
    routes, costs = [], [np.zeros(0)]
    for number, (day, own) in enumerate(zip(master.days, master.layout.spans, strict=True)):
        pricer, prices = context.pricers[number], master.table.days[number].prices(duals)
        graph = pricer.graphs.promising(prices.arcs, prices.visits, more=depth > Depth.QUICK)
        proved[day.live_fleets, own] = np.inf
        for fleet in np.flatnonzero(day.live_fleets & fleets[number]).tolist():
            context.check_time()
            priced = pricer.price(fleet, prices, gains[fleet, own], depth, day.domain, graph)
            gains[fleet, own], proved[fleet, own] = priced.gains, -priced.lowest
            routes += [DatedRoute(number, route) for route in priced.routes]
            costs.append(priced.costs)
    order = np.argsort(np.concatenate(costs))
    return PricingRound([routes[index] for index in order], gains, proved)


def confirm(
    context: TreeContext,
    master: Master,
    duals: Floats,
    found: PricingRound,
    enough: float,
    passes: int,
) -> PricingRound:
    """Raise the tolls of a round until exact pricing finds no route that gains `enough`.

    Few routes are left under the tolls, so this is far quicker than exact pricing without them.
    """
    gains, proved, routes = found.gains.copy(), found.proved.copy(), []
    for number, own in enumerate(master.layout.spans):
        tolls = gains[:, own], proved[:, own]
        routes += _confirm_day(context, master, number, duals, *tolls, enough, passes)
    return PricingRound(routes, gains, proved)


def _confirm_day(
    context: TreeContext,
    master: Master,
    day: int,
    duals: Floats,
    gains: Floats,
    proved: Floats,
    enough: float,
    passes: int,
) -> list[DatedRoute]:
    pricer, prices = context.pricers[day], master.table.days[day].prices(duals)
    routes: list[DatedRoute] = []
    for fleet in np.flatnonzero(master.days[day].live_fleets).tolist():
        if (proved[fleet] - gains[fleet]).mean() <= enough:
            continue
        failures = done = 0
        while done < passes:
            context.check_time()
            priced = pricer.price(fleet, prices, gains[fleet], Depth.EXACT, master.days[day].domain)
            if priced.lowest > -np.inf:
                proved[fleet] = gains[fleet] - priced.lowest
                done += 1
            elif (failures := failures + 1) > 1:
                raise TooHardError(day)
            gains[fleet] += priced.gains
            routes += [DatedRoute(day, route) for route in priced.routes]
            if -priced.lowest <= enough or done == passes:
                break
            # A little extra on the same customers ends the passes sooner.
            gains[fleet] += 0.5 * priced.gains
    if not np.isfinite(proved).all():
        raise TooHardError(day)
    return routes


def bound(master: Master, duals: Floats, tolls: Floats) -> DualProof:
    """The Lagrangian bound, given tolls by fleet and customer."""
    by_depot = tolls.reshape(len(master.layout.is_open), -1, tolls.shape[1]).max(axis=1)
    return lagrangian(master.table, master.lower, master.upper, duals, by_depot)

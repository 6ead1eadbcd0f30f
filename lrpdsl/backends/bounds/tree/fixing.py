"""Fixing by reduced cost: what no plan of a node can use, if it is to beat the cutoff."""

import math
import time

import numpy as np

from lrpdsl.backends.bounds.pricing.domain import Domain
from lrpdsl.backends.bounds.pricing.narrowing import FleetSurvey
from lrpdsl.backends.bounds.tree.generation import ColumnGeneration

WIDEST = 0.015  # of the cost: with a wider gap, too little can be fixed
SHRINKAGE = 0.7  # arcs are fixed again once the gap is down to this share
# Routes are listed again below this share of a gap at which that failed, or with more effort.
RETRY, EFFORT_POWER = 0.8, 0.15
EFFORTS, EFFORT_SECONDS = (0.3, 2.0), 6.0  # a run that has taken so long makes the usual effort
TIME_SHARE, CREDIT = 0.2, 5.0  # of the time, on average; and the seconds that may be saved up
MOST_POOLED = 250_000  # for one day at one node
MOST_ARCS = 30_000_000  # of all fleets


def narrow(generation: ColumnGeneration) -> bool:
    """Give the master smaller domains by the node's best proof. False if it is not worth it."""
    context, master, witness = generation.context, generation.master, generation.witness
    if witness is None or context.best_cost == math.inf:
        return False
    cutoff = context.cutoff
    gap = cutoff - witness.proof.bound
    arcs = sum(len(space.fleets) * space.size**2 for space in context.spaces)
    widest = WIDEST * abs(cutoff - context.layout.constant)
    if not 0 < gap < min(widest, SHRINKAGE * generation.fixed_at) or arcs > MOST_ARCS:
        return False
    began = time.monotonic()
    if began < context.next_narrowing and not all(day.is_listed for day in master.days):
        return False
    # A route's depot must open, which may cost more than the bound has paid for it.
    opening = witness.proof.flips.clip(0) * (master.lower[master.layout.is_open] == 0)
    thresholds = gap - opening + 1e-9 * (abs(cutoff) + opening)
    domains = [_narrowed(generation, day, thresholds) for day in range(len(master.days))]
    generation.fixed_at = gap
    owed = max(context.next_narrowing, began - CREDIT)
    context.next_narrowing = owed + (time.monotonic() - began) / TIME_SHARE
    generation.frontier.close(cutoff)
    generation.rebuild(master.warm_start()._replace(domains=tuple(domains)), keep_estimate=True)
    return True


def _narrowed(generation: ColumnGeneration, number: int, thresholds: np.ndarray) -> Domain:
    context, day, witness = generation.context, generation.master.days[number], generation.witness
    assert witness is not None
    pricer, space, old = context.pricers[number], day.space, day.domain
    prices = witness.table.days[number].prices(witness.duals)
    arcs, pools, room = {}, {}, MOST_POOLED
    seconds = min(context.age, context.link.remaining())
    effort = float(np.clip(seconds / EFFORT_SECONDS, *EFFORTS))
    deadline = time.monotonic() + max(TIME_SHARE * seconds, 1.0)
    reach = effort**EFFORT_POWER
    for fleet in np.flatnonzero(day.live_fleets).tolist():
        context.check_time()
        tolls = witness.tolls[fleet, context.layout.spans[number]]
        if (threshold := float(thresholds[fleet // space.types])) <= 0:
            continue
        if (pool := old.pools.get(fleet)) is not None:
            pool = pool.only(pricer.inspect(fleet, prices, tolls, pool) < threshold)
        elif time.monotonic() > deadline:
            arcs[fleet] = np.packbits(old.within(fleet, pricer.graphs.whole), axis=1)
        else:
            allowed = old.within(fleet, pricer.graphs.whole)
            survey = FleetSurvey(pricer, fleet, prices, tolls, threshold, allowed)
            if not survey.arcs.any():
                continue
            if space.is_direct and survey.back and threshold < context.listable * reach:
                pool = survey.listed(context.swap_margin, effort)
                if pool is None or len(pool.costs) > room:
                    pool, context.listable = None, RETRY * threshold / reach
            if pool is None:
                arcs[fleet] = np.packbits(survey.arcs, axis=1)
        if pool is not None and len(pool.costs):
            pools[fleet], room = pool, room - len(pool.costs)
    return Domain(arcs, pools, frozenset(range(len(space.fleets))) - {*arcs, *pools})

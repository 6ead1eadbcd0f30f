"""Rows that every plan obeys and the master's solution breaks."""

from collections.abc import Iterator

import numpy as np

from lrpdsl.backends.bounds.facts import round_up
from lrpdsl.backends.bounds.kernels.capacity import grow_sets
from lrpdsl.backends.bounds.master import Master
from lrpdsl.backends.bounds.rows import Arcs, Row, row
from lrpdsl.problem import Floats

MOST_LINKS = 150
MOST_CAPACITY_CUTS = 40
MOST_GROWTH_STEPS = 30_000_000
VIOLATED = 0.02


class Flows:
    """A solution as the weight on each arc, and of each job at each node."""

    def __init__(self, master: Master) -> None:
        batch, size = master.batch, master.network.size
        routes = np.repeat(np.arange(len(batch.jobs)), np.diff(batch.starts))
        steps = np.flatnonzero((routes[1:] == routes[:-1]) & (master.weights[routes[1:]] > 1e-9))
        tails, heads, routes = batch.nodes[steps], batch.nodes[steps + 1], routes[steps]
        weights, jobs = master.weights[routes], len(master.network.jobs)
        arcs = np.bincount(tails * size + heads, weights, size * size)
        self.arcs: Floats = arcs.astype(float).reshape(size, size)
        visits = np.bincount(batch.jobs[routes] * size + heads, weights, jobs * size)
        self.visits = visits.reshape(-1, master.network.types, size)  # by depot, type and node


def links(master: Master, flows: Flows) -> list[Row]:
    """A depot serves a customer, and a facility follows one, only as far as it is open."""
    skeleton, customers = master.skeleton, master.network.customers
    facilities = skeleton.facts.facilities
    sites = np.r_[skeleton.can_serve, skeleton.is_used]
    served = np.r_[flows.visits.sum(axis=1), flows.arcs.T[facilities]][:, customers]
    excess = served - master.values[sites, None]
    worst = np.argsort(-excess, axis=None)[: min(MOST_LINKS, (excess > 1e-4).sum())]
    rows = []
    for site, column in zip(*np.unravel_index(worst, excess.shape), strict=True):
        node, facility = customers[column], site - len(skeleton.can_serve)
        if facility < 0:
            arcs = skeleton.visits(node, skeleton.jobs_from(site))
        else:
            arcs = Arcs(
                skeleton.nodes(node), skeleton.nodes(facilities[facility]), skeleton.all_jobs
            )
        rows.append(row((-1, sites[site]), upper=0, arcs=arcs, key=("link", site, node)))
    return rows


def capacity_cuts(master: Master, flows: Flows, random: np.random.Generator) -> list[Row]:
    """A set of customers is entered at least as often as its demand fills the largest vehicle."""
    skeleton, customers = master.skeleton, master.network.customers
    kinds = [shares.clip(max=1) for shares in skeleton.facts.trip_shares]
    between = flows.arcs[np.ix_(customers, customers)]
    found = [
        entry for shares in kinds for entry in _short_sets(between + between.T, shares, random)
    ]
    found.sort(key=lambda entry: -entry[0])
    chosen = np.zeros((0, len(customers)), bool)
    rows: list[Row] = []
    for _, members in found:
        inside = np.zeros(len(customers), bool)
        inside[members] = True
        # Sets that are nearly the same make the LP larger and no stronger.
        if ((chosen & inside).sum(axis=1) > 0.8 * (chosen | inside).sum(axis=1)).any():
            continue
        chosen = np.r_[chosen, inside[None]]
        heads = skeleton.nodes(members + customers.start)
        least = max(1, *(round_up(shares[members].sum()) for shares in kinds))
        arcs = Arcs(~heads, heads, skeleton.all_jobs)
        # A customer who is left out saves one visit at the most.
        skips = 1, skeleton.skips[heads[skeleton.optional]]
        rows.append(row(skips, lower=least, arcs=arcs, key=("capacity", heads.tobytes())))
        if len(rows) == MOST_CAPACITY_CUTS:
            break
    return rows


def growth_arguments(
    flows: Floats, shares: Floats, bonuses: Floats, seeds: np.ndarray
) -> tuple[np.ndarray, ...]:
    cells = len(seeds), len(shares)
    ties, orders = np.empty(len(shares)), np.zeros(cells, np.int64)
    return flows, shares, bonuses, seeds, ties, orders, np.zeros(cells)


def _short_sets(
    flows: Floats, shares: Floats, random: np.random.Generator
) -> Iterator[tuple[float, np.ndarray]]:
    """Sets with a score: their shortfall, less a little for size, since large cuts are dense."""
    count = len(shares)
    discount = 1 / (1 + np.arange(count) / 50)
    for bonuses in (1e-3 * shares, shares, 0.3 * random.random(count)):
        seeds = random.permutation(count)[: MOST_GROWTH_STEPS // (3 * count**2)]
        arguments = growth_arguments(flows, shares, bonuses, seeds)
        grow_sets(*arguments)
        orders, shortfalls = arguments[-2:]
        scores = np.where(shortfalls > VIOLATED, shortfalls * discount, 0.0)
        for order, score, last in zip(orders, scores, scores.argmax(axis=1), strict=True):
            if score[last] > 0:
                yield score[last], order[: last + 1]

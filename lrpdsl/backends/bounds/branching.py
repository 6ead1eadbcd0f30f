"""How a node whose solution is fractional is split in two."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.cuts import Flows
from lrpdsl.backends.bounds.master import Master
from lrpdsl.backends.bounds.rows import Arcs, Rank, Row, row

WHOLE = 1e-5


class Limit(NamedTuple):
    variable: int
    lower: float
    upper: float


Branch = Limit | Row
Split = tuple[Branch, Branch]


def split(master: Master) -> Split | None:
    """Two branches that share all plans between them. None if nothing here is fractional."""
    return next(_on_variables(master), None) or next(_on_routes(master), None)


def fractional_rank(master: Master) -> Rank:
    """The first rank that has a fractional variable."""
    ranks = master.skeleton.ranks[_fractional(master)]
    return Rank(ranks.min(initial=Rank.CONTINUOUS))


def _fractional(master: Master) -> np.ndarray:
    """Behind a huge cost, even a tiny fraction counts."""
    fractions = _fractions(np.clip(master.values, master.lower, master.upper))
    weights = np.abs(master.skeleton.costs).clip(1)
    return np.asarray((fractions * weights > WHOLE) & (fractions > 1e-13))


def _fractions(values: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(values - values.round()))


def _on_variables(master: Master) -> Iterator[Split]:
    skeleton, fractions = master.skeleton, _fractions(master.values)
    # A value that is nearly whole gives one branch that changes next to nothing, so it waits.
    for least in (0.1, 0.0):
        for rank in list(Rank)[:-1]:
            wanted = _fractional(master) & (fractions > least * (rank != Rank.SITE))
            candidates = np.flatnonzero((skeleton.ranks == rank) & wanted)
            sizes = np.abs(skeleton.costs[candidates]) + master.scale
            for variable in candidates[np.argsort(-fractions[candidates] * sizes)].tolist():
                below = np.floor(master.values[variable])
                yield Limit(variable, -np.inf, below), Limit(variable, below + 1, np.inf)


def _on_routes(master: Master) -> Iterator[Split]:
    skeleton, network, flows = master.skeleton, master.network, Flows(master)
    is_customer = skeleton.nodes(network.customers)
    types = np.arange(len(network.jobs)) % network.types
    by_depot = _fractions(flows.visits.sum(axis=1)) * is_customer
    by_type = _fractions(flows.visits.sum(axis=0)) * is_customer
    # Arcs at a depot can be driven twice by one route, so only their directions are told apart.
    edges = _fractions(flows.arcs + flows.arcs.T) * is_customer * is_customer[:, None]
    arcs = _fractions(flows.arcs) * (not network.reversible)
    lengths = np.where(np.isfinite(network.distances), network.distances, 0.0)
    lengths = 1 + lengths / (lengths.mean() or 1.0)
    for least in (0.2, WHOLE):
        if by_depot.max() > least:
            depot, node = _worst(by_depot * lengths[: len(by_depot)])
            yield _either(skeleton.visits(node, skeleton.jobs_from(depot)))
        if by_type.max() > least:
            vehicle, node = _worst(by_type)
            yield _either(skeleton.visits(node, types == vehicle))
        if edges.max() > least:
            ends = skeleton.nodes(_worst(edges * lengths))
            yield _either(Arcs(ends, ends, skeleton.all_jobs))
        if arcs.max() > least:
            tail, head = _worst(arcs)
            yield _either(Arcs(skeleton.nodes(tail), skeleton.nodes(head), skeleton.all_jobs))


def _worst(scores: np.ndarray) -> tuple[int, int]:
    return divmod(int(scores.argmax()), len(scores.T))


def _either(arcs: Arcs) -> Split:
    return row(upper=0, arcs=arcs), row(lower=1, arcs=arcs)

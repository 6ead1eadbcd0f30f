"""How a node whose solution is fractional is split in two."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.master.cuts import ArcFlows
from lrpdsl.backends.bounds.master.day_routes import DayRoutes
from lrpdsl.backends.bounds.master.linear import ArcSet, BranchRank, MasterRow, row
from lrpdsl.backends.bounds.master.restricted import Master

WHOLE = 1e-5


class VariableRange(NamedTuple):
    variable: int
    lower: float
    upper: float


Branch = VariableRange | MasterRow
Split = tuple[Branch, Branch]


def split(master: Master) -> Split | None:
    """Two branches that share all plans between them. None if nothing here is fractional."""
    return next(chain(_on_variables(master), *map(_on_routes, master.days)), None)


def fractional_rank(master: Master) -> BranchRank:
    """The first rank that has a fractional variable."""
    ranks = master.layout.ranks[_fractional(master)]
    return BranchRank(ranks.min(initial=BranchRank.CONTINUOUS))


def _fractional(master: Master) -> np.ndarray:
    """Behind a huge cost, even a tiny fraction counts."""
    fractions = _fractions(np.clip(master.values, master.lower, master.upper))
    weights = np.abs(master.layout.costs).clip(1)
    return np.asarray((fractions * weights > WHOLE) & (fractions > 1e-13))


def _fractions(values: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(values - values.round()))


def _on_variables(master: Master) -> Iterator[Split]:
    layout, fractions = master.layout, _fractions(master.values)
    # A value that is nearly whole gives one branch that changes next to nothing, so it waits.
    for least in (0.1, 0.0):
        for rank in list(BranchRank)[:-1]:
            wanted = _fractional(master) & (fractions > least * (rank != BranchRank.SITE))
            candidates = np.flatnonzero((layout.ranks == rank) & wanted)
            sizes = np.abs(layout.costs[candidates]) + master.scale
            for variable in candidates[np.argsort(-fractions[candidates] * sizes)].tolist():
                below = np.floor(master.values[variable])
                yield (
                    VariableRange(variable, -np.inf, below),
                    VariableRange(variable, below + 1, np.inf),
                )


def _on_routes(day: DayRoutes) -> Iterator[Split]:
    layout, space, flows = day.layout, day.space, ArcFlows(day)
    is_customer = layout.nodes(space.customers)
    types = np.arange(len(space.fleets)) % space.types
    by_depot = _fractions(flows.visits.sum(axis=1)) * is_customer
    by_type = _fractions(flows.visits.sum(axis=0)) * is_customer
    # Arcs at a depot can be driven twice by one route, so only their directions are told apart.
    edges = _fractions(flows.arcs + flows.arcs.T) * is_customer * is_customer[:, None]
    arcs = _fractions(flows.arcs) * (not space.reversible)
    lengths = np.where(np.isfinite(space.distances), space.distances, 0.0)
    lengths = 1 + lengths / (lengths.mean() or 1.0)
    for least in (0.2, WHOLE):
        if by_depot.max() > least:
            depot, node = _worst(by_depot * lengths[: len(by_depot)])
            yield _either(layout.visits(node, layout.fleets_from(depot)))
        if by_type.max() > least:
            vehicle, node = _worst(by_type)
            yield _either(layout.visits(node, types == vehicle))
        if edges.max() > least:
            ends = _worst(edges * lengths)
            yield _either(layout.arcs(ends, ends))
        if arcs.max() > least:
            tail, head = _worst(arcs)
            yield _either(layout.arcs(tail, head), np.floor(flows.arcs[tail, head]))


def _worst(scores: np.ndarray) -> tuple[int, int]:
    return divmod(int(scores.argmax()), len(scores.T))


def _either(arcs: ArcSet, below: float = 0) -> Split:
    return row(upper=below, arcs=arcs), row(lower=below + 1, arcs=arcs)

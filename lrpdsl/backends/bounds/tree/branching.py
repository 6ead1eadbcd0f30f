"""How a node whose solution is fractional is split in two."""

from collections.abc import Callable, Hashable, Iterator
from itertools import chain, islice, zip_longest
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.master.cuts import ArcFlows
from lrpdsl.backends.bounds.master.day_routes import DayRoutes
from lrpdsl.backends.bounds.master.linear import ArcSet, BranchRank, MasterRow, VariableRange, row
from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.problem import Floats

WHOLE = 1e-5
NEARLY = 0.1  # a value that is so near to whole gives one branch that changes next to nothing
MOST_OF_A_KIND = 20

Counted = Callable[[int, int], ArcSet]


class Branch(NamedTuple):
    ranges: tuple[VariableRange, ...] = ()
    rows: tuple[MasterRow, ...] = ()


Splits = Iterator[tuple[Hashable, tuple[Branch, Branch]]]  # each under a name


def candidates(master: Master) -> Iterator[dict[Hashable, tuple[Branch, Branch]]]:
    """The splits of each sort in turn, with the likeliest of each kind first."""
    ranks = [*BranchRank][:-1]
    counts, pieces, rest = ranks[:3], ranks[3:5], ranks[5:]
    for least in (NEARLY, 0.0):
        sorts = (
            [*(_on_variables(master, rank, least) for rank in counts), _on_regions(master, least)],
            [_on_variables(master, rank, least) for rank in pieces],
            [
                *(_on_variables(master, rank, least) for rank in rest),
                _on_variables(master, BranchRank.ROUTE_COUNT, least / 20),
                *(kind for day in master.days for kind in _on_routes(day, max(least, WHOLE))),
            ],
        )
        for kinds in sorts:
            in_turns = chain(*zip_longest(*(islice(kind, MOST_OF_A_KIND) for kind in kinds)))
            if found := dict(filter(None, in_turns)):
                yield found


def fractional_rank(master: Master, least: float = 0.0) -> BranchRank:
    """The first rank that has a variable with a fraction above the `least`."""
    ranks = master.layout.ranks[_fractional(master) & (_fractions(master.values) > least)]
    return BranchRank(ranks.min(initial=BranchRank.CONTINUOUS))


def _fractional(master: Master) -> np.ndarray:
    """Behind a huge cost, even a tiny fraction counts."""
    fractions = _fractions(np.clip(master.values, master.lower, master.upper))
    weights = np.abs(master.layout.costs).clip(1)
    return np.asarray((fractions * weights > WHOLE) & (fractions > 1e-13))


def _fractions(values: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(values - values.round()))


def _on_variables(master: Master, rank: BranchRank, least: float) -> Splits:
    layout, fractions = master.layout, _fractions(master.values)
    wanted = _fractional(master) & (fractions > least * (rank > BranchRank.SITE))
    variables = np.flatnonzero((layout.ranks == rank) & wanted)
    sizes = np.abs(layout.costs[variables]) + master.scale
    for variable in variables[np.argsort(-fractions[variables] * sizes)].tolist():
        below = np.floor(master.values[variable])
        down, up = (
            VariableRange(variable, -np.inf, below),
            VariableRange(variable, below + 1, np.inf),
        )
        yield variable, (Branch((down,)), Branch((up,)))


def _on_regions(master: Master, least: float) -> Splits:
    """The number that open of some depots near each other. Closing one would only move it."""
    layout, space = master.layout, master.days[0].space
    free = np.flatnonzero((master.lower < master.upper)[layout.is_open])
    if len(free) < 3 or not least:
        return
    places = np.nan_to_num(space.distances[free, space.among], posinf=space.longest_leg)
    opened, found = master.values[layout.is_open[free]], {}
    for middle in np.flatnonzero(_fractions(opened) > least):
        nearest = np.argsort(np.abs(places - places[middle]).sum(axis=1))[: 1 + len(free) // 3]
        sums = opened[nearest].cumsum()
        scores = _fractions(sums) * (sums < 1) + 1e-3 * np.arange(len(sums))
        if (last := scores.argmax()) and _fractions(sums[last]) > least:
            found[tuple(sorted(layout.is_open[free[nearest[: last + 1]]].tolist()))] = scores[last]
    for region in sorted(found, key=lambda region: -found[region]):
        shut = tuple(VariableRange(variable, -np.inf, 0.0) for variable in region)
        yield region, (Branch(shut), Branch(rows=(row((1, region), lower=1),)))


def _on_routes(day: DayRoutes, least: float) -> list[Splits]:
    layout, space, flows = day.layout, day.space, ArcFlows(day)
    is_customer = layout.nodes(space.customers)
    types = np.arange(len(space.fleets)) % space.types
    lengths = np.where(np.isfinite(space.distances), space.distances, 0.0)
    lengths = 1 + lengths / (lengths.mean() or 1.0)
    # Arcs at a depot can be driven twice by one route, so only their directions are told apart.
    edges = np.triu(flows.arcs + flows.arcs.T) * is_customer * is_customer[:, None]

    def splits(name: str, values: Floats, sizes: Floats | float, arcs: Counted) -> Splits:
        scores = np.where(_fractions(values) > least, _fractions(values) * sizes, 0.0)
        for cell in np.argsort(-scores, axis=None)[: np.count_nonzero(scores)].tolist():
            one, other = divmod(cell, len(values.T))
            counted, below = arcs(one, other), np.floor(values[one, other])
            down, up = row(upper=below, arcs=counted), row(lower=below + 1, arcs=counted)
            yield (name, layout.number, cell), (Branch(rows=(down,)), Branch(rows=(up,)))

    by_depot, by_type = (flows.visits.sum(axis=axis) * is_customer for axis in (1, 0))
    return [
        splits("edge", edges, lengths, lambda *ends: layout.arcs(ends, ends)),
        splits(
            "depot",
            by_depot,
            lengths[: len(by_depot)],
            lambda depot, node: layout.visits(node, layout.fleets_from(depot)),
        ),
        splits("type", by_type, 1.0, lambda vehicle, node: layout.visits(node, types == vehicle)),
        splits("arc", flows.arcs * (not space.reversible), lengths, layout.arcs),
    ]

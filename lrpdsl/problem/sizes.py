"""The sizes in which depots can be built, and a problem with sizes put in."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import evolve, frozen

from lrpdsl.problem.eligibility import Allowed
from lrpdsl.problem.table import Integers, Table

if TYPE_CHECKING:
    from lrpdsl.problem.problem import Problem

NO_SIZE = -1


@frozen(eq=False)
class Size:
    name: str
    allowed: Allowed  # by depot
    depots: Table  # as they are at this size; `given` and `cells` have only what it sets


@frozen(eq=False)
class Sizing:
    """How a problem's depots come from those of a problem that has sizes."""

    stated: Problem
    site: Integers  # by depot, its row there
    size: Integers  # by depot, a number in `stated.sizes`, or `NO_SIZE`


def allowed_sizes(problem: Problem, depot: int) -> list[int]:
    return [number for number, size in enumerate(problem.sizes) if size.allowed[depot]]


def at_sizes(problem: Problem, chosen: Sequence[int]) -> Problem:
    """The problem in which each depot has the fields of its `chosen` size, if it has one."""
    site = np.arange(len(problem.depots))
    sizing = Sizing(problem, site, np.array(chosen or [NO_SIZE] * len(site), np.int64))
    return evolve(problem, depots=_depots(sizing), sizes=(), sizing=sizing)


def with_options(problem: Problem) -> Problem:
    """The problem in which each size of a depot is a depot of its own, at the same place."""
    if not problem.sizes:
        return problem
    pairs = [
        (depot, size)
        for depot in problem.depot_nodes
        for size in allowed_sizes(problem, depot) or [NO_SIZE]
    ]
    site, size = np.array(pairs, np.int64).reshape(-1, 2).T
    sizing, added = Sizing(problem, site, size), len(site) - len(problem.depots)
    nodes = np.r_[site, len(problem.depots) : len(problem.node_ids)]
    depots, opening, supply = _depots(sizing), problem.opening, problem.supply
    labels = tuple(
        name if number == NO_SIZE else f"{name} ({problem.sizes[number].name})"
        for name, number in zip(depots.ids, size.tolist(), strict=True)
    )

    def options_of(sites: frozenset[int], among: Any = True) -> frozenset[int]:
        return frozenset(np.flatnonzero(np.isin(site, [*sites]) & among).tolist())

    return evolve(
        problem,
        depots=evolve(depots, ids=labels, cells={**depots.cells, "id": depots.ids}),
        travel=problem.travel.among(nodes),
        supply=supply and evolve(supply, travel=supply.travel.among(nodes)),
        opening=evolve(
            opening,
            forced_open=options_of(opening.forced_open, np.bincount(site)[site] == 1),
            forced_closed=options_of(opening.forced_closed),
        ),
        opening_hours={node + added: spans for node, spans in problem.opening_hours.items()},
        sizes=(),
        sizing=sizing,
    )


def _depots(sizing: Sizing) -> Table:
    stated, site, size = sizing.stated.depots, sizing.site, sizing.size
    tables = [*(each.depots for each in sizing.stated.sizes), stated]  # `NO_SIZE` is the last
    pairs = list(zip(size.tolist(), site.tolist(), strict=True))
    return Table(
        stated.name,
        tuple(stated.ids[row] for _, row in pairs),
        {
            name: np.stack([table.columns[name] for table in tables])[size, site]
            for name in stated.columns
        },
        {name: place for table in tables for name, place in table.given.items()},
        tuple(stated.row_locations[row] for _, row in pairs if stated.row_locations),
        {
            name: tuple(tables[number].cells.get(name, cells)[row] for number, row in pairs)
            for name, cells in stated.cells.items()
        },
    )

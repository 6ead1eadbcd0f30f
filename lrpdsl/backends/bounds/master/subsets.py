"""Subset-row cuts: of three customers, only one route can serve two or more."""

from collections import Counter

import numpy as np

from lrpdsl.backends.bounds.master.day_routes import DayRoutes
from lrpdsl.backends.bounds.master.linear import MasterRow, Subset
from lrpdsl.problem import Floats

MOST_NEW = 30
MOST_AT_A_CUSTOMER = 3
VIOLATED = 0.05


def subset_rows(day: DayRoutes, room: int) -> list[MasterRow]:
    """Up to `room` that the solution breaks, each with the least memory that it needs for that."""
    (routes, weights), layout = day.used(), day.layout
    visited = np.zeros((len(routes), day.space.size))
    for own, route in zip(visited, routes, strict=True):
        own[list(route.stops)] = 1.0
    is_customer, uses = layout.nodes(day.space.customers), Counter[int]()
    rows: list[MasterRow] = []
    is_listed = day.is_listed  # then a memory saves no time
    for members in _broken(visited * is_customer, weights):
        if len(rows) >= min(room, MOST_NEW):
            break
        if any(uses[member] >= MOST_AT_A_CUSTOMER for member in members):
            continue
        uses.update(members)
        memory = layout.nodes(members) | ~is_customer | is_listed
        for route in routes:
            places = [place for place, stop in enumerate(route.stops) if stop in members]
            for first, second in zip(places[::2], places[1::2], strict=False):
                memory[list(route.stops[first:second])] = True
        subset = Subset(layout.number, layout.nodes(members), memory)
        key = "subset", layout.number, members, memory.tobytes()
        rows.append(MasterRow(-np.inf, 1.0, subset=subset, key=key))
    return rows


def _broken(visited: Floats, weights: Floats) -> list[tuple[int, ...]]:
    """Triples, the worst first. In each, some customer shares routes with both the others."""
    together, found = visited.T * weights @ visited, {}
    for node, shared in enumerate(together):
        near = np.flatnonzero((shared > 0) & (shared < 1 - VIOLATED))
        near = near[near != node]
        all_three = visited[:, near].T * (weights * visited[:, node]) @ visited[:, near]
        sums = shared[near, None] + shared[near] + together[np.ix_(near, near)] - 2 * all_three
        for one, other in np.argwhere(np.triu(sums, 1) > 1 + VIOLATED).tolist():
            found[tuple(sorted([node, int(near[one]), int(near[other])]))] = sums[one, other]
    return sorted(found, key=lambda members: -found[members])

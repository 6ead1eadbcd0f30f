"""Routes from given depots, built from nothing."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

import numpy as np

from lrpdsl.papers.common.geometry import distances, nearest_depots, plane
from lrpdsl.papers.common.kernels import kinds

if TYPE_CHECKING:
    from lrpdsl.backends.search.search import Search
    from lrpdsl.backends.search.snapshot import Snapshot
    from lrpdsl.papers.common.editor import PlanEditor
    from lrpdsl.problem import Integers

ALPHA, GAMMA = 0.7, 0.3


def push_forward(
    editor: PlanEditor, homes: Integers, alpha: float = ALPHA, gamma: float = GAMMA
) -> Snapshot:
    """Routes by cheapest insertion, each seeded by a customer's distance and angle from home."""
    layout, points = editor.layout, plane(editor.layout)
    across, along = (points[layout.customers] - points[homes]).T
    turn = np.arctan2(along, across) / (2 * np.pi) % 1
    priority = (gamma * turn - alpha) * distances(layout, homes, layout.customers)
    depots, urgency = np.unique(homes).tolist(), np.zeros(len(points))
    editor.clear(depots, homes)
    for depot in depots:
        members = layout.customers[homes == depot]
        order = members[np.argsort(priority[homes == depot], kind="stable")]
        editor.build(kinds.INSERT, order, urgency=urgency, late_weight=1.0, late_allowance=np.inf)
    return editor.complete()


def pfih_nn(editor: PlanEditor, depots: Collection[int]) -> Snapshot:
    return push_forward(editor, nearest_depots(editor.layout, depots))


def savings(editor: PlanEditor, depots: Collection[int]) -> Snapshot:
    """A route for each customer from its nearest depot, joined in the order of their savings."""
    layout, customers = editor.layout, editor.layout.customers[:, None]
    homes, others = nearest_depots(layout, depots), layout.neighbours[layout.customers]
    saved = distances(layout, customers, homes[:, None]) - distances(layout, customers, others)
    saved += distances(layout, homes[:, None], others)
    rows, columns = np.nonzero(homes[others - customers[0]] == homes[:, None])
    pairs = np.column_stack([layout.customers[rows], others[rows, columns]])
    editor.clear(np.unique(homes).tolist(), homes)
    editor.build(kinds.SCATTER, layout.customers)
    editor.build(kinds.MERGE, pairs[np.argsort(-saved[rows, columns], kind="stable")])
    return editor.complete()


def random_order(editor: PlanEditor, depots: Collection[int]) -> Snapshot:
    editor.clear(depots)
    editor.build(kinds.APPEND, editor.random.permutation(editor.layout.customers))
    return editor.complete()


def nearby_depots(search: Search, depots: frozenset[int]) -> frozenset[int]:
    """An allowed set, one or two changes away. Small sets are rare, so it draws a size first."""
    for _ in range(search.random.integers(1, 3)):
        if others := search.depot_sets.neighbours(depots):
            size = search.random.choice(sorted({*map(len, others)}))
            others = [other for other in others if len(other) == size]
            depots = others[search.random.integers(len(others))]
    return depots


def next_depots(search: Search) -> frozenset[int]:
    """For a run that does not choose depots: the present plan's, unless they may be at fault."""
    depots = search.present.open_depots or frozenset(search.layout.usable_depots[:1].tolist())
    at_fault = search.present.penalty > 0 and search.random.random() < 0.5
    return nearby_depots(search, depots) if at_fault else depots


STARTS: dict[str, Callable[[PlanEditor, Collection[int]], Snapshot]] = {
    "pfih_nn": pfih_nn,
    "savings": savings,
    "random": random_order,
}

"""Good feasible plans that differ from each other."""

from collections.abc import Iterable

import numpy as np

from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.problem import Integers


def spread(plans: list[Snapshot]) -> float:
    """In how many customers' neighbours two of the plans differ, on average."""
    return float(_distances(plans).sum()) / max(len(plans) * (len(plans) - 1), 1)


def survivors(candidates: Iterable[Snapshot], most: int, spacing: float) -> list[Snapshot]:
    """The cheapest feasible plans, in order, each over `spacing` away from those before it.

    If they are too few, the most remote of the others fill the ranks. No plan is there twice.
    """
    plans = sorted((plan for plan in candidates if plan.penalty == 0), key=lambda plan: plan.cost)
    if not plans:
        return []
    distances = _distances(plans)
    chosen, nearest = [0], distances[0]
    while len(chosen) < most and nearest.any():
        chosen.append(int(np.argmax(np.minimum(nearest, int(spacing) + 1))))
        nearest = np.minimum(nearest, distances[chosen[-1]])
    return [plans[index] for index in sorted(chosen)]


def _distances(plans: list[Snapshot]) -> Integers:
    ties = np.array([plan.ties for plan in plans])
    return np.asarray(np.count_nonzero(ties[:, None] != ties, axis=2))

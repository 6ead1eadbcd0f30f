"""Strong branching: the split whose halves both raise the master most, on its present routes."""

import math
from collections.abc import Hashable

from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.backends.bounds.tree.branching import Branch, candidates
from lrpdsl.backends.bounds.tree.context import TreeContext

MOST_PROBED = 8
MOST_STEPS = 60  # of the simplex method, for one half
LEAST_GAIN = 1e-3  # as a share of the gap, so that a half with no gain does not hide the other's


class SplitChooser:
    """Its pseudo-costs, the scores that splits have had, choose half of those that it probes."""

    def __init__(self) -> None:
        self._scores: dict[Hashable, float] = {}

    def split(self, master: Master, context: TreeContext) -> list[Branch]:
        """Two branches that share all plans between them; none if nothing here is fractional."""
        splits = candidates(master)
        known = sorted(self._scores.keys() & splits.keys(), key=lambda key: -self._scores[key])
        new = [key for key in splits if key not in self._scores]
        order = dict.fromkeys([*[*splits][:1], *known[: MOST_PROBED // 2 - 1], *new, *known])
        keys = [*order][:MOST_PROBED]
        size = abs(master.objective - master.layout.constant)
        gap = min(context.cutoff - master.objective, 0.05 * size)
        if len(keys) < 2 or gap <= 0:
            return [*splits[keys[0]]] if keys else []
        scores: dict[Hashable, float] = {}
        for key in keys:
            context.check_time()
            gains = (master.probe(*branch, MOST_STEPS) / gap for branch in splits[key])
            scores[key] = math.prod(min(max(gain, LEAST_GAIN), 1.0) for gain in gains)
            self._scores[key] = (scores[key] + self._scores.get(key, scores[key])) / 2
        return [*splits[max(keys, key=lambda key: scores[key])]]

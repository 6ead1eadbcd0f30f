"""Strong branching: the split whose halves both raise the master most, on its present routes."""

import math
from collections.abc import Hashable

from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.backends.bounds.tree.branching import Branch, candidates
from lrpdsl.backends.bounds.tree.context import TreeContext

MOST_PROBED = 8
MOST_STEPS = 60  # of the simplex method, for one half
LEAST_GAIN = 1e-3  # as a share of the gap, so that a half with no gain does not hide the other's
WORTHWHILE = 5e-4  # a score from which no later sort of split is tried


class SplitChooser:
    """Its pseudo-costs, the scores that splits have had, choose half of those that it probes."""

    def __init__(self) -> None:
        self._scores: dict[Hashable, float] = {}

    def split(self, master: Master, context: TreeContext) -> list[Branch]:
        """Two branches that share all plans between them; none if nothing here is fractional."""
        size = abs(master.objective - master.layout.constant)
        gap, best, chosen = min(context.cutoff - master.objective, 0.05 * size), 0.0, []
        for splits in candidates(master):
            if gap <= 0:
                return [*next(iter(splits.values()))]
            for key in self._shortlist([*splits]):
                context.check_time()
                gains = (master.probe(*branch, MOST_STEPS) / gap for branch in splits[key])
                score = math.prod(min(max(LEAST_GAIN, gain), 1.0) for gain in gains)
                self._scores[key] = (score + self._scores.get(key, score)) / 2
                if score > best:
                    best, chosen = score, [*splits[key]]
            if best > WORTHWHILE:
                break
        return chosen

    def _shortlist(self, keys: list[Hashable]) -> list[Hashable]:
        known = sorted(filter(self._scores.__contains__, keys), key=lambda key: -self._scores[key])
        new = [key for key in keys if key not in self._scores]
        order = dict.fromkeys([keys[0], *known[: MOST_PROBED // 2 - 1], *new, *known])
        return [*order][:MOST_PROBED]

"""Lower bounds on the way from a depot to each place and back, with no full matrix.

A detour may be shorter than the direct arc, so only a shortest path is a proof.
"""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from lrpdsl.ir.facts import Facts
from lrpdsl.problem import Floats, Travel

Measure = Callable[[ArrayLike, ArrayLike], Floats]


@frozen
class Reach:
    """Least distances and times by node: over all paths, or with `direct` over single arcs."""

    facts: Facts
    direct: bool = False

    def distances(self, *, home: bool = False) -> Floats:
        model = self.facts.model
        nothing = np.zeros(model.node_count)
        if home and not self.facts.all_return:
            return nothing
        return self._least(model.travel.distances, nothing, nothing, home)

    def times(self, offsets: Floats | None = None, *, home: bool = False) -> Floats:
        """Counted from each depot's offset, with the time spent at the stops in between."""
        model = self.facts.model
        if home and not self.facts.all_return:
            return np.full(model.node_count, 0.0 if offsets is None else -math.inf)
        offsets = np.zeros(model.node_count) if offsets is None else offsets
        return self._least(self._quickest, offsets, model.clock.dwell, home)

    def _quickest(self, origins: ArrayLike, ends: ArrayLike) -> Floats:
        travel, speeds = self.facts.model.travel, self.facts.model.vehicles.speed
        times = travel.times(origins, ends)
        if not (own := speeds[speeds < math.inf]).size:
            return times
        fastest: Floats = travel.distances(origins, ends) / own.max()
        return fastest if own.size == speeds.size else np.minimum(times, fastest)

    def _least(self, measure: Measure, offsets: Floats, dwell: Floats, home: bool) -> Floats:
        model = self.facts.model
        waiting = np.array([*model.customers, *model.facilities, *model.stations], np.int64)
        least = np.full(model.node_count, math.inf)

        def relax(node: int, so_far: float) -> None:
            arcs = measure(waiting, node) if home else measure(node, waiting)
            least[waiting] = np.minimum(least[waiting], so_far + arcs)

        for depot in np.flatnonzero(self.facts.usable_depots).tolist():
            relax(depot, offsets[depot])
        while len(waiting) and not (self.direct or is_metric(model.travel)):
            nearest = int(least[waiting].argmin())
            node, waiting = int(waiting[nearest]), np.delete(waiting, nearest)
            relax(node, least[node] + dwell[node])
        return least


def is_metric(travel: Travel) -> bool:
    """Whether no detour is shorter or quicker than the direct arc."""
    computed = travel.kind != "matrix" and travel.time_matrix is None
    return computed and travel.rounding in ("none", "up")

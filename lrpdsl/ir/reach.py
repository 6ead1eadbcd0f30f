"""Lower bounds on the way from a depot to each place and back, with no full matrix.

A detour may be shorter than the direct arc, so only a shortest path is a proof.
"""

import math
from collections.abc import Callable

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from lrpdsl.ir.facts import Facts
from lrpdsl.problem import Floats, Integers, Travel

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
        return self._least(model.travel.straight.distances, nothing, nothing, home)

    def times(self, offsets: Floats | None = None, *, home: bool = False) -> Floats:
        """Counted from each depot's offset, with the time spent at the stops in between."""
        model = self.facts.model
        if home and not self.facts.all_return:
            return np.full(model.node_count, 0.0 if offsets is None else -math.inf)
        offsets = np.zeros(model.node_count) if offsets is None else offsets
        return self._least(self._quickest, offsets, model.clock.dwell, home)

    def _quickest(self, origins: ArrayLike, ends: ArrayLike) -> Floats:
        travel, speeds = self.facts.model.travel.straight, self.facts.model.vehicles.speed
        times = travel.times(origins, ends)
        if not (own := speeds[speeds < math.inf]).size:
            return times
        fastest: Floats = travel.distances(origins, ends) / own.max()
        return fastest if own.size == speeds.size else np.minimum(times, fastest)

    def _least(self, measure: Measure, offsets: Floats, dwell: Floats, home: bool) -> Floats:
        model = self.facts.model
        hosts = model.depots if model.reload.any_depot else ()
        places = np.array([*hosts, *model.customers, *model.facilities, *model.stations], np.int64)
        way: Measure = (lambda ends, starts: measure(starts, ends)) if home else measure
        reached, least = np.full((1, len(places)), math.inf), np.full(model.node_count, math.inf)
        for depot in np.flatnonzero(self.facts.usable_depots).tolist():
            np.minimum(reached, offsets[depot] + way(depot, places), out=reached)
        direct = self.direct or is_metric(model.travel) or model.travel.slack is not None
        least[places] = (reached if direct else shortest_ways(way, reached, places, dwell))[0]
        return least


def shortest_ways(
    way: Measure, first_legs: Floats, places: Integers, dwell: Floats | None = None
) -> Floats:
    """By start and place, the least way through the places: Dijkstra's method, from every start."""
    reached, done, starts = first_legs.copy(), np.zeros_like(first_legs), np.arange(len(first_legs))
    for _ in places:
        nearest = (reached + done).argmin(axis=1)
        done[starts, nearest] = math.inf
        so_far = reached[starts, nearest] + (0.0 if dwell is None else dwell[places[nearest]])
        np.minimum(reached, so_far[:, None] + way(places[nearest, None], places), out=reached)
    return reached


def is_metric(travel: Travel) -> bool:
    """Whether no detour is shorter or quicker than the direct arc."""
    computed = travel.kind != "matrix" and travel.time_matrix is None and not travel.ways
    return computed and travel.rounding in ("none", "up")

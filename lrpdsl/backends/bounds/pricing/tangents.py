"""Lines below the costs on a route's duration and sums, which let the arcs bear most of them.

A line changes no route's cost, only how much of it the completion bounds see.
"""

from collections.abc import Iterator

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import DURATION, SLACK, TOO_SLOW
from lrpdsl.backends.bounds.pricing.laid import LaidRoutes
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.ir import PiecewiseCost, Track
from lrpdsl.problem import Floats, Integers


class Tangents:
    def __init__(self, space: RouteSpace) -> None:
        self.space, self._surcharge = space, space.model.clock.surcharge
        self._sums: dict[int, tuple[Track, PiecewiseCost]] = {}
        for slot, resource in space.tables.by_slot.items():
            track, *others = resource.tracks
            if resource.cost and not others and track.is_sum and track.only_grows:
                self._sums[slot] = track, resource.cost
        self.slopes = dict.fromkeys([DURATION, *self._sums], 0.0)

    def learn(self, laid: LaidRoutes, weights: Floats) -> None:
        """Take the mean slope of each cost on the routes of a solution."""

        def mean_slope(cost: PiecewiseCost, owners: Integers, values: Floats) -> float:
            slopes = (cost.slopes[owners] * (values[:, None] > cost.thresholds[owners])).sum(axis=1)
            return max(float(slopes @ weights / weights.sum()), 0.0)

        space = self.space
        if weights.sum() <= 0:
            return
        for slot, (track, cost) in self._sums.items():
            values = space.sums.totals(track, laid.nodes, laid.starts, laid.fleets)
            self.slopes[slot] = mean_slope(cost, space.tables.kinds[laid.fleets], values)
        if self._surcharge.charged.any():
            self.slopes[DURATION] = mean_slope(
                self._surcharge, laid.fleets % space.types, laid.durations
            )

    def apply(self, fleet: np.void, kind: int) -> Iterator[tuple[Track, float]]:
        """Write the lines into a fleet's record, and give each track with its line's slope."""
        clock, vehicle = self.space.model.clock, kind % self.space.types
        if fleet["enforced"] & TOO_SLOW and self._surcharge.charged[vehicle]:
            is_sum = not (clock.has_windows or fleet["break_time"]) and clock.longest_rides is None
            is_free = is_sum and fleet["longest"] == np.inf
            slope = self._draw(fleet, DURATION, self._surcharge, vehicle, 0.0, is_free)
            fleet["time_cost"] += slope
            fleet["waiting_cost"] += slope
        for slot, (track, cost) in self._sums.items():
            if fleet["enforced"] & fleet["faults"][slot]:
                is_free = fleet["end_limits"][slot] == np.inf
                yield track, self._draw(fleet, slot, cost, kind, track.start[kind], is_free)

    def _draw(
        self,
        fleet: np.void,
        slot: int,
        cost: PiecewiseCost,
        owner: int,
        least: float,
        is_free: bool,
    ) -> float:
        """A line that is nowhere above the cost, from the value `least` on. Returns its slope.

        A value `is_free` if nothing but this cost depends on it.
        """
        rates = cost.slopes[owner].cumsum()
        slope = min(self.slopes[slot], max(rates[-1], 0.0))
        bends = np.array([least, *(kink.threshold + SLACK for kink in cost.kinks(owner))])
        height = (cost.at(owner, bends, 2 * SLACK) - slope * bends).min()
        fleet["line_slopes"][slot], fleet["line_heights"][slot] = slope, height
        fleet["start_cost"] += height
        if slope:
            fleet["knees"][slot] = bends[np.flatnonzero(rates < slope).max(initial=-1) + 2]
        if is_free and not cost.jumps[owner].any():
            fleet["steepest"][slot] = max(rates.max() - slope, 0.0)
        return float(slope)

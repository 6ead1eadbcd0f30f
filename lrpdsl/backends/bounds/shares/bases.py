"""Multipliers on what joins trips into routes: where they meet, and how long they take."""

from collections.abc import Sequence

import numpy as np

from lrpdsl.backends.bounds.shares.prices import Moving, log_ratio
from lrpdsl.backends.bounds.shares.trips import DayTrips
from lrpdsl.problem import Floats

SIDES = np.array([1, -1])


class BasePrices:
    """As many of a fleet's trips end at a base as start there, and each route fits its longest day.

    Arrays are by day, depot and type, and then perhaps by start and end, and by base.
    """

    def __init__(self, days: Sequence[DayTrips]) -> None:
        model, bases = days[0].model, len(days[0].bases(0))
        shape = len(days), len(model.depots), len(model.vehicles)
        # A trip from another depot counts there, which hides its route's home.
        self._pooled = model.reload.any_depot
        longest = np.array([day.charges.longest for day in days])[:, None]
        self._timed = np.isfinite(longest) & (not self._pooled)
        self._longest = np.where(self._timed, longest, 1.0)
        self._is_home = np.arange(bases) == 0
        self.potentials = Moving(
            np.zeros((shape[0], 1 if self._pooled else shape[1], shape[2], bases))
        )
        # What a route earns for passing its depot, beyond what it pays for starting there.
        self._refunds = np.array([day.charges.starts.T for day in days]) * self._timed
        self.homes = Moving(np.zeros(shape), -self._refunds)
        # What a trip from home earns towards the fewest routes, and pays towards the most.
        self.starts = Moving(np.zeros((len(days), 2)), 0.0)
        counts = np.array([day.charges.routes[:2] for day in days], float)
        self._counted = np.isfinite(counts) & days[0].charges.counts_starts
        self._counts = np.where(self._counted, counts, 0.0)

    @property
    def constant(self) -> float:
        return float((self.starts.values * self._counts * SIDES).sum())

    @property
    def of_time(self) -> Floats:
        return np.asarray((self.homes.values + self._refunds) / self._longest)

    @property
    def of_ends(self) -> Floats:
        potentials = self.potentials.values[..., None, :] * SIDES[:, None]
        starts = (self.starts.values @ SIDES)[:, None, None] + self._refunds
        homes = self.homes.values[..., None] / 2 + starts[..., None] * [1, 0]
        return np.asarray(potentials - homes[..., None] * self._is_home)

    def follow(self, ends: Floats, times: Floats | None, step: float) -> None:
        """Without `times`, their price stays."""
        pooled = ends.sum(axis=1, keepdims=True) if self._pooled else ends
        self.potentials.add(step / 4 * log_ratio(pooled[..., 0, :], pooled[..., 1, :]))
        lacking = log_ratio(self._counts, ends[..., 0, 0].sum(axis=(1, 2))[:, None])
        self.starts.add(step / 2 * lacking * SIDES * self._counted)
        if times is not None:
            routes = ends[..., 0].mean(axis=-1)
            self.homes.add(step / 2 * log_ratio(times / self._longest, routes) * self._timed)

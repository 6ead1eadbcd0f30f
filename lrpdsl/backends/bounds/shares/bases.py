"""Multipliers on what joins trips into routes: where they meet, and how long they take."""

from collections.abc import Sequence

import numpy as np

from lrpdsl.backends.bounds.shares.prices import Moving, log_ratio
from lrpdsl.backends.bounds.shares.trips import DayTrips
from lrpdsl.problem import Floats


class BasePrices:
    """As many of a fleet's trips end at a base as start there, and each route fits its longest day.

    Arrays are by day, depot and type, and then perhaps by start and end, and by base.
    """

    def __init__(self, days: Sequence[DayTrips]) -> None:
        model, bases = days[0].model, len(days[0].bases(0))
        shape = len(days), len(model.depots), len(model.vehicles)
        # A trip from another depot counts there, which hides its route's home.
        self._pooled = model.reload.any_depot
        longest = np.array([day.longest for day in days])[:, None]
        self._timed = np.isfinite(longest) & (not self._pooled)
        self._longest = np.where(self._timed, longest, 1.0)
        self._is_home = np.arange(bases) == 0
        self.potentials = Moving(
            np.zeros((shape[0], 1 if self._pooled else shape[1], shape[2], bases))
        )
        self.homes = Moving(np.zeros(shape), 0.0)  # what a route earns for passing its depot

    @property
    def of_time(self) -> Floats:
        return np.asarray(self.homes.values / self._longest)

    @property
    def of_ends(self) -> Floats:
        potentials = self.potentials.values[..., None, :] * np.array([[1], [-1]])
        return np.asarray(potentials - self.homes.values[..., None, None] / 2 * self._is_home)

    def follow(self, ends: Floats, times: Floats | None, step: float) -> None:
        """Without `times`, their price stays."""
        pooled = ends.sum(axis=1, keepdims=True) if self._pooled else ends
        self.potentials.add(step / 4 * log_ratio(pooled[..., 0, :], pooled[..., 1, :]))
        if times is not None:
            routes = ends[..., 0].mean(axis=-1)
            self.homes.add(step / 2 * log_ratio(times / self._longest, routes) * self._timed)

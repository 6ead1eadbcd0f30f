"""Multipliers that keep trips from circling among facilities to which too few routes come."""

from collections.abc import Sequence

import numpy as np

from lrpdsl.backends.bounds.shares.prices import Moving, log_ratio
from lrpdsl.backends.bounds.shares.trips import DayTrips
from lrpdsl.problem import Floats

MOST_STARTS = 1200  # pairs of a base and a visit


def origin_count(days: Sequence[DayTrips]) -> int:
    """Trips are told apart by the base that they start at, if that is of use and cheap."""
    model = days[0].model
    is_timed = (
        all(np.isfinite(day.charges.longest).all() for day in days) and not model.reload.any_depot
    )
    bases, visits = 1 + len(model.facilities), sum(len(day.nodes) for day in days)
    return bases if is_timed and bases * visits <= MOST_STARTS else 1


class OutpostPrices:
    """An outpost is a set of facilities. The trips that start there fit the days of the routes
    that leave it, less the way to it.

    Arrays are by day, depot and type, and then by outpost, or by the base that a trip starts at.
    """

    def __init__(self, days: Sequence[DayTrips]) -> None:
        model, origins = days[0].model, origin_count(days)
        self._within = (
            _outposts(days[0]) if origins > 1 else np.zeros((0, 1), bool)
        )  # by outpost and origin
        shape = len(days), len(model.depots), len(model.vehicles), len(self._within)
        self._room = np.ones(shape)
        for day, depot, vehicle in np.ndindex(shape[:3]) if origins > 1 else ():
            ways = np.where(self._within, days[day].ways_out(depot, vehicle), np.inf).min(axis=1)
            longest = days[day].charges.longest[vehicle]
            self._room[day, depot, vehicle] = np.maximum(longest - ways, longest / 4)
        self._leaves = self._within[:, :, None] & ~self._within[:, None, :]  # and by end
        self.exits = Moving(np.zeros(shape), 0.0)  # what a trip earns for leaving

    @property
    def of_time(self) -> Floats:
        return np.asarray(self.exits.values / self._room @ self._within)

    @property
    def of_ends(self) -> Floats:
        """By origin, start and end, and base."""
        earned = np.tensordot(self.exits.values, self._leaves, 1)
        return np.stack([0 * earned, -earned], axis=-2)

    def follow(self, ends: Floats, times: Floats, step: float) -> None:
        if len(self._within):
            exits = np.tensordot(ends[..., 1, :], self._leaves, ((-2, -1), (1, 2)))
            crowd = self._within.sum(axis=0).max()
            self.exits.add(step / crowd * log_ratio(times @ self._within.T / self._room, exits))


def _outposts(day: DayTrips) -> np.ndarray:
    """Each facility with its nearest few."""
    nodes = np.array(day.model.facilities)
    ranks = day.model.travel.distances(nodes[:, None], nodes).argsort().argsort()
    sets = np.concatenate([ranks <= rank for rank in range(len(nodes))])
    return np.pad(np.unique(sets, axis=0), ((0, 0), (1, 0)))

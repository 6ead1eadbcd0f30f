"""Multipliers, which move with momentum, and those on the numbers of trips."""

import numpy as np

from lrpdsl.backends.bounds.study import Study
from lrpdsl.problem import Floats, Integers

TINY = 1e-13


def sum_by(groups: Integers, values: np.ndarray, count: int = 0) -> Floats:
    return np.asarray(np.bincount(groups, values, count), float)


def log_ratio(one: Floats | float, other: Floats | float, most: float = 1.0) -> Floats:
    return np.asarray(np.log((one + TINY) / (other + TINY)).clip(-most, most))


class Moving:
    """Numbers that are pushed on by a part of their last step before they take the next."""

    def __init__(self, values: Floats, floor: Floats | float = -np.inf) -> None:
        self.values, self._last, self._floor = values, values, floor

    def push(self, momentum: float) -> None:
        pushed = self.values + momentum * (self.values - self._last)
        self._last, self.values = self.values, pushed.clip(self._floor)

    def add(self, steps: Floats) -> None:
        self.values = (self.values + steps).clip(self._floor)

    def take(self, other: "Moving") -> None:
        """Begin where another has got to, if they are of one shape."""
        if other.values.shape == self.values.shape:
            self.values = self._last = other.values.clip(self._floor)

    def select(self, kept: np.ndarray, added: int) -> None:
        """Keep some, and add some zeros."""
        self.values, self._last = (np.pad(x[kept], (0, added)) for x in (self.values, self._last))


class Pace:
    """A factor on all steps, which falls while the flows swing to and fro."""

    def __init__(self) -> None:
        self.value = 1.0
        self._last: list[Floats] = []

    def after(self, flows: Floats) -> float:
        self._last = [*self._last[-2:], np.log(flows + 0.1)]
        if len(self._last) == 3:
            earlier, later = np.diff(self._last, axis=0)
            swings = earlier @ later < -0.7 * max(earlier @ earlier, later @ later / 4)
            self.value = max(0.9 * self.value, 0.05) if swings else min(1.02 * self.value, 1.0)
        return self.value


class FleetPrices:
    """On each day's fewest trips, on the limits on its fleet, and on owned vehicles."""

    def __init__(self, study: Study) -> None:
        days, single = study.days, study.days[0].single_trips
        self.fills = [day.load_shares[0] * day.required for day in days]  # of the largest vehicle
        fewest = np.array([max(day.least_trips, day.least_routes) for day in days])
        self._filled = np.array([fills.sum() for fills in self.fills])
        self._waste = fewest - self._filled
        counts = np.array([day.model.fleet_counts for day in days])
        self._limited = np.isfinite(counts) & single
        self._counts = np.where(self._limited, counts, 0.0)
        self._owning_cost = study.owning_cost * single
        busiest = self._filled == self._filled.max()
        owned = np.outer(busiest / busiest.sum(), self._owning_cost)[:, None]
        self.fewest, self.most = Moving(np.zeros(len(days)), 0.0), Moving(0 * self._counts, 0.0)
        self.owned = Moving(owned.repeat(len(study.cost_to_open), axis=1), 0.0)

    @property
    def of_trips(self) -> Floats:
        """By day, depot and type."""
        total = self.owned.values.sum(axis=0)
        owned = self.owned.values * self._owning_cost / np.maximum(total, self._owning_cost + TINY)
        return np.asarray(owned + self.most.values[:, None] - self.fewest.values[:, None, None])

    @property
    def of_visits(self) -> Floats:
        """A trip earns only for the room that it wastes, which keeps the multipliers apart."""
        return np.concatenate([*map(np.multiply, self.fewest.values, self.fills)])

    @property
    def constant(self) -> float:
        return float(self.fewest.values @ self._waste - (self.most.values * self._counts).sum())

    def follow(self, trips: Floats, visits: list[Floats], temperature: float) -> None:
        """`trips` are by day, depot and type, and `visits` by day and row."""
        waste = trips.sum(axis=(1, 2)) - [*map(np.dot, self.fills, visits)]
        size = np.maximum(np.abs(waste), self._waste).clip(0.3)
        self.fewest.add(temperature / 2 * (self._waste - waste) / size)
        excess = log_ratio(trips.sum(axis=1), self._counts)
        self.most.add(temperature / 2 * excess * self._limited)
        if self._owning_cost.any():
            wanted = self.owned.values + temperature / 2 * log_ratio(trips, trips.max(axis=0), 5.0)
            # The nearest prices that are not negative, and sum to the cost of owning.
            sums, counts = -np.sort(-wanted, axis=0).cumsum(axis=0), np.arange(len(trips)) + 1
            level = ((sums - self._owning_cost) / counts[:, None, None]).max(axis=0)
            self.owned.values = (wanted - level).clip(0)

"""What each visit earns at each depot, so that it is made once, from depots that are paid for."""

import numpy as np

from lrpdsl.backends.bounds.choices import Choices
from lrpdsl.backends.bounds.quick.location import opening_rows
from lrpdsl.backends.bounds.shares.prices import TINY, Moving, log_ratio, sum_by
from lrpdsl.backends.bounds.study import Study
from lrpdsl.problem import Floats, Integers

ROUNDS = 3
LEAST_OPENING = -10.0  # the logarithm of how far a depot is open


class Assignment:
    """A pair earns its visit's `worth`, less the price of its depot's room, less a toll.

    The tolls keep a depot's visits as rare as it is open, and sum to its opening cost.
    """

    def __init__(self, study: Study, choices: Choices, worth: Floats, steps: Floats) -> None:
        """No trip's `steps` sum to much more than 1."""
        days, self._study, self._choices, self._steps = study.days, study, choices, steps
        self._sites, depots = days[0].model.sites, len(study.cost_to_open)
        self._days = np.arange(len(days)).repeat([len(day.demand) for day in days])
        self._loads = np.concatenate([day.demand * day.depots_load_all for day in days])
        self._room = np.concatenate([day.room for day in days])
        self._limited = self._room < sum_by(self._days, self._loads).repeat(depots)
        weights, sides = opening_rows(days)
        fewest, most = max(day.least_depots for day in days), days[0].model.open_range[1]
        self._weights = np.vstack([weights, np.ones(depots), -np.ones(depots)])
        self._sides = np.append(sides, [fewest, -min(most, depots)])
        self.worth, self.rents = Moving(worth), Moving(np.zeros(len(self._room)), 0.0)
        self.rows, self._opening = Moving(np.zeros(len(self._sides)), 0.0), np.zeros(depots)
        self.pairs = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.earned = Moving(np.zeros(0))

    @property
    def opening(self) -> Floats:
        """How far each depot is open."""
        return np.asarray(np.exp(self._opening) * self._sites.may_open)

    def table(self) -> Floats:
        """What is earned, by visit and depot."""
        rents = self.rents.values.reshape(-1, len(self._opening))[self._days]
        table = self.worth.values[:, None] - rents * self._loads[:, None]
        table[self.pairs] = self.earned.values
        return np.asarray(table)

    def attach(self, pairs: tuple[Integers, Integers], earned: Floats) -> None:
        """Work on these pairs from now on. Those that must have the same flow are tied."""
        groups = self._study.territory_groups
        self.pairs, self.earned, count = pairs, Moving(earned), len(self._opening)
        ties, self._tie_of = np.unique(groups[pairs[0]] * count + pairs[1], return_inverse=True)
        self._tie_depots, self._bins = ties % count, self._days[pairs[0]] * count + pairs[1]
        self._is_paired = np.isin(np.arange(len(groups)), pairs[0])

    def resume(self, earlier: "Assignment", extra: float) -> None:
        """Go on from it, where all the trips together cost so much `extra`."""
        shifts = extra * self._steps / self._steps.sum()
        self.attach(earlier.pairs, earlier.earned.values + shifts[earlier.pairs[0]])
        self.worth = Moving(earlier.worth.values + shifts)
        self._opening = earlier._opening

    def follow(self, flows: Floats, step: float, temperature: float) -> None:
        """Suppose that a pair's flow grows e-fold with each step that it earns more."""
        visits, steps = self.pairs[0], step * self._steps
        own, loads = steps[visits], self._loads[visits]
        offsets, scales = own * np.log(flows + TINY) - self.earned.values, self._tied(own)
        for round_ in range(ROUNDS + 1):
            offers = self.worth.values[visits] - self.rents.values[self._bins] * loads
            wanted = self._tied(offsets + offers) / scales
            self._open(wanted, scales)
            logs = np.minimum(wanted, self._opening[self._tie_depots])[self._tie_of]
            if round_ < ROUNDS:
                self._reprice(np.exp(logs), steps, temperature)
        self.earned.values = own * logs - offsets

    def _tied(self, by_pair: Floats) -> Floats:
        return sum_by(self._tie_of, by_pair)

    def _open(self, wanted: Floats, scales: Floats) -> None:
        """Open each depot so far that the tolls on what is `wanted` beyond that pay for it."""
        depots, count = self._tie_depots, len(self._opening)
        rents = (self.rents.values * self._room).reshape(-1, count).sum(axis=0)
        costs = self._study.cost_to_open - rents - self.rows.values @ self._weights
        for _ in range(2):
            excess = wanted - self._opening[depots]
            slopes = scales * (excess > 0)
            tolls, slopes = (
                sum_by(depots, slopes * excess, count),
                sum_by(depots, slopes, count),
            )
            opening = self._opening + (tolls - costs) / np.maximum(slopes, scales.mean())
            self._opening = np.where(self._sites.must_open, 0.0, opening.clip(LEAST_OPENING, 0.0))

    def _reprice(self, flows: Floats, steps: Floats, temperature: float) -> None:
        visits, optional = self.pairs[0], self._choices.visits
        made, wanted, paces = (
            sum_by(visits, flows, len(steps)),
            np.ones(len(steps)),
            steps.copy(),
        )
        if len(optional):
            wanted[optional] = self._choices.wanted(self.worth.values, temperature)
            paces[optional] = 1 / (1 / steps[optional] + 1 / temperature)
        self.worth.add(paces * log_ratio(wanted, made, 3.0) * self._is_paired)
        is_open = self.opening
        if self._limited.any():
            loads = sum_by(self._bins, flows * self._loads[visits], len(self._room))
            excess = log_ratio(loads, self._room * np.resize(is_open, len(loads)))
            self.rents.add(steps.sum() / self._loads.sum() * excess * self._limited)
        gives, takes = self._weights.clip(0) @ is_open, (-self._weights).clip(0) @ is_open
        lacking = log_ratio(takes + self._sides.clip(0), gives + (-self._sides).clip(0))
        self.rows.add(steps.sum() / max(is_open.sum(), 1.0) / 4 * lacking)

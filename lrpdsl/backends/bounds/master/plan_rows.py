"""The model's rows on whole plans, as rows and variables of the master."""

import numpy as np

from lrpdsl.backends.bounds.master.linear import BranchRank, LinearModel, MasterRow, row
from lrpdsl.ir import PiecewiseCost, PlanRow
from lrpdsl.problem import Floats, Integers


class LinearRow:
    """A plan row's value is `constant + weights @ variables`."""

    def __init__(self, source: PlanRow, terms: dict[int, float], constant: float) -> None:
        self.source, self.constant = source, constant
        self.variables: Integers = np.array([*terms], np.int64)
        self.weights: Floats = np.array([*terms.values()], float)
        self._unit = float(np.abs(self.weights).max(initial=0.0)) or 1.0

    def price(self, values: Floats) -> float:
        """What the row costs at these values of the variables. Infinite if it is broken."""
        source, value = self.source, self.constant + self.weights @ values[self.variables]
        if not source.lower - source.tolerance <= value <= source.upper + source.tolerance:
            return np.inf
        return float(source.cost.at(0, value, source.tolerance)) if source.cost else 0.0

    def add_to(self, linear: LinearModel) -> None:
        source = self.source
        lower = source.lower - source.tolerance - self.constant
        upper = source.upper + source.tolerance - self.constant
        counted = linear.ranks[self.variables] != BranchRank.CONTINUOUS
        if counted.all() and np.array_equal(self.weights, self.weights.round()):
            lower, upper = np.ceil(lower), np.floor(upper)
        sides = [(lower, upper)] if lower == upper else [(lower, np.inf), (-np.inf, upper)]
        linear.rows += [self._between(*side) for side in sides if np.isfinite(side).any()]
        if source.cost:
            ends = [self.weights * end[self.variables] for end in (linear.lower, linear.upper)]
            self._add_cost(linear, source.cost, min(upper, np.max(ends, axis=0).sum()))

    def _between(self, lower: float, upper: float) -> MasterRow:
        terms = self.weights / self._unit, self.variables
        return row(terms, lower=lower / self._unit, upper=upper / self._unit)

    def _add_cost(self, linear: LinearModel, cost: PiecewiseCost, most: float) -> None:
        """The value is covered by pieces, each of which may be used once the one before is full."""
        starts = cost.thresholds[0] + self.source.tolerance - self.constant
        if not (reached := starts < most).any():
            return
        starts, jumps, slopes = starts[reached], cost.jumps[0, reached], cost.slopes[0, reached]
        lengths = np.diff(starts, append=most) / self._unit
        # Where the cost is convex, the cheaper pieces fill first without being told.
        convex = not jumps.any() and slopes.min() >= 0
        passed = linear.add(jumps, 0, 1, BranchRank.CONTINUOUS if convex else BranchRank.PIECE)
        rates = slopes.cumsum().clip(0) * self._unit
        pieces = linear.add(rates, 0, lengths, BranchRank.CONTINUOUS)
        terms = self.weights / self._unit, self.variables
        linear.at_most(starts[0] / self._unit, terms, (-1, pieces))
        for piece, length in enumerate(lengths if not convex else ()):
            linear.at_most(0, (1, pieces[piece]), (-length, passed[piece]))
            if piece + 1 < len(lengths):
                linear.at_most(0, (length, passed[piece + 1]), (-1, pieces[piece]))
                linear.at_most(0, (1, passed[piece + 1]), (-1, passed[piece]))

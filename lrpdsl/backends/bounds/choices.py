"""Choices among sets of visits, such as a customer's patterns."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from lrpdsl.problem import Floats, Integers

Option = tuple[float, Sequence[int]]  # its cost, and the visits that it makes


class Choices:
    """Every plan takes one option of each choice, and leaves out the choice's other visits.

    No visit is in two choices.
    """

    def __init__(self, choices: Sequence[Sequence[Option]]) -> None:
        options, sizes = [*chain(*choices)], np.array([*map(len, choices)], np.int64)
        self._firsts, self._choice = sizes.cumsum() - sizes, np.arange(len(sizes)).repeat(sizes)
        self._costs = np.array([cost for cost, _ in options], float)
        self._members = np.array([visit for _, own in options for visit in own], np.int64)
        counts = np.array([len(own) for _, own in options], np.int64)
        self._option = np.arange(len(options)).repeat(counts)
        self.visits: Integers = np.unique(self._members)

    def overpaid(self, prices: Floats) -> float:
        """The most by which the `prices` of visits left out exceed the costs of the options."""
        least = np.minimum.reduceat(self._totals(prices), self._firsts)
        terms = np.append(prices[self.visits], -least)
        return float(terms.sum() + 1e-13 * np.abs(terms).sum())

    def wanted(self, prices: Floats, temperature: float) -> Floats:
        """How far each of the `visits` is made, if cheaper options are likelier."""
        totals = self._totals(prices)
        excess = totals - np.minimum.reduceat(totals, self._firsts)[self._choice]
        odds = np.exp(-excess / temperature)
        odds /= np.add.reduceat(odds, self._firsts)[self._choice]
        return np.asarray(np.bincount(self._members, odds[self._option])[self.visits], float)

    def _totals(self, prices: Floats) -> Floats:
        paid = np.bincount(self._option, prices[self._members], len(self._costs))
        return np.asarray(self._costs + paid)

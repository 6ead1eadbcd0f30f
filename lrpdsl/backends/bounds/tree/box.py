"""A moving box around the customers' duals, which would otherwise swing wildly."""

import numpy as np

from lrpdsl.problem import Floats

RADIUS = 0.04  # of a customer's dual, at the least
DRIFT = 0.5
WIDEST = 8  # times the least radius
GROWTH, SHRINKAGE = 1.4, 0.6


class DualBox:
    """Its middle follows the duals. A side widens while they keep pressing on it."""

    def __init__(self, middle: Floats, scale: float) -> None:
        self.middle = middle
        self._narrowest = RADIUS * (np.abs(middle) + np.abs(middle).mean() + scale) / 2
        self.radius = self._least = self._narrowest
        self._pressure = np.zeros(len(middle))

    def follow(self, duals: Floats) -> None:
        step = duals - self.middle
        pressure = np.sign(step) * (np.abs(step) > 0.999 * self.radius)
        factor = np.where(pressure * self._pressure > 0, GROWTH, SHRINKAGE)
        self.radius = np.clip(self.radius * factor, self._least, WIDEST * self._least)
        self.middle, self._pressure = self.middle + DRIFT * step, pressure

    def narrow(self) -> None:
        self.radius = self._least = self._narrowest

    def widen(self, factor: float) -> None:
        self._least = self._least * factor
        self.radius = np.maximum(self.radius, self._least)

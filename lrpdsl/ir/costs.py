"""A cost that bends or jumps as a quantity grows."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike, NDArray

from lrpdsl.problem import Floats


class Kink(NamedTuple):
    """A quantity beyond `threshold` pays `jump` once, and `slope` for each unit beyond."""

    threshold: float
    jump: float
    slope: float


@frozen(eq=False)
class PiecewiseCost:
    """The sum of some kinks, for each of several owners: nodes, vehicle types or kinds of route.

    It is 0 up to the first threshold, and never falls: a slope may be negative only as far as
    those before it make up for. A threshold is passed by more than the quantity's tolerance.
    """

    # By owner and kink. Thresholds rise, and an unused kink has an infinite one.
    thresholds: Floats
    jumps: Floats
    slopes: Floats

    @classmethod
    def of(cls, kinks: Sequence[Sequence[Kink]]) -> Self:
        """From each owner's kinks."""
        table = np.full((len(kinks), max([1, *map(len, kinks)]), 3), (math.inf, 0.0, 0.0))
        for row, own in zip(table, kinks, strict=True):
            row[: len(own)] = np.reshape(sorted(own), (-1, 3))
        return cls(*np.moveaxis(table, 2, 0))

    @classmethod
    def single(cls, thresholds: ArrayLike, jumps: ArrayLike, slopes: ArrayLike) -> Self:
        """With at most one kink for each owner."""
        at, jump, slope = np.broadcast_arrays(thresholds, jumps, slopes)
        used = np.isfinite(at) & ((jump > 0) | (slope > 0))
        return cls(*(each[:, None] for each in np.where(used, [at, jump, slope], _UNUSED)))

    @property
    def charged(self) -> NDArray[np.bool_]:
        """By owner, whether it has a kink."""
        return np.asarray(np.isfinite(self.thresholds[:, 0]))

    def times(self, factor: float) -> Self:
        return type(self)(self.thresholds, self.jumps * factor, self.slopes * factor)

    def kinks(self, owner: int) -> list[Kink]:
        columns = (each[owner].tolist() for each in (self.thresholds, self.jumps, self.slopes))
        return [kink for kink in map(Kink, *columns) if kink.threshold < math.inf]

    def at(self, owners: ArrayLike, amounts: ArrayLike, tolerance: float) -> Floats:
        owners = np.asarray(owners)
        beyond = (np.asarray(amounts)[..., None] - self.thresholds[owners]).clip(0)
        parts = (self.jumps[owners] + self.slopes[owners] * beyond) * (beyond > tolerance)
        return np.asarray(parts.sum(axis=-1))


_UNUSED = np.array([[math.inf], [0.0], [0.0]])

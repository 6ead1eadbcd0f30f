"""Subgradient ascent, for the Lagrangian parts of the quick bound."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from lrpdsl.problem import Floats


def ascend(
    evaluate: Callable[[Floats], tuple[float, Floats]],
    start: Floats,
    floor: Floats | float,
    ceiling: Floats | float,
    reach: float,
    steps: Iterable[int],
    patience: int = 4,
) -> float:
    """The best value of a concave function that the `steps` find within the given limits.

    `evaluate` gives a value and a subgradient. `reach` is a guess at how much can be gained.
    """
    point, best, direction, idle = np.clip(start, floor, ceiling), -math.inf, 0 * start, 0
    for _ in steps:
        value, slope = evaluate(point)
        idle = 0 if value > best else idle + 1
        reach *= 1.05 if value > best else 0.7 if idle % patience == 0 else 1.0
        best = max(best, value)
        slope[((slope > 0) & (point >= ceiling)) | ((slope < 0) & (point <= floor))] = 0.0
        if not slope.any() or not math.isfinite(value):
            break
        # Keeping some of the last direction damps the zigzag.
        direction = 0.3 * slope + 0.7 * direction
        length = max(float((direction**2).sum()), 0.1 * float((slope**2).sum()))
        point = np.clip(point + reach / length * direction, floor, ceiling)
    return best

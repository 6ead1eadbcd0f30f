"""Obstacles that come of a customer being too far from every depot."""

from collections.abc import Callable, Iterable

import numpy as np

from lrpdsl.ir import Facts, Mask, Reach, is_metric
from lrpdsl.problem import Floats, Problem


def out_of_reach(facts: Facts, sentences: Callable[[Reach], Iterable[str]]) -> list[str]:
    """`sentences` on shortest paths, which are sought only if the direct arcs fall short."""
    if not (facts.usable_depots.any() and facts.usable_vehicles.any()):
        return []
    found = list(sentences(Reach(facts, direct=True)))
    return list(sentences(Reach(facts))) if found and not is_metric(facts.model.travel) else found


def first_arrivals(problem: Problem, reach: Reach) -> Floats:
    """By node, under windows."""
    first_shift = problem.vehicles.earliest.min(initial=np.inf)
    return reach.times(np.maximum(problem.nodes.earliest, first_shift))


def must_be_served(reach: Reach) -> Mask:
    """By node."""
    return np.asarray(np.isinf(reach.facts.model.places.skip_cost))


def beyond(reach: Reach, least: Floats, limits: Floats | float, tolerance: float) -> Mask:
    """The required customers whose `least` is above their limit.

    One that no path reaches is left to the sentence about forbidden arcs.
    """
    above = must_be_served(reach) & (least > limits + 2 * tolerance)
    return np.asarray(above if reach.direct else above & np.isfinite(least))

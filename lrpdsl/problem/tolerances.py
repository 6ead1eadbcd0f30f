"""The size of a problem's numbers, which sets how exactly they are compared.

One tolerance cannot suit both grams and megatonnes. So a quantity of unusual size is counted in
a power of two, by which dividing is exact, and its tolerance is 1e-7 of that unit.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from lrpdsl.problem.constants import TOLERANCE

if TYPE_CHECKING:
    from lrpdsl.problem.problem import Problem

SMALLEST, LARGEST, LARGEST_COST = 2.0**-4, 2.0**13, 2.0**20  # of a usual quantity
SAMPLED_PLACES = 32
CLOCK_STEPS = 32  # of floating point, that a schedule may gather


class Tolerances:
    """By how much a limit may be exceeded, and how far apart two costs are still the same."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.load = tolerance_of([problem.customers.demand, problem.customers.pickup])

    @cached_property
    def _usual_step(self) -> tuple[float, float]:
        """Found only when it is needed: checking a year's days would spend most time here."""
        distance, driving = _steps(self._problem)
        return distance, max(driving, typical(self._problem.customers.service))

    @property
    def usual_distance(self) -> float:
        return self._usual_step[0]

    @property
    def usual_time(self) -> float:
        return self._usual_step[1]

    @cached_property
    def distance(self) -> float:
        return tolerance_of(self.usual_distance)

    @cached_property
    def time(self) -> float:
        return max(tolerance_of(self.usual_time), _clock_noise(self._problem))

    @cached_property
    def cost_unit(self) -> float:
        problem, (distance, time) = self._problem, self._usual_step
        customers, vehicles, depots = problem.customers, problem.vehicles, problem.depots
        built = [depots, *(size.depots for size in problem.sizes)]
        handling, *fixed = (
            typical([table.columns[name] for table in built])
            for name in ("unit_cost", "opening_cost", "operating_cost")
        )
        prices = [
            typical(vehicles.distance_cost * distance + vehicles.time_cost * time),
            handling * typical(customers.demand),
            typical(vehicles.fixed_cost),
            *fixed,
        ]
        return _cost_unit([price for price in prices if price])


def typical(amounts: ArrayLike) -> float:
    """The middle size of those that are neither nothing nor unlimited; 0 if there is none."""
    sizes = np.sort(np.abs(np.ravel(amounts)))
    sizes = sizes[(sizes > 0) & (sizes < math.inf)]
    return float(sizes[(len(sizes) - 1) // 2]) if len(sizes) else 0.0


def tolerance_of(amounts: ArrayLike) -> float:
    """For limits on sums of these."""
    size = typical(amounts)
    if size <= LARGEST:
        return TOLERANCE * (_power(size / 8) if 0 < size < SMALLEST else 1.0)
    # The least of them must still count for far more than the tolerance.
    least = np.min(np.abs(amounts), where=np.not_equal(amounts, 0), initial=size)
    return TOLERANCE * max(1.0, _power(min(size / 256, 1024 * least)))


def _cost_unit(prices: list[float]) -> float:
    least, most = min(prices, default=1.0), max(prices, default=1.0)
    if least < 0.5:
        return min(1.0, _power(max(least / 8, most / LARGEST_COST)))
    return _power(8 * least / LARGEST_COST) if least > LARGEST_COST else 1.0


def _power(size: float) -> float:
    return 2.0 ** math.floor(math.log2(size))


def _steps(problem: Problem) -> tuple[float, float]:
    """The distance and time to a place's nearest other, which no stand-in for "no road" sways."""
    travel, nodes = problem.travel, np.arange(problem.customer_nodes.stop)
    if (
        not len(nodes)
        or (travel.distance_matrix if travel.kind == "matrix" else travel.coordinates) is None
    ):
        return 0.0, 0.0
    sample = nodes[:: len(nodes) // SAMPLED_PLACES + 1, None]
    if travel.slack is not None:
        nodes, travel = (
            np.argsort(travel.straight.distances(sample, nodes))[:, :SAMPLED_PLACES],
            travel.of(0),
        )
    distance, time = (
        typical(np.min(arcs, axis=1, where=arcs > 0, initial=math.inf))
        for arcs in (travel.distances(sample, nodes), travel.times(sample, nodes))
    )
    speeds = problem.vehicles.speed
    return distance, typical(np.where(speeds < math.inf, distance / speeds, time))


def _clock_noise(problem: Problem) -> float:
    """Far from its zero, as with Unix times, a clock cannot tell close moments apart."""
    if problem.windows == "none":
        return 0.0
    last = max(problem.timing.earliest.max(initial=1.0), problem.vehicles.earliest.max(initial=1.0))
    return TOLERANCE * 2 * _power(CLOCK_STEPS * math.ulp(last) / TOLERANCE)

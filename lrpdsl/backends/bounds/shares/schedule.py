"""How much work each part of the ascent can afford. None of it bears on the proof."""

import math
from collections.abc import Sequence

import numpy as np

from lrpdsl.backends.bounds.shares.outposts import origin_count
from lrpdsl.backends.bounds.shares.trips import DayTrips

# In seconds, on a core of today.
PER_CELL = 5e-10  # of a survey, for each fleet, level and two visits
PER_PAIR = 3e-8  # the same, whatever the levels
PER_NODE = 2e-8  # of a step, for each node and level

LEAST_REACH, MOST_REACH = 300, 2500
MOST_STOPS = 60  # on a trip: longer paths go round in circles, and prove little
MOST_PAIRS = 6_000_000  # of a visit and a depot
# Shares of the time.
SURVEY, LAST_SURVEY, ALL_SURVEYS, ALL_STEPS = 0.045, 0.25, 0.3, 0.45
FEWEST_STAGES, MOST_STAGES = 3, 9
USUAL_STEPS = 400
CASE_SURVEYS, CASE_STEPS, FEWEST_CASES = 4, 120, 10  # for branching


class Schedule:
    """Stages of steps, each followed by a survey, within so many seconds."""

    def __init__(self, days: Sequence[DayTrips], seconds: float) -> None:
        self.seconds, self._days = seconds, days
        self.visits = max(len(day.nodes) for day in days)
        self._depots = int(days[0].model.sites.may_open.sum()) * origin_count(days)
        self._sizes = np.array([len(day.nodes) for day in days for _ in day.limits])
        self._tops = np.array([limit.room / limit.unit for day in days for limit in day.limits])
        # Only trips that go from their depot and back have a bound for what lies beyond the reach.
        whole = days[0].facts.loads_elsewhere
        self.least_reach = self.visits if whole else min(self.visits, LEAST_REACH)
        self._slowness = 1.0

    @property
    def is_worthwhile(self) -> bool:
        days, first = self._days, self.cost(self.least_reach)
        short = all(min(limit.stops for limit in day.limits) <= MOST_STOPS for day in days)
        small = sum(len(day.nodes) for day in days) * len(days[0].model.depots) <= MOST_PAIRS
        timely = first * FEWEST_STAGES <= ALL_SURVEYS * self.seconds
        return short and small and timely and self.least_reach <= MOST_REACH

    @property
    def case_cost(self) -> float:
        """Of cooling one case of a branching until it can be split."""
        step = PER_NODE * self._depots * float(self._sizes @ self._tops)
        return CASE_SURVEYS * self.cost(self.visits) + CASE_STEPS * step

    @property
    def allows_branching(self) -> bool:
        return self.visits <= MOST_REACH and FEWEST_CASES * self.case_cost <= self.seconds

    def cost(self, reach: int) -> float:
        """Of a survey."""
        pairs = self._depots * np.minimum(self._sizes, reach) ** 2
        return float(self._slowness * pairs @ (PER_CELL * self._tops + PER_PAIR))

    def learn(self, reach: int, seconds: float) -> None:
        """A survey took this long."""
        self._slowness = max(self._slowness * seconds / self.cost(reach), 0.5)

    def reach(self, seconds: float) -> int:
        """The widest that a survey can have in this time."""
        reach = int(self.least_reach * math.sqrt(max(seconds, 0.0) / self.cost(self.least_reach)))
        return max(self.least_reach, min(reach, self.visits, MOST_REACH))

    @property
    def stages(self) -> int:
        each = self.cost(self.reach(SURVEY * self.seconds))
        return int(np.clip(ALL_SURVEYS * self.seconds / each, FEWEST_STAGES, MOST_STAGES))

    @property
    def most_nodes(self) -> int:
        """Of one fleet's graph."""
        step = ALL_STEPS * self.seconds / USUAL_STEPS
        return int(np.clip(step / (PER_NODE * self._depots * self._tops.sum()), 120, MOST_REACH))

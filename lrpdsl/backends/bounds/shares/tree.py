"""Branching on the shares: the case with the least bound is cooled further, or split."""

import heapq
import math
from contextlib import suppress
from itertools import count

import numpy as np

from lrpdsl.backends.bounds.master.lp import OutOfTimeError
from lrpdsl.backends.bounds.quick import quick_bound
from lrpdsl.backends.bounds.shares.annealing import Annealing
from lrpdsl.backends.bounds.shares.cases import Case
from lrpdsl.backends.bounds.shares.schedule import Schedule
from lrpdsl.backends.bounds.shares.trips import DayTrips
from lrpdsl.backends.bounds.study import Study
from lrpdsl.problem import Link

# How far a case has cooled, from 0 to 1: when it begins, by each stage, and when it may be split.
REHEATED, STAGE, SETTLED = 0.2, 0.15, 0.6
BRIEF, THOROUGH = 0.16, 0.5  # of the usual steps, for a stage before that and after it
ROOT_TIME, LAG = 0.12, 0.003


class Branch:
    def __init__(self, case: Case, bound: float, annealing: Annealing, cooled: float) -> None:
        """The `annealing` is its parent's, until it has had a stage."""
        self.case, self.bound, self.annealing, self.cooled = case, bound, annealing, cooled

    def split(self) -> list["Branch"]:
        own = self.annealing
        lags = own.bound < self.bound - LAG * abs(self.bound)  # so its flows mean little
        if self.cooled < (1 if lags else SETTLED):
            return []
        cases = self.case.split(own.days, np.nan_to_num(own.assignment.opening), own.routes)
        return [Branch(case, self.bound, own, REHEATED) for case in cases]

    def cool(self, seconds: float, steps: int) -> None:
        link, earlier = self.annealing.link, self.annealing if self.cooled == REHEATED else None
        if earlier:
            study = Study(self.case.whole)
            if study.days[0].least_depots > study.days[0].model.sites.may_open.sum():
                self.bound = math.inf
                return
            self.annealing = Annealing(study, self.case.trips(study), link, earlier=earlier)
        own, span = self.annealing, (self.cooled, min(self.cooled + STAGE, 1.0))
        steps = math.ceil(steps * (BRIEF if self.cooled < SETTLED else THOROUGH))
        if own.advance(Schedule(own.days, seconds), span, steps):
            self.bound, self.cooled = max(self.bound, own.bound), span[1]
        else:  # as where no trip is left
            self.bound = max(self.bound, quick_bound(self.case.whole, remaining=link.remaining))
            self.cooled = math.inf


def branched_bound(
    study: Study, days: list[DayTrips], link: Link, seconds: float, steps: int, *, branches: bool
) -> float:
    """The least bound of some cases that have all plans between them. Each gain is offered."""
    schedule, spare = Schedule(days, seconds), link.remaining() - seconds
    root = Annealing(study, days, link, link.offer_bound)
    if not (branches and schedule.allows_branching):
        return root.run(schedule, steps)
    brief = Schedule(days, max(ROOT_TIME * seconds, 3 * schedule.case_cost))
    if (bound := root.run(brief, steps)) == -math.inf:
        return bound
    numbers = count()
    heap = [(bound, next(numbers), Branch(Case(study.whole), bound, root, 1.0))]
    with suppress(OutOfTimeError), np.errstate(all="ignore"):
        while link.remaining() > spare and bound < _cost_to_beat(link):
            branch = heapq.heappop(heap)[-1]
            if branch.cooled == math.inf or not ((parts := branch.split()) or branch.cooled < 1):
                break
            if not parts:
                branch.cool(seconds, steps)
            for each in parts or [branch]:
                heapq.heappush(heap, (each.bound, next(numbers), each))
            if heap[0][0] > bound:
                link.offer_bound(bound := heap[0][0])
    return bound


def _cost_to_beat(link: Link) -> float:
    return best.cost if (best := link.incumbent()) else math.inf

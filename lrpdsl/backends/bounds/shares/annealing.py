"""The ascent, which cools as it goes, and proves a bound after each of its stages.

Importing this imports Numba, SciPy and highspy.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import takewhile

import numpy as np

from lrpdsl.backends.bounds.choices import Choices
from lrpdsl.backends.bounds.master.lp import OutOfTimeError
from lrpdsl.backends.bounds.shares import schedule as times
from lrpdsl.backends.bounds.shares.assignment import Assignment
from lrpdsl.backends.bounds.shares.bases import BasePrices
from lrpdsl.backends.bounds.shares.cuts import CutPrices
from lrpdsl.backends.bounds.shares.graph import Charges, Flows, SparseGraph
from lrpdsl.backends.bounds.shares.outposts import OutpostPrices
from lrpdsl.backends.bounds.shares.prices import FleetPrices, Moving, Pace, sum_by
from lrpdsl.backends.bounds.shares.proof import prove
from lrpdsl.backends.bounds.shares.survey import Surveyor
from lrpdsl.backends.bounds.shares.trips import DayTrips
from lrpdsl.backends.bounds.study import Study
from lrpdsl.problem import Floats, Link

HOT, COLD = 1 / 40, 1 / 1000  # of a trip's cost
# A visit is in a fleet's graph if it has a path within so many temperatures, and this share.
MARGIN, DRIFT = 10, 0.03
MOMENTUM = 0.95
CUT_EVERY = 20
LOCATION_STEPS = 100

Span = tuple[float, float]  # of the way from hot to cold


class Annealing:
    def __init__(
        self,
        study: Study,
        days: list[DayTrips],
        link: Link,
        offer: Callable[[float], None] = lambda _: None,
        earlier: "Annealing | None" = None,
    ) -> None:
        """It begins with the prices of an `earlier` one, whose plans include all of its own."""
        self._offer, self.routes = offer, 0.0  # as many as the last flows have on the first day
        self.study, self.days, self.link, self.bound = study, days, link, -np.inf
        self.fleets, self.bases, self.pace = FleetPrices(study), BasePrices(days), Pace()
        self.outposts = OutpostPrices(days)
        self.cuts = CutPrices(study, np.concatenate(self.fleets.fills))
        self.surveyor = Surveyor(days, study.spans, self.cuts, link.remaining)
        worths, parts = zip(*(day.first_guess() for day in days), strict=True)
        self.choices = Choices(study.options())
        self.assignment = Assignment(study, self.choices, *map(np.concatenate, (worths, parts)))
        costs, trips = (np.array([*map(np.sum, by_day)]) for by_day in (worths, parts))
        # The periods that weigh most say where to begin.
        self.trip_cost = float(costs @ (costs / trips) / (costs.sum() or 1.0))
        self.cooling = COLD / HOT * costs.sum() / trips.sum() / (self.trip_cost or 1.0)
        self.temperature = HOT * self.trip_cost
        self.graph: SparseGraph
        if earlier:
            self.cuts.resume(earlier.cuts)
            for own, other in zip(self._prices(), earlier._prices(), strict=True):
                own.take(other)
            extra = (days[0].charges.price - earlier.days[0].charges.price) * earlier.routes
            self.assignment.resume(earlier.assignment, extra)

    def run(self, schedule: times.Schedule, most_steps: int) -> float:
        """Offer each stage's bound, and return the best."""
        remaining, seconds = self.link.remaining, schedule.seconds
        spare = remaining() - seconds
        with suppress(OutOfTimeError), np.errstate(all="ignore"):
            if seconds <= 0 or not self._begin(schedule, schedule.least_reach):
                return self.bound
            reach, stages = schedule.reach(times.SURVEY * seconds), schedule.stages
            for stage in range(stages):
                last = schedule.cost(schedule.reach(times.LAST_SURVEY * seconds))
                surveys = 1.3 * last + (stages - stage - 1) * schedule.cost(reach) + 0.03 * seconds
                allowed = max((remaining() - spare - surveys) / (stages - stage), 0.01 * seconds)
                span = stage / stages, (stage + 1) / stages
                flows = self._cool(span, most_steps, allowed, reach >= schedule.visits)
                if stage == stages - 1:
                    reach = schedule.reach(min(last, (remaining() - spare) / 1.3))
                if not self._survey(schedule, reach, flows):
                    break
        return self.bound

    def advance(self, schedule: times.Schedule, span: Span, steps: int) -> bool:
        """One stage, with every visit in reach. False if there can be no further one."""
        if not (hasattr(self, "graph") or self._begin(schedule, schedule.visits)):
            return False
        return self._survey(schedule, schedule.visits, self._cool(span, steps, np.inf, True))

    def _begin(self, schedule: times.Schedule, reach: int) -> bool:
        return self.trip_cost > 0 and self._survey(schedule, reach, None)

    def _cool(self, span: Span, steps: int, seconds: float, sees_all: bool) -> Flows:
        """Cuts and a price on time would weaken the shares of trips that go beyond the reach."""
        began, done, step = self.link.remaining(), 0.0, 0
        while True:
            cooled = HOT * self.trip_cost * self.cooling ** (span[0] + done * (span[1] - span[0]))
            self.temperature = max(cooled, self.graph.coldest)
            flows = self._step(min(MOMENTUM, step / (step + 3)), sees_all)
            if sees_all and span[0] and step % CUT_EVERY == CUT_EVERY // 2:
                self.cuts.renew(self._made(flows), flows.edges)
            if (left := self.link.remaining()) <= 0:
                raise OutOfTimeError
            step += 1
            if (done := max(step / steps, (began - left) / seconds)) >= 1:
                return flows

    def _prices(self) -> list[Moving]:
        fleets, bases, assignment = self.fleets, self.bases, self.assignment
        return [
            *(assignment.earned, assignment.worth, assignment.rents, assignment.rows),
            *(fleets.fewest, fleets.most, fleets.owned, self.cuts.prices),
            *(bases.potentials, bases.homes, bases.starts, self.outposts.exits),
        ]

    def _step(self, momentum: float, sees_all: bool) -> Flows:
        fleets, bases, assignment = self.fleets, self.bases, self.assignment
        for prices in self._prices():
            prices.push(momentum)
        flows = self.graph.flows(self._charges(), assignment.earned.values, self.temperature)
        made, ends = self._made(flows), flows.ends.sum(axis=3)
        step = self.temperature * self.pace.after(made)
        assignment.follow(flows.pairs, step, self.temperature)
        self.cuts.follow(made, flows.edges, step)
        fleets.follow(ends[..., 0, :].sum(axis=-1), [made[span] for span in self.study.spans], step)
        bases.follow(ends, flows.times.sum(axis=3) if sees_all else None, step)
        self.outposts.follow(flows.ends, flows.times, step)
        return flows

    def _charges(self) -> Charges:
        fleets, bases, cuts = self.fleets, self.bases, self.cuts
        visits = fleets.of_visits + cuts.of_visits
        time = bases.of_time[..., None] + self.outposts.of_time
        ends = bases.of_ends[:, :, :, None] + self.outposts.of_ends
        return Charges(fleets.of_trips, time, ends, visits, cuts.of_edges)

    def _made(self, flows: Flows) -> Floats:
        return sum_by(self.graph.pairs[0], flows.pairs, len(self.study.owners))

    def _survey(self, schedule: times.Schedule, reach: int, flows: Flows | None) -> bool:
        """Prove a bound after the last `flows`, and pick a new graph. False if there is none."""
        earned, charges, began = self.assignment.table(), self._charges(), self.link.remaining()
        if not all(np.isfinite(each).all() for each in (earned, *charges)):
            return False
        margin = MARGIN * self.temperature + (DRIFT if flows else 1) * self.trip_cost
        if flows:
            self.surveyor.remember(self.graph, flows)
        shares, fleets = self.surveyor.survey(charges, earned, margin, reach, schedule.most_nodes)
        if flows:
            self._prove(shares, flows)
        if fleets:
            self.graph = SparseGraph(fleets, *earned.shape)
            self.assignment.attach(self.graph.pairs, earned[self.graph.pairs])
            self.cuts.attach(self.graph.edges)
        schedule.learn(reach, began - self.link.remaining())
        return bool(fleets)

    def _prove(self, shares: Floats, flows: Flows) -> None:
        assignment, pairs = self.assignment, self.graph.pairs
        workdays, starts = (
            flows.times[0].sum(axis=-1) / self.days[0].charges.longest,
            flows.ends[0, ..., 0, 0],
        )
        self.routes = float((starts if self.days[0].charges.counts_starts else workdays).sum())
        lifts = np.nan_to_num(shares[pairs] - assignment.earned.values, posinf=0.0)
        lifts = self._made(flows._replace(pairs=flows.pairs * lifts)) / self._made(flows).clip(1e-9)
        start = np.append(assignment.worth.values + lifts, assignment.rows.values[:-2])
        constants = [self.cuts.constant, self.fleets.constant, self.bases.constant]
        constants += [day.constant for day in self.days]
        steps = takewhile(lambda step: not step or self.link.remaining() > 0, range(LOCATION_STEPS))
        bound = prove(self.study, self.choices, shares, start, constants, steps)
        if bound > self.bound:
            self.bound = bound
            self._offer(bound)

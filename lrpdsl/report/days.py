"""A verified plan as days, whether its problem has periods or not."""

from functools import cached_property

from attrs import frozen

from lrpdsl.features.trips import Trip, trips
from lrpdsl.problem import Problem, Schedule, Verdict


@frozen(eq=False, slots=False)
class Day:
    id: str | None  # None unless there are periods
    weight: float
    problem: Problem  # with the plan's sizes put in
    verdict: Verdict

    @property
    def loads(self) -> tuple[float, ...]:
        """By depot."""
        return self.verdict.scheduled.depot_loads

    @cached_property
    def schedules(self) -> list[Schedule]:
        """In the order of the named plan's routes."""
        return sorted(self.verdict.scheduled.schedules, key=lambda schedule: schedule.route)

    @cached_property
    def trips(self) -> list[list[Trip]]:
        """For each of `schedules`."""
        return [trips(self.problem, each.route, each.shares) for each in self.schedules]

    @cached_property
    def supplied(self) -> list[tuple[int, int, float]]:
        """Each plant, a depot that it supplies, and the amount."""
        plan, loads = self.verdict.scheduled.plan, self.loads
        toured = [(tour.plant, d, loads[d]) for tour in plan.supply_routes for d in {*tour.depots}]
        return [*plan.shipments, *toured]


def days_of(problem: Problem, verdict: Verdict) -> list[Day]:
    sizes = verdict.scheduled.plan.sizes
    return [
        Day(period.id if problem.periods else None, period.weight, period.problem.sized(sizes), own)
        for period, own in zip(problem.days, verdict.periods or [verdict], strict=True)
    ]

"""Drivers' breaks."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from lrpdsl.features.feature import Feature, times_matter
from lrpdsl.features.wording import UNTIMED, half_settings, vehicle_location, warning
from lrpdsl.ir import Mask, Model
from lrpdsl.problem import UNLIMITED, Diagnostic, Field, Problem, Schedule, ScheduledPlan


class Breaks(Feature):
    """A driver rests whenever the route's driving time passes a multiple of `break_after`."""

    position = 16
    fields = [
        Field(
            "vehicle",
            "break_after",
            float,
            UNLIMITED,
            meaning="the driving time between two breaks",
            minimum=1e-9,
            quantity="duration",
        ),
        Field(
            "vehicle",
            "break_time",
            float,
            0.0,
            meaning="the length of a break",
            quantity="duration",
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(takes_breaks(problem).any())

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        yield from half_settings(problem, "break_after", "break_time")
        for vehicle in () if times_matter(problem) else np.flatnonzero(takes_breaks(problem)):
            location = vehicle_location(problem, int(vehicle), "break_after")
            yield warning(f"breaks have no effect {UNTIMED}", location)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> tuple[()]:
        """Breaks are in the schedule, whose times other features limit and price."""
        return ()

    def lower(self, problem: Problem, model: Model) -> Model:
        if not times_matter(problem):
            return model
        vehicles, rests = problem.vehicles, takes_breaks(problem)
        after = np.where(rests, vehicles.break_after, math.inf)
        return model.amend("clock", break_after=after, break_time=vehicles.break_time * rests)


def takes_breaks(problem: Problem) -> Mask:
    """By vehicle type."""
    vehicles = problem.vehicles
    return np.asarray((vehicles.break_after < UNLIMITED) & (vehicles.break_time > 0))


def count_breaks(problem: Problem, vehicle: int, drives: Sequence[float]) -> tuple[int, ...]:
    """By leg. One that falls due exactly at a stop is taken on the next leg that has driving."""
    after, tolerance = float(problem.vehicles.break_after[vehicle]), problem.tolerances.time
    so_far = (max(0, math.ceil((driven - tolerance) / after) - 1) for driven in accumulate(drives))
    return tuple(later - earlier for earlier, later in pairwise([0, *so_far]))


def break_times(problem: Problem, schedule: Schedule) -> Iterator[tuple[int, float, float]]:
    """Each break's leg, start and end."""
    vehicle, number = problem.fleet[schedule.route.vehicle], 0
    for leg, (count, driven) in enumerate(
        zip(schedule.breaks, accumulate(schedule.drives), strict=False)
    ):
        for left in range(count, 0, -1):
            number += 1
            to_drive = driven - number * vehicle.break_after
            start = float(schedule.arrivals[leg] - to_drive - left * vehicle.break_time)
            yield leg, start, start + float(vehicle.break_time)

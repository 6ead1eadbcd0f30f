"""Wages by the hour, and overtime."""

from collections.abc import Iterator

import numpy as np

from lrpdsl.features.feature import Feature
from lrpdsl.features.wording import half_settings
from lrpdsl.ir import Mask, Model, PiecewiseCost
from lrpdsl.problem import UNLIMITED, Charge, Diagnostic, Field, Problem, ScheduledPlan, Violation


class Wages(Feature):
    """A route pays for its duration, and more for the part of it beyond `overtime_after`."""

    position = 10
    judges_routes = True
    needs_times = True
    fields = [
        Field(
            "vehicle",
            "time_cost",
            float,
            0.0,
            meaning="paid for a route's duration",
            quantity="rate",
        ),
        Field(
            "vehicle",
            "overtime_after",
            float,
            UNLIMITED,
            meaning="the duration from which overtime is paid",
            quantity="duration",
        ),
        Field(
            "vehicle",
            "overtime_cost",
            float,
            0.0,
            meaning="paid on top for the duration beyond overtime_after",
            quantity="rate",
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(time_is_paid(problem).any())

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        return half_settings(problem, "overtime_after", "overtime_cost")

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        for schedule in scheduled.schedules:
            pay = wage(problem, schedule.route.vehicle, schedule.duration)
            yield Charge("time", pay, schedule=schedule)

    def lower(self, problem: Problem, model: Model) -> Model:
        vehicles = problem.vehicles
        overtime = PiecewiseCost.single(vehicles.overtime_after, 0.0, vehicles.overtime_cost)
        return model.amend("clock", rate=vehicles.time_cost, surcharge=overtime)


def wage(problem: Problem, vehicle: int, duration: float) -> float:
    vehicles = problem.vehicles
    overtime = max(0.0, duration - vehicles.overtime_after[vehicle])
    return float(
        vehicles.time_cost[vehicle] * duration + vehicles.overtime_cost[vehicle] * overtime
    )


def time_is_paid(problem: Problem) -> Mask:
    """By vehicle type."""
    vehicles = problem.vehicles
    overtime = (vehicles.overtime_cost > 0) & (vehicles.overtime_after < UNLIMITED)
    return np.asarray((vehicles.time_cost > 0) | overtime)

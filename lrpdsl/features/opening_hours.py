"""The spans of the day in which a customer takes deliveries."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from lrpdsl.features.feature import Feature
from lrpdsl.features.reachability import beyond, first_arrivals, out_of_reach
from lrpdsl.features.wording import about_rows, for_each, moment, no_effect, place
from lrpdsl.ir import Facts, Model, Reach
from lrpdsl.problem import Diagnostic, Field, Problem, ScheduledPlan, Violation

HOURS = Field(
    "customers",
    "opening_hours",
    str,
    "",
    meaning="the spans in which service may start, such as 08:00-12:00, 14:00-18:00; else always",
)


class OpeningHours(Feature):
    """Service starts within one of the spans, even if windows are soft."""

    position = 17
    judges_routes = True
    needs_times = True
    fields = [HOURS]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(problem.opening_hours) and problem.windows != "none"

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        if not problem.opening_hours:
            return
        customers, first = problem.customers, problem.customer_nodes.start
        if problem.windows == "none":
            yield no_effect(customers, HOURS.name, "under 'windows none'")
        never = [node for node, spans in problem.timing.spans.items() if not spans]
        for message, location in about_rows(
            customers,
            np.isin(problem.customer_nodes, never),
            HOURS.name,
            lambda row: (
                f"customer {customers.ids[row]} is closed throughout its window: "
                f"its opening_hours are {_written(problem, first + row)}"
            ),
        ):
            yield Diagnostic(message, location, "a time after midnight is written like 26:30")

    def find_obstacles(self, problem: Problem, facts: Facts) -> list[str]:
        return out_of_reach(facts, partial(_shut, problem))

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Violation]:
        tolerance = problem.tolerances.time
        for schedule in scheduled.schedules:
            for stop, start in zip(schedule.route.stops, schedule.starts, strict=True):
                spans = problem.opening_hours.get(stop, [(0.0, math.inf)])
                if not any(opens <= start <= closes + tolerance for opens, closes in spans):
                    yield Violation(
                        f"service at {place(problem, stop)} starts at {moment(problem, start)}, "
                        f"outside its opening_hours of {_written(problem, stop)}"
                    )

    def lower(self, problem: Problem, model: Model) -> Model:
        """The windows, which `Problem.timing` narrows to the spans, lack only the gaps."""
        spans = problem.timing.spans
        gaps = np.full((model.node_count, max([1, *map(len, spans.values())]) - 1, 2), math.inf)
        for node, own in spans.items():
            for number, ((_, closes), (opens, _)) in enumerate(pairwise(own)):
                gaps[node, number] = closes, opens
        return model.amend("clock", gaps=gaps) if gaps.size else model


def _written(problem: Problem, node: int) -> str:
    return ", ".join(
        f"{moment(problem, opens)}-{moment(problem, closes)}"
        for opens, closes in problem.opening_hours[node]
    )


def _shut(problem: Problem, reach: Reach) -> Iterator[str]:
    arrival, timing = first_arrivals(problem, reach), problem.timing
    has_hours = np.isin(np.arange(len(arrival)), list(timing.spans))
    return for_each(
        beyond(reach, arrival, timing.last, problem.tolerances.time) & has_hours,
        lambda node: (
            f"{place(problem, node)} has the opening_hours {_written(problem, node)} and must be "
            f"served by {moment(problem, timing.last[node])}, "
            f"but no vehicle can be there before {moment(problem, arrival[node])}"
        ),
    )

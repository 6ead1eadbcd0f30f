"""A limit on the time that a route takes."""

from collections.abc import Iterator
from functools import partial

from lrpdsl.features.feature import Feature, times_matter
from lrpdsl.features.reachability import beyond, out_of_reach
from lrpdsl.features.wording import UNTIMED, for_each, no_effect, place, span, the_route
from lrpdsl.ir import Facts, Model, Reach
from lrpdsl.problem import UNLIMITED, Charge, Diagnostic, Field, Problem, ScheduledPlan, Violation


class Duration(Feature):
    """A route's travel, service, reload and waiting time is within its vehicle's limit."""

    position = 4
    judges_routes = True
    needs_times = True
    fields = [
        Field(
            "customers",
            "service",
            float,
            0.0,
            meaning="the time that a visit takes",
            quantity="duration",
        ),
        Field(
            "vehicle",
            "max_duration",
            float,
            UNLIMITED,
            meaning="the longest time of a route, with service and waits",
            quantity="duration",
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool((problem.vehicles.max_duration < UNLIMITED).any())

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        if problem.customers.service.any() and not times_matter(problem):
            yield no_effect(problem.customers, "service", UNTIMED)

    def find_obstacles(self, problem: Problem, facts: Facts) -> list[str]:
        return out_of_reach(facts, partial(_too_far, problem))

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        for schedule in scheduled.schedules:
            limit = problem.vehicles.max_duration[schedule.route.vehicle]
            if schedule.duration > limit + problem.tolerances.time:
                yield Violation(
                    f"{the_route(problem, schedule.route)} takes {span(problem, schedule.duration)}"
                    f", above its max_duration of {span(problem, limit)}"
                )

    def lower(self, problem: Problem, model: Model) -> Model:
        return model.amend("clock", longest=problem.vehicles.max_duration)


def _too_far(problem: Problem, reach: Reach) -> Iterator[str]:
    least = reach.times() + problem.nodes.service + reach.times(home=True)
    limits = reach.facts.loosest_for_each(problem.vehicles.max_duration)
    return for_each(
        beyond(reach, least, limits, problem.tolerances.time),
        lambda node: (
            f"a route to {place(problem, node)} takes at least "
            f"{span(problem, least[node])}, but the max_duration is {span(problem, limits[node])}"
        ),
    )

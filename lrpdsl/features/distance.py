"""A limit on the distance of a route."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from lrpdsl.features.feature import Feature
from lrpdsl.features.reachability import beyond, out_of_reach
from lrpdsl.features.wording import for_each, place, the_route
from lrpdsl.ir import Facts, Model, Reach, Resource, Track
from lrpdsl.problem import UNLIMITED, Field, Problem, ScheduledPlan, Violation, show


class MaxDistance(Feature):
    """A route is no longer than its vehicle's limit."""

    position = 5
    judges_routes = True
    fields = [
        Field(
            "vehicle",
            "max_distance",
            float,
            UNLIMITED,
            meaning="the longest distance of a route",
            unit="distance",
        )
    ]

    def find_obstacles(self, problem: Problem, facts: Facts) -> list[str]:
        return out_of_reach(facts, partial(_too_far, problem))

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Violation]:
        for schedule in scheduled.schedules:
            limit = problem.vehicles.max_distance[schedule.route.vehicle]
            if schedule.distance > limit + problem.tolerances.distance:
                yield Violation(
                    f"{the_route(problem, schedule.route)} covers {show(schedule.distance)}, "
                    f"above its max_distance of {show(limit)}"
                )

    def lower(self, problem: Problem, model: Model) -> Model:
        limits = model.by_kind(problem.vehicles.max_distance)
        driven = Track.adding(len(limits), model.node_count, per_distance=1)
        resource = Resource("max_distance", (driven,), limits, None, problem.tolerances.distance)
        return evolve(model, resources=(*model.resources, resource))


def _too_far(problem: Problem, reach: Reach) -> Iterator[str]:
    least = reach.distances() + reach.distances(home=True)
    limits = reach.facts.loosest_for_each(problem.vehicles.max_distance)
    return for_each(
        beyond(reach, least, limits, problem.tolerances.distance),
        lambda node: (
            f"a route to {place(problem, node)} covers at least {show(least[node])}, "
            f"but the max_distance is {show(limits[node])}"
        ),
    )

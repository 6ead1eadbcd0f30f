"""Places where a route may call on its way, such as chargers. Rules say what a call is good for."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import Feature, times_matter
from lrpdsl.features.wording import UNTIMED, no_effect, place, the_route, warning
from lrpdsl.ir import Model
from lrpdsl.problem import Charge, Diagnostic, Field, Problem, ScheduledPlan, Violation


class Stations(Feature):
    """A route calls at no more than one station between two of its other places."""

    position = 8
    fields = [
        Field(
            "stations",
            "opening_cost",
            float,
            0.0,
            meaning="paid once if any route calls",
            unit="money",
        ),
        Field("stations", "visit_cost", float, 0.0, meaning="paid for each call", unit="money"),
        Field(
            "stations",
            "service",
            float,
            0.0,
            meaning="the time that a call takes",
            quantity="duration",
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(len(problem.stations))

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        by_matrix = problem.travel.kind == "matrix" and not problem.travel.roads
        if len(problem.stations) and not problem.rules and not by_matrix:
            message = "no rule gives a route a reason to call at a station"
            yield warning(message, problem.origins.get("stations"), "add one that reads is_station")
        if problem.stations.service.any() and not times_matter(problem):
            yield no_effect(problem.stations, "service", UNTIMED)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        routes, stations, table = scheduled.plan.routes, problem.station_nodes, problem.stations
        calls = Counter(stop for route in routes for stop in route.stops if stop in stations)
        for station, times in calls.items():
            row = station - stations.start
            yield Charge("stations", table.opening_cost[row], once=row, places=(station,))
            yield Charge("stations", table.visit_cost[row] * times, places=(station,))
        for route in routes:
            for first, second in pairwise(route.stops):
                if first in stations and second in stations:
                    yield Violation(
                        f"{the_route(problem, route)} calls at {place(problem, first)} and "
                        f"{place(problem, second)} in a row"
                    )
            if not problem.vehicles.returns[route.vehicle] and {*route.stops[-1:]} & calls.keys():
                yield Violation(
                    f"{the_route(problem, route)} does not return, so it cannot call at "
                    f"{place(problem, route.stops[-1])} after its last customer"
                )

    def lower(self, problem: Problem, model: Model) -> Model:
        is_station, nodes = model.among(problem.station_nodes), problem.nodes
        model = model.amend(
            "places",
            visit_cost=np.where(is_station, nodes.visit_cost, model.places.visit_cost),
            opening_cost=np.where(is_station, nodes.opening_cost, model.places.opening_cost),
        )
        return evolve(model, stations=problem.station_nodes)

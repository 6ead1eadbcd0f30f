"""The loads and times that follow from a plan's routes."""

import math
from bisect import bisect
from collections.abc import Sequence

import numpy as np

from lrpdsl.problem import TOLERANCE, NodePlan, NodeRoute, Problem, Schedule, ScheduledPlan
from lrpdsl.variants.wording import place, the_route


def schedule_plan(problem: Problem, plan: NodePlan) -> tuple[ScheduledPlan, list[str]]:
    """The plan with its schedules, and a sentence for each forbidden arc that it takes."""
    scheduler = Scheduler(problem)
    schedules, forbidden = scheduler.schedule(plan.routes)
    loaded: list[list[float]] = [[] for _ in problem.depot_nodes]
    for schedule in schedules:
        route = schedule.route
        for node, load in zip((route.depot, *route.stops), schedule.loads, strict=True):
            if node < len(loaded):
                loaded[node].append(load)
    return ScheduledPlan(plan, schedules, tuple(map(math.fsum, loaded))), forbidden


class Scheduler:
    """The spec's fields as lists by node, which plain Python reads fastest."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        nodes = np.asarray(problem.nodes)
        self.customers = problem.customer_nodes
        self.demand: list[float] = nodes["demand"].tolist()
        self.dwell: list[float] = (nodes["service"] + nodes["reload_time"]).tolist()
        self.earliest: list[float] = [0.0] * len(nodes)
        self.last_start: list[float] = [math.inf] * len(nodes)
        if problem.windows != "none":
            self.earliest = nodes["earliest"].tolist()
            last = nodes["latest" if problem.windows == "hard" else "deadline"]
            self.last_start = np.where(nodes["is_customer"], last, math.inf).tolist()

    def schedule(self, routes: Sequence[NodeRoute]) -> tuple[tuple[Schedule, ...], list[str]]:
        """Each route's schedule. A forbidden arc gets a sentence, and no length or time."""
        problem = self.problem
        origins = np.array([node for r in routes for node in (r.depot, *r.stops)], np.int64)
        ends = np.array([node for r in routes for node in (*r.stops, r.depot)], np.int64)
        distances, times = (
            problem.travel.distances(origins, ends),
            problem.travel.times(origins, ends),
        )
        moves = origins != ends
        barred = moves & ~np.isfinite(distances + times)
        legs, drives = (
            np.where(moves & ~barred, each, 0.0).tolist() for each in (distances, times)
        )
        firsts = np.cumsum([0, *(len(route.stops) + 1 for route in routes)]).tolist()
        forbidden = [
            f"{the_route(problem, routes[bisect(firsts, leg) - 1])} takes the "
            f"forbidden arc from {place(problem, int(origins[leg]))} "
            f"to {place(problem, int(ends[leg]))}"
            for leg in np.flatnonzero(barred).tolist()
        ]
        schedules = tuple(
            self._schedule(route, legs[first:stop], drives[first:stop])
            for route, first, stop in zip(routes, firsts, firsts[1:], strict=False)
        )
        return schedules, forbidden

    def _schedule(self, route: NodeRoute, legs: list[float], drives: list[float]) -> Schedule:
        loads = [0.0]
        for stop in reversed(route.stops):
            loads.append(loads[-1] + self.demand[stop] if stop in self.customers else 0.0)
        loads.reverse()
        departure = self.earliest[route.depot]
        arrivals, starts = self._drive(route, drives, departure)
        limit = float(self.problem.vehicles.max_duration[route.vehicle])
        if arrivals[-1] - departure > limit + TOLERANCE:
            departure = max(departure, self._later(route, drives, arrivals[-1], limit))
            arrivals, starts = self._drive(route, drives, departure)
        trips = zip((route.depot, *route.stops), loads, strict=True)
        loadings = [(node, load) for node, load in trips if node not in self.customers]
        return Schedule(
            route,
            tuple(legs),
            tuple(loads),
            arrivals,
            starts,
            departure,
            load=sum(load for _, load in loadings),
            depot_load=sum(load for node, load in loadings if node == route.depot),
        )

    def _drive(
        self, route: NodeRoute, drives: list[float], clock: float
    ) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Arrivals and starts, each as early as can be from a departure at `clock`."""
        arrivals, starts = [], []
        for stop, drive in zip(route.stops, drives, strict=False):
            arrivals.append(clock + drive)
            opens = self.earliest[stop] if stop in self.customers else 0.0
            starts.append(max(arrivals[-1], opens))
            clock = starts[-1] + self.dwell[stop]
        return (*arrivals, clock + drives[-1]), tuple(starts)

    def _later(self, route: NodeRoute, drives: list[float], end: float, limit: float) -> float:
        """The departure of a route that takes too long if it leaves first thing.

        Leaving later only trades waiting for lateness, so the least delay that meets the limit
        is the cheapest. If none does, this is the one that comes nearest within the windows.
        """
        busy, last_departure = 0.0, math.inf
        for stop, drive in zip(route.stops, drives, strict=False):
            last_departure = min(last_departure, self.last_start[stop] - busy - drive)
            busy += drive + self.dwell[stop]
        wanted = end - max(limit, busy + drives[-1])
        return wanted if wanted <= last_departure + TOLERANCE else last_departure

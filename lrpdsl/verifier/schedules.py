"""The loads and times that follow from a plan's routes."""

import math
import operator
from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from lrpdsl.features.rules.meaning.departures import TimedRoute
from lrpdsl.features.trips import trips
from lrpdsl.features.wages import time_is_paid, wage
from lrpdsl.features.wording import place, the_route
from lrpdsl.problem import NodePlan, NodeRoute, Problem, Schedule, ScheduledPlan

EQUAL_COSTS = 1e-9


def schedule_plan(problem: Problem, plan: NodePlan) -> tuple[ScheduledPlan, list[str]]:
    """The plan with its schedules, and a sentence for each forbidden arc that it takes."""
    scheduler = Scheduler(problem)
    schedules, forbidden = scheduler.schedule(plan.routes)
    loaded: list[list[float]] = [[] for _ in problem.depot_nodes]
    for schedule in schedules:
        loaded[schedule.route.depot].append(schedule.depot_load)
        for trip in trips(problem, schedule.route):
            if trip.place < len(loaded) and trip.place != schedule.route.depot:
                loaded[trip.place] += [scheduler.demand[customer] for customer in trip.customers]
    return ScheduledPlan(plan, schedules, tuple(map(math.fsum, loaded))), forbidden


class Scheduler:
    """The spec's fields as lists by node, which plain Python reads fastest."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.tolerance = problem, problem.tolerances.time
        nodes = np.asarray(problem.nodes)
        self.customers, self.stations = problem.customer_nodes, problem.station_nodes
        self.shifts = problem.vehicles.earliest
        self.demand: list[float] = nodes["demand"].tolist()
        self.dwell: list[float] = (nodes["service"] + nodes["reload_time"]).tolist()
        self.earliest: list[float] = [0.0] * len(nodes)
        self.last_start: list[float] = [math.inf] * len(nodes)
        priced = nodes["is_customer"] & (problem.windows == "soft")
        self.due: list[float] = np.where(priced, nodes["latest"], math.inf).tolist()
        self.is_paid: list[bool] = time_is_paid(problem).tolist()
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
        sizes, types = (
            [len(route.stops) + 1 for route in routes],
            [route.vehicle for route in routes],
        )
        firsts = np.cumsum([0, *sizes]).tolist()
        moves = origins != ends
        moves[np.array(firsts[1:], np.int64) - 1] &= problem.vehicles.returns[types]
        barred = moves & ~np.isfinite(distances + times)
        distances, times = (np.where(moves & ~barred, each, 0.0) for each in (distances, times))
        speeds = np.repeat(problem.vehicles.speed[types], sizes)
        legs, drives = (
            distances.tolist(),
            np.where(speeds < math.inf, distances / speeds, times).tolist(),
        )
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
        loads: list[float] = []
        load = depot_load = 0.0
        order = 1 if self.problem.reload.unloading else -1
        for trip in trips(self.problem, route):
            sums = [0.0, *accumulate(self.demand[stop] for stop in trip.customers[::order])]
            loads += sums[::order]
            load += sums[-1]
            depot_load += sums[-1] * (trip.place == route.depot)
        for position, stop in enumerate(route.stops):
            if stop in self.stations:  # a call changes no load
                loads.insert(position, loads[position])
        first = 0.0
        if self.problem.windows != "none":
            first = max(self.earliest[route.depot], float(self.shifts[route.vehicle]))
        way, times = (tuple(legs), tuple(drives), tuple(loads)), self._drive(route, drives, first)
        schedule = Schedule(route, *way, *times, first, load, depot_load)
        if self.problem.windows == "none" or (departure := self._departure(schedule)) == first:
            return schedule
        return Schedule(
            route, *way, *self._drive(route, drives, departure), departure, load, depot_load
        )

    def _drive(
        self, route: NodeRoute, drives: Sequence[float], clock: float
    ) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Arrivals and starts, each as early as can be from a departure at `clock`."""
        arrivals, starts = [], []
        for stop, drive in zip(route.stops, drives, strict=False):
            arrivals.append(clock + drive)
            opens = self.earliest[stop] if stop in self.customers else 0.0
            starts.append(max(arrivals[-1], opens))
            clock = starts[-1] + self.dwell[stop]
        return (*arrivals, clock + drives[-1]), tuple(starts)

    def _departure(self, early: Schedule) -> float:
        """The cheapest feasible departure, and the earliest of equals.

        Leaving later than `early` does only trades waiting for lateness. If no departure meets
        the limits on time, this is the one that comes nearest within the windows.
        """
        route, drives, first, starts = early.route, early.drives, early.departure, early.starts
        vehicles, vehicle, end = self.problem.vehicles, route.vehicle, early.arrivals[-1]
        limit, has_rules = float(vehicles.max_duration[vehicle]), bool(self.problem.rules.timed)
        if starts == early.arrivals[:-1] or not (
            limit < math.inf or self.is_paid[vehicle] or has_rules
        ):
            return first
        # How long it takes to reach each stop, and the end, with no waiting.
        dwells = [0.0, *(self.dwell[stop] for stop in route.stops)]
        *busy, in_all = accumulate(map(operator.add, dwells, drives))
        windows = (
            self.last_start[stop] - time for stop, time in zip(route.stops, busy, strict=True)
        )
        last = min([end - in_all, *windows])
        ruled = TimedRoute(self.problem, early) if has_rules else None
        needed = max(end - limit, ruled.least_departure() if ruled else first)
        if needed > first + self.tolerance:
            first = max(first, needed if needed <= last + self.tolerance else last)
        if last <= first or not (self.is_paid[vehicle] or (ruled and ruled.costs)):
            return first
        # The cost is linear between the departures at which overtime ends or lateness grows.
        turns = [
            max(self.due[stop], start) - time
            for stop, start, time in zip(route.stops, starts, busy, strict=True)
        ]
        turns.append(end - float(vehicles.overtime_after[vehicle]))
        turns += [end - duration for duration in ruled.cost_turns()] if ruled else []
        choices = sorted({first, last, *(turn for turn in turns if first < turn < last)})
        costs = [self._cost_of_time(route, drives, choice) for choice in choices]
        if ruled:
            costs = [cost + ruled.cost(end - at) for cost, at in zip(costs, choices, strict=True)]
        return next(
            choice
            for choice, cost in zip(choices, costs, strict=True)
            if cost <= min(costs) + EQUAL_COSTS * self.problem.tolerances.cost_unit
        )

    def _cost_of_time(self, route: NodeRoute, drives: Sequence[float], departure: float) -> float:
        arrivals, starts = self._drive(route, drives, departure)
        customers, cost = (
            self.problem.customers,
            wage(self.problem, route.vehicle, arrivals[-1] - departure),
        )
        for stop, start in zip(route.stops, starts, strict=True):
            if (late := start - self.due[stop]) > self.tolerance:
                row = stop - self.customers.start
                cost += customers.late_fee[row] + customers.late_cost[row] * late
        return cost

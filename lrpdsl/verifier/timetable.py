"""When a route leaves, and when it is at each stop."""

import math
import operator
from collections.abc import Iterator
from itertools import accumulate

import numpy as np
from attrs import evolve

from lrpdsl.features.rules.meaning.departures import TimedRoute
from lrpdsl.features.wages import time_is_paid, wage
from lrpdsl.problem import NodeRoute, Problem, Schedule

EQUAL_COSTS = 1e-9

Times = tuple[float, ...]


class Timetable:
    """The spec's times as lists by node, which plain Python reads fastest."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.tolerance = problem, problem.tolerances.time
        nodes, is_timed = np.asarray(problem.nodes), problem.windows != "none"
        is_customer = nodes["is_customer"] & is_timed
        last = nodes["latest" if problem.windows == "hard" else "deadline"]
        priced = is_customer & (problem.windows == "soft")
        self.dwell: list[float] = (nodes["service"] + nodes["reload_time"]).tolist()
        self.earliest: list[float] = np.where(is_customer, nodes["earliest"], 0.0).tolist()
        self.last_start: list[float] = np.where(is_customer, last, math.inf).tolist()
        self.due: list[float] = np.where(priced, nodes["latest"], math.inf).tolist()
        self.hours = problem.opening_hours if is_timed else {}
        self.is_paid: list[bool] = time_is_paid(problem).tolist()

    def first_departure(self, depot: int, vehicle: int) -> float:
        problem = self.problem
        if problem.windows == "none":
            return 0.0
        return float(max(problem.depots.earliest[depot], problem.vehicles.earliest[vehicle]))

    def start(self, stop: int, arrival: float) -> float:
        """The first moment from `arrival` on at which the place is open, if there is one."""
        ready = max(arrival, self.earliest[stop])
        for opens, closes in self.hours.get(stop, ()):
            if ready <= closes + self.tolerance:
                return max(ready, opens)
        return ready

    def drive(self, route: NodeRoute, takes: Times, clock: float) -> tuple[Times, Times]:
        """Arrivals and starts, each as early as can be from a departure at `clock`."""
        arrivals, starts = [], []
        for stop, time in zip(route.stops, takes, strict=False):
            arrivals.append(clock + time)
            starts.append(self.start(stop, arrivals[-1]))
            clock = starts[-1] + self.dwell[stop]
        return (*arrivals, clock + takes[-1]), tuple(starts)

    def best(self, early: Schedule, takes: Times) -> Schedule:
        """The cheapest feasible schedule, and the earliest of equals. `early` leaves first thing.

        `takes` is each leg's time with its breaks. If no departure meets the limits on time, this
        is the one that comes nearest within the windows.
        """
        problem, vehicle = self.problem, early.route.vehicle
        is_limited = problem.vehicles.max_duration[vehicle] < math.inf
        matters = is_limited or self.is_paid[vehicle] or problem.rules.timed
        if early.starts == early.arrivals[:-1] or not matters:
            return early
        return _Departures(self, early, takes).best()


class _Departures:
    """Leaving later only trades waiting for lateness, until it makes some stop miss its span."""

    def __init__(self, table: Timetable, early: Schedule, takes: Times) -> None:
        self.table, self.problem, self.tolerance = table, table.problem, table.tolerance
        self.early, self.takes, self.route = early, takes, early.route
        # How long it takes to reach each stop, and the end, with no waiting.
        dwells = [0.0, *(table.dwell[stop] for stop in self.route.stops)]
        *self.busy, self.in_all = accumulate(map(operator.add, dwells, takes))
        self.equal = EQUAL_COSTS * self.problem.tolerances.cost_unit

    def best(self) -> Schedule:
        choices = [self._best_until(*stretch) for stretch in self._stretches()]
        if len(choices) == 1:
            return choices[0]
        lacks = [self._needed(each, self._ruled(each)) - each.departure for each in choices]
        allowed = max(min(lacks), 0.0) + self.tolerance
        choices = [each for each, lack in zip(choices, lacks, strict=True) if lack <= allowed]
        return self._cheapest(choices, self._ruled(self.early))

    def _leaving(self, departure: float) -> Schedule:
        arrivals, starts = self.table.drive(self.route, self.takes, departure)
        return evolve(self.early, arrivals=arrivals, starts=starts, departure=departure)

    def _stretches(self) -> Iterator[tuple[Schedule, float]]:
        """Each run of departures that use the same spans: its first schedule, and its end."""
        table, schedule = self.table, self.early
        while True:
            shut = hard = math.inf
            for stop, start, time in zip(self.route.stops, schedule.starts, self.busy, strict=True):
                hard = min(hard, table.last_start[stop] - time)
                ends = [closes for _, closes in table.hours.get(stop, ())] or [math.inf]
                closes = next((end for end in ends if start <= end + self.tolerance), ends[-1])
                shut = min(shut, closes - time)
            yield schedule, min(shut, hard)
            if shut >= hard:
                return
            schedule = self._leaving(max(shut, schedule.departure) + 2 * self.tolerance)
            if not self._is_in_time(schedule):
                return

    def _is_in_time(self, schedule: Schedule) -> bool:
        table, route, vehicles = self.table, self.route, self.problem.vehicles
        closes = (
            self.problem.depots.latest[route.depot] if vehicles.returns[route.vehicle] else math.inf
        )
        limits = [
            min(
                table.last_start[stop],
                table.hours[stop][-1][1] if stop in table.hours else math.inf,
            )
            for stop in route.stops
        ]
        limits.append(min(closes, vehicles.latest[route.vehicle]))
        times = zip((*schedule.starts, schedule.arrivals[-1]), limits, strict=True)
        return all(time <= limit + self.tolerance for time, limit in times)

    def _ruled(self, schedule: Schedule) -> TimedRoute | None:
        return TimedRoute(self.problem, schedule) if self.problem.rules.timed else None

    def _needed(self, schedule: Schedule, ruled: TimedRoute | None) -> float:
        """The first departure that could meet the limits, if no stop were put off by it."""
        limit = float(self.problem.vehicles.max_duration[self.route.vehicle])
        least = ruled.least_departure() if ruled else schedule.departure
        return max(schedule.arrivals[-1] - limit, least)

    def _best_until(self, early: Schedule, last: float) -> Schedule:
        table, route, first, end = self.table, self.route, early.departure, early.arrivals[-1]
        last, ruled = min(last, end - self.in_all), self._ruled(early)
        if (needed := self._needed(early, ruled)) > first + self.tolerance:
            first = max(first, needed if needed <= last + self.tolerance else last)
        if last <= first or not (table.is_paid[route.vehicle] or (ruled and ruled.costs)):
            return early if first == early.departure else self._leaving(first)
        # The cost is linear between the departures at which overtime ends or lateness grows.
        turns = [
            max(table.due[stop], start) - time
            for stop, start, time in zip(route.stops, early.starts, self.busy, strict=True)
        ]
        turns.append(end - float(self.problem.vehicles.overtime_after[route.vehicle]))
        turns += [end - duration for duration in ruled.cost_turns()] if ruled else []
        choices = sorted({first, last, *(turn for turn in turns if first < turn < last)})
        return self._cheapest(list(map(self._leaving, choices)), ruled)

    def _cheapest(self, choices: list[Schedule], ruled: TimedRoute | None) -> Schedule:
        costs = [self._cost(each) + (ruled.cost(each.duration) if ruled else 0) for each in choices]
        enough = min(costs) + self.equal
        return next(each for each, cost in zip(choices, costs, strict=True) if cost <= enough)

    def _cost(self, schedule: Schedule) -> float:
        problem = self.problem
        cost, customers = wage(problem, self.route.vehicle, schedule.duration), problem.customers
        for stop, start in zip(self.route.stops, schedule.starts, strict=True):
            if (late := start - self.table.due[stop]) > self.tolerance:
                row = stop - problem.customer_nodes.start
                cost += customers.late_fee[row] + customers.late_cost[row] * late
        return cost

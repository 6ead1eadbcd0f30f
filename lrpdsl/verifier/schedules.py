"""The loads and times that follow from a plan's routes."""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from lrpdsl.features.breaks import count_breaks, takes_breaks
from lrpdsl.features.trips import trips
from lrpdsl.features.wording import place, the_route
from lrpdsl.problem import NodePlan, NodeRoute, Problem, Schedule, ScheduledPlan
from lrpdsl.verifier.timetable import Times, Timetable

Shares = tuple[float, ...]


def schedule_plan(problem: Problem, plan: NodePlan) -> tuple[ScheduledPlan, list[str]]:
    """The plan with its schedules, and a sentence for each forbidden arc that it takes."""
    scheduler = Scheduler(problem)
    schedules, forbidden = scheduler.schedule(plan.routes, plan.shares)
    loaded: list[list[float]] = [[] for _ in problem.depot_nodes]
    for schedule in schedules:
        for trip in trips(problem, schedule.route, schedule.shares):
            if trip.place < len(loaded):
                loaded[trip.place] += trip.parts(scheduler.demand)
    return ScheduledPlan(plan, schedules, tuple(map(math.fsum, loaded))), forbidden


class Scheduler:
    """The spec's fields as lists by node, which plain Python reads fastest."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.timetable = problem, Timetable(problem)
        self.demand: list[float] = problem.nodes.demand.tolist()
        self.pickup: list[float] = problem.nodes.pickup.tolist()
        self.has_pickups, self.rests = any(self.pickup), takes_breaks(problem).tolist()

    def schedule(
        self, routes: Sequence[NodeRoute], shares: Sequence[Shares] = ()
    ) -> tuple[tuple[Schedule, ...], list[str]]:
        """Each route's schedule. A forbidden arc gets a sentence, and no length or time."""
        problem = self.problem
        origins = np.array([node for r in routes for node in (r.depot, *r.stops)], np.int64)
        ends = np.array([node for r in routes for node in (*r.stops, r.depot)], np.int64)
        sizes, types = (
            [len(route.stops) + 1 for route in routes],
            [route.vehicle for route in routes],
        )
        distances, times = problem.travel.arcs(
            np.repeat(np.array(types, int), sizes), origins, ends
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
            self._schedule(route, own, tuple(legs[first:stop]), tuple(drives[first:stop]))
            for route, own, first, stop in zip(
                routes, shares or [()] * len(routes), firsts, firsts[1:], strict=False
            )
        )
        return schedules, forbidden

    def _schedule(self, route: NodeRoute, shares: Shares, legs: Times, drives: Times) -> Schedule:
        problem, timetable = self.problem, self.timetable
        loads, load, depot_load = self._loads(route, shares)
        takes, breaks = drives, tuple[int, ...]()
        if self.rests[route.vehicle]:
            breaks = count_breaks(problem, route.vehicle, drives)
            rest = float(problem.vehicles.break_time[route.vehicle])
            takes = tuple(drive + count * rest for drive, count in zip(drives, breaks, strict=True))
        first = timetable.first_departure(route.depot, route.vehicle)
        times = *timetable.drive(route, takes, first), first
        early = Schedule(route, legs, drives, loads, *times, load, depot_load, shares, breaks)
        return timetable.best(early, takes)

    def _loads(self, route: NodeRoute, shares: Shares) -> tuple[tuple[float, ...], float, float]:
        """What is on board on each leg, all that is delivered, and the depot's part of that."""
        loads: list[float] = []
        load = depot_load = 0.0
        order = 1 if self.problem.reload.unloading else -1
        for trip in trips(self.problem, route, shares):
            sums = [0.0, *accumulate(trip.parts(self.demand)[::order])]
            on_board = sums[::order]
            if self.has_pickups:
                collected = accumulate(trip.parts(self.pickup), initial=0.0)
                on_board = [left + back for left, back in zip(on_board, collected, strict=True)]
            loads += on_board
            load += sums[-1]
            depot_load += sums[-1] * (trip.place == route.depot)
        stations = self.problem.station_nodes
        for position, stop in enumerate(route.stops):
            if stop in stations:  # a call changes no load
                loads.insert(position, loads[position])
        return tuple(loads), load, depot_load

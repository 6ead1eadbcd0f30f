"""A plan's visits to customers as arrays, and which of them each route and each place serves."""

from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from lrpdsl.problem import Floats, Integers, Problem, Schedule
from lrpdsl.report.days import Day

AT_THE_DOCK = ("handling", "supply")  # the parts that a depot pays only for what it loads itself


class Bearers(NamedTuple):
    """Visits, and the proportions in which they share a cost."""

    visits: Integers
    weights: Floats


NOBODY = Bearers(np.zeros(0, np.int64), np.zeros(0))


class DayVisits:
    """Visits are numbered from `first`, route by route. Places are the day's own nodes."""

    def __init__(self, day: Day, first: int) -> None:
        self.day, problem = day, day.problem
        made = [
            (route, schedule.route.depot, schedule.route.vehicle, trip.place, node, share)
            for route, (schedule, own) in enumerate(zip(day.schedules, day.trips, strict=True))
            for trip in own
            for node, share in zip(trip.customers, trip.shares, strict=True)
        ]
        *whole, shares = np.array(made, float).reshape(-1, 6).T
        self.route, self.home, vehicle, self.source, self.node = np.array(whole, np.int64)
        self.numbers = np.arange(first, first + len(made))
        self.delivered = shares * problem.nodes.demand[self.node]
        self.load = self.delivered + shares * problem.nodes.pickup[self.node]
        self._room = shares * _room(problem, self.node, vehicle)
        self._distance, self._time = _alone(day, self.home, self.node, vehicle)
        ends = np.searchsorted(self.route, np.arange(len(day.schedules) + 1))
        self._of_route = {
            id(schedule): slice(*ends[route : route + 2])
            for route, schedule in enumerate(day.schedules)
        }
        self._of_customer, self._of_source, self._of_home = map(
            _groups, (self.node, self.source, self.home)
        )

    def of_route(self, schedule: Schedule, part: str, places: tuple[int, ...]) -> Bearers:
        own = self._of_route[id(schedule)]
        if places and places[0] in self.day.problem.customer_nodes:
            weights = (self.node[own] == places[0]).astype(float)
        elif part == "vehicles":
            weights = self._room[own] if self._room[own].any() else self.load[own]
        else:
            weights = (self._time if part == "time" else self._distance)[own]
        return Bearers(self.numbers[own], weights)

    def of_place(self, place: int, part: str) -> Bearers:
        problem = self.day.problem
        if place in problem.customer_nodes:
            own = self._of_customer(place)
            return Bearers(self.numbers[own], self.load[own])
        if place in problem.station_nodes:
            calls = np.array([each.route.stops.count(place) for each in self.day.schedules], float)
            loads = np.bincount(self.route, self.load, len(calls))
            used = calls[self.route] > 0
            weights = self.load * (calls / np.where(loads > 0, loads, 1))[self.route]
        elif place in problem.plant_nodes:
            handled, fractions = self.day.loads, np.zeros(len(problem.node_ids))
            for plant, depot, amount in self.day.supplied:
                if plant == place and handled[depot]:
                    fractions[depot] += amount / handled[depot]
            used, weights = fractions[self.source] > 0, self.delivered * fractions[self.source]
        elif part in AT_THE_DOCK:
            used, weights = self._of_source(place), self.delivered
        else:
            used, weights = np.union1d(self._of_source(place), self._of_home(place)), self.load
        return Bearers(self.numbers[used], weights[used])


def _groups(places: Integers) -> Callable[[int], np.ndarray]:
    """Gives the positions at which a place stands, in order."""
    order = np.argsort(places, kind="stable")
    ranked = places[order]
    return lambda place: order[slice(*ranked.searchsorted([place, place + 1]))]


def _room(problem: Problem, nodes: Integers, vehicle: Integers) -> Floats:
    """The part of its vehicle that each order fills, by the measure in which that is largest."""
    orders, fleet = problem.nodes, problem.vehicles
    kinds = [(np.maximum(orders.demand, orders.pickup), fleet.capacity)]
    kinds += [(orders[name], fleet.columns[f"max_{name}"]) for name in problem.measures]
    parts = [sizes[nodes] / np.where(most > 0, most, np.inf)[vehicle] for sizes, most in kinds]
    return np.asarray(np.max(parts, axis=0))


def _alone(day: Day, homes: Integers, nodes: Integers, vehicle: Integers) -> tuple[Floats, Floats]:
    """The distance and the time that each visit would take on a trip of its own."""
    problem = day.problem
    along = np.array([*_along_routes(day)]).reshape(-1, 2, 2)
    returns, speeds = problem.vehicles.returns[vehicle], problem.vehicles.speed[vehicle]
    found = []
    ways = problem.travel.arcs(vehicle, homes, nodes), problem.travel.arcs(vehicle, nodes, homes)
    for kind, direct in enumerate(map(np.column_stack, zip(*ways, strict=True))):
        out, back = np.where(np.isfinite(direct), direct, along[:, kind]).T
        found.append(out + back * returns)
    distance, time = found
    time = np.where(speeds < np.inf, distance / speeds, time)
    return distance, time + problem.timing.service[nodes]


def _along_routes(day: Day) -> Iterator[tuple[float, float, float, float]]:
    """The route's own distance and time to each visit and back, for where no arc is direct."""
    customers = day.problem.customer_nodes
    for schedule in day.schedules:
        distances, times = [*accumulate(schedule.legs)], [*accumulate(schedule.drives)]
        for stop, distance, time in zip(schedule.route.stops, distances, times, strict=False):
            if stop in customers:
                yield distance, distances[-1] - distance, time, times[-1] - time

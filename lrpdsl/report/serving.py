"""Cost to serve: each of the verifier's charges goes to the visits that cause it.

A customer's cost and a route's are the sums over their visits. docs/answers.md has the method.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lrpdsl.problem import Charge, Floats, Integers, Problem, Verdict
from lrpdsl.report.days import Day
from lrpdsl.report.itinerary import Costs, CustomerCost
from lrpdsl.report.visits import NOBODY, Bearers, DayVisits


class CostToServe:
    """Each table of amounts has a row for each part of the cost."""

    def __init__(self, problem: Problem, days: Sequence[Day], verdict: Verdict) -> None:
        self.problem, self.days = problem, list[DayVisits]()
        customers, routes, count, self._route_count = [], [], 0, 0
        for day in days:
            self.days.append(visits := DayVisits(day, count))
            rows = [problem.customers.row_of[name] for name in day.problem.customers.ids]
            customers.append(np.array(rows, np.int64)[visits.node - len(problem.depots)])
            routes.append(visits.route + self._route_count)
            count, self._route_count = count + len(visits.node), self._route_count + len(day.trips)
        self._customer, self._route = np.concatenate(customers), np.concatenate(routes)
        self._home = np.concatenate([each.home for each in self.days])
        self._times = np.concatenate([np.full(len(x.node), x.day.weight) for x in self.days])
        self._load = self._times * np.concatenate([each.load for each in self.days])
        # A part can add up to nothing, and yet not be nothing for everybody.
        charged = (each.part for own in (verdict, *verdict.periods) for each in own.charges)
        self._parts = {
            part: row for row, part in enumerate(dict.fromkeys([*verdict.costs, *charged]))
        }
        parts, depots = len(self._parts), len(problem.depots)
        self._of_visits = np.zeros((parts, count))
        self._unvisited = np.zeros((parts, len(problem.customers)))
        self._of_depots, self._own_of_depots = np.zeros((parts, depots)), np.zeros(depots)
        self._own_of_routes = np.zeros(self._route_count)
        first_route = 0
        for visits in self.days:
            numbers = {id(each): n for n, each in enumerate(visits.day.schedules, first_route)}
            for charge in visits.day.verdict.charges:
                self._share(charge, visits, numbers)
            first_route += len(numbers)
        for charge in verdict.charges if problem.periods else ():
            self._share_by_place(charge.part, charge.amount, charge.places, problem, self.days)

    def routes(self) -> Iterator[dict[str, Any]]:
        """The fields of each route's `Journey`."""
        sums = _sums(self._route, self._of_visits, self._route_count)
        return map(self._figures, sums.T.tolist(), self._own_of_routes.tolist())

    def depots(self) -> Iterator[dict[str, Any]]:
        return map(self._figures, self._of_depots.T.tolist(), self._own_of_depots.tolist())

    def customers(self) -> Iterator[CustomerCost]:
        ids, count = self.problem.customers.ids, len(self.problem.customers)
        costs = _sums(self._customer, self._of_visits, count) + self._unvisited
        delivered = self._times * np.concatenate([each.delivered for each in self.days])
        amounts = _sums(self._customer, np.array([self._times, delivered]), count)
        depots = self._main_depots()
        for row, parts in enumerate(costs.T.tolist()):
            visits, amount = amounts[:, row].tolist()
            cost = math.fsum(parts)
            yield CustomerCost(ids[row], depots.get(row), visits, amount, cost, self._named(parts))

    def _main_depots(self) -> dict[int, str]:
        ids = self.problem.depots.ids
        pairs, pair_of = np.unique(self._customer * len(ids) + self._home, return_inverse=True)
        loads, times = np.bincount(pair_of, self._load), np.bincount(pair_of, self._times)
        rising = pairs[np.lexsort((-pairs, times, loads))].tolist()
        return {pair // len(ids): ids[pair % len(ids)] for pair in rising}

    def _figures(self, parts: list[float], own: float) -> dict[str, Any]:
        return {"cost": math.fsum(parts), "own_cost": own, "costs": self._named(parts)}

    def _named(self, amounts: list[float]) -> Costs:
        return {part: amount for part, amount in zip(self._parts, amounts, strict=True) if amount}

    def _share(self, charge: Charge, visits: DayVisits, numbers: Mapping[int, int]) -> None:
        part, amount = charge.part, charge.amount * visits.day.weight
        if (schedule := charge.schedule) is None:
            self._share_by_place(part, amount, charge.places, visits.day.problem, [visits])
            return
        self._own_of_routes[numbers[id(schedule)]] += amount
        bearers = visits.of_route(schedule, part, charge.places)
        self._spread(part, amount, bearers, schedule.route.depot)

    def _share_by_place(
        self,
        part: str,
        amount: float,
        places: tuple[int, ...],
        problem: Problem,
        days: Sequence[DayVisits],
    ) -> None:
        """`places` are nodes of `problem`, which is one of the days or the whole of them."""
        if not places:
            within = np.concatenate([each.numbers for each in days])
            self._spread(part, amount, Bearers(within, self._load[within]))
            return
        users = [_users(place, part, problem, days) for place in places]
        sizes = np.array([each.weights.sum() for each in users])
        for place, bearers, own in zip(places, users, _split(amount, sizes), strict=True):
            if place in problem.depot_nodes:
                self._own_of_depots[place] += own
                self._spread(part, own, bearers, place)
            elif place in problem.customer_nodes and not len(bearers.visits):
                row = self.problem.customers.row_of[problem.node_ids[place]]
                self._unvisited[self._parts[part], row] += own
            else:
                self._spread(part, own, bearers)

    def _spread(self, part: str, amount: float, bearers: Bearers, depot: int | None = None) -> None:
        """What no visit causes is borne by all. Without a `depot`, it counts at the visits' own."""
        row = self._parts[part]
        if depot is not None:
            self._of_depots[row, depot] += amount
        if not len(self._load):
            self._unvisited[row] += amount / len(self.problem.customers)
            return
        visits, weights = bearers if len(bearers.visits) else (np.s_[:], self._load)
        shares = _split(amount, weights if weights.any() else self._times[visits])
        self._of_visits[row, visits] += shares
        if depot is None:
            np.add.at(self._of_depots[row], self._home[visits], shares)


def by_part(charges: Iterable[Charge], order: Iterable[str]) -> Costs:
    amounts: dict[str, list[float]] = defaultdict(list, {part: [] for part in order})
    for charge in charges:
        amounts[charge.part].append(charge.amount)
    return {part: total for part, each in amounts.items() if (total := math.fsum(each))}


def _users(place: int, part: str, problem: Problem, days: Sequence[DayVisits]) -> Bearers:
    found = [NOBODY]
    for visits in days:
        absent = len(problem.customers) - len(visits.day.problem.customers)
        own = visits.of_place(place - absent * (place >= len(problem.depots)), part)
        found.append(Bearers(own.visits, own.weights * visits.day.weight))
    return Bearers(*map(np.concatenate, zip(*found, strict=True)))


def _split(amount: float, weights: Floats) -> Floats:
    """In equal parts, if nothing has any weight."""
    total = float(weights.sum())
    return amount * (weights / total if total > 0 else np.full(len(weights), 1 / len(weights)))


def _sums(groups: Integers, amounts: Floats, count: int) -> Floats:
    sums = [np.bincount(groups, row, count) for row in amounts]
    return np.array(sums, float).reshape(len(amounts), count)

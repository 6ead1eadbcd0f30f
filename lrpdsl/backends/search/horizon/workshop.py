"""Routing some blocks together under given terms, and keeping the best plan that comes of it."""

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from attrs import evolve, frozen

from lrpdsl.backends.search.budget import WorkBudget
from lrpdsl.backends.search.horizon.day import Day
from lrpdsl.backends.search.horizon.routing import Routed
from lrpdsl.backends.search.horizon.terms import Sharing, Terms, Usage
from lrpdsl.backends.search.horizon.territories import Territories
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.problem import Integers, NodePlan

FREE_SHARE = 0.3  # of a run at new depots, the part before the territories are drawn
THREADED = 3000  # iterations from which a run is worth waking the threads for
LOCAL_EFFORT = 30  # iterations for each customer that a change of depots touches


@frozen(eq=False)
class Draft:
    """A plan for each day, at the same depots."""

    plans: tuple[Snapshot, ...]
    usages: tuple[Usage, ...]
    terms: Terms  # just what it uses
    given: Terms  # those under whose prices it was made
    homes: Integers
    cost: float
    penalty: float

    @property
    def standing(self) -> float:
        return self.cost + 3 * self.penalty


class Workshop:
    def __init__(
        self,
        sharing: Sharing,
        weights: Mapping[int, float],
        budget: WorkBudget,
        random: np.random.Generator,
        pool: ThreadPoolExecutor | None,
    ) -> None:
        """`weights` has the blocks that it works on, by number."""
        self.sharing, self.budget, self.random, self._pool = sharing, budget, random, pool
        blocks, self.numbers = sharing.horizon.blocks, list(weights)
        self.days = [Day(sharing, blocks[n], weights[n], budget.out_of_time) for n in weights]
        self.size = sum(len(day.layout.customers) for day in self.days)
        self.territories = Territories(sharing)
        self.best: Draft | None = None  # feasible
        self.on_record: Callable[[], None] = lambda: None
        self._joint = None
        if sharing.ties_customers:
            from lrpdsl.backends.search.horizon.joint import JointAnnealer

            self._joint = JointAnnealer(sharing, self.days, budget.out_of_time)

    def without_territories(self) -> "Workshop":
        sharing = Sharing(evolve(self.sharing.horizon, fixed_territories=False))
        weights = {n: day.weight for n, day in zip(self.numbers, self.days, strict=True)}
        return Workshop(sharing, weights, self.budget, self.random, self._pool)

    def build(self, depots: frozenset[int], start: Mapping[int, NodePlan] = {}) -> Draft:
        """A plan from nothing, or one that completes these plans of some blocks."""
        blank, served = NodePlan(tuple(depots), ()), self._patterns(start)
        terms, plans = self.sharing.loose_terms(depots), []
        for number, day in zip(self.numbers, self.days, strict=True):
            day.engine.reseed(int(self.random.integers(2**63)))
            day.set_terms(terms)
            day.set_homes(self.territories.none)
            own = evolve(start.get(number, blank), open_depots=blank.open_depots)
            routes = [route for route in own.routes if route.depot in depots]
            own = own if len(routes) == len(own.routes) else evolve(blank, routes=tuple(routes))
            order = self.random.permutation(day.layout.customers)
            plans.append(day.start(own, served[number], order))
        if self.sharing.has_home.any():
            plans = self._with_territories(depots)[1]
        return self._draft(terms, plans)

    def consider_idling(self) -> None:
        """Where nobody need be served, the best plan may open only what it must."""
        if all(day.layout.may_go_unserved.all() for day in self.days):
            forced = frozenset(np.flatnonzero(self.sharing.must_open).tolist())
            terms = self.sharing.loose_terms(forced)
            self._draft(terms, [day.idle(terms) for day in self.days])

    def attempt(
        self,
        start: Draft,
        terms: Terms,
        length: int,
        heat: tuple[float, float],
        local: bool = False,
        last: bool = False,
    ) -> Draft:
        """Anneal for `length` iterations in all; if `local`, only near the depots that change.

        It returns the best feasible plan that it met, unless there is none or the `last` is wanted.
        """
        started, moves = time.perf_counter(), terms.depots != start.terms.depots
        homes = self.territories.none if moves else start.homes
        for day, plan in zip(self.days, start.plans, strict=True):
            day.engine.reseed(int(self.random.integers(2**63)))
            day.set_terms(terms)
            day.set_homes(homes)
            day.take_up(plan)
            day.engine.use_depots(terms.depots)
        around = None
        if local and moves:
            around = [day.affected(plan) for day, plan in zip(self.days, start.plans, strict=True)]
            length = min(length, LOCAL_EFFORT * sum(map(len, around)))
        left = length
        if moves and self.sharing.has_home.any():
            self._anneal_apart(int(FREE_SHARE * length), heat, around)
            homes, left = self._with_territories(terms.depots)[0], int((1 - FREE_SHARE) * length)
        if self._joint:
            plans = self._joint.anneal(homes, left, *heat, around)
        else:
            plans = self._anneal_apart(left, heat, around)
        present = [day.engine.snapshot() for day in self.days] if last else []
        draft = self._draft(terms, plans)
        self.budget.spend(max(length, 1), time.perf_counter() - started)
        return self._draft(terms, present) if last else draft

    def exported(self, draft: Draft) -> dict[int, Routed]:
        plans = zip(self.numbers, self.days, draft.plans, strict=True)
        return {number: day.exported(plan, draft.given, draft.homes) for number, day, plan in plans}

    def _anneal_apart(
        self, length: int, heat: tuple[float, float], around: Sequence[Integers] | None
    ) -> list[Snapshot]:
        seeds = around or [day.layout.customers for day in self.days]
        each = length / sum(map(len, seeds))

        def anneal(day: Day, own: Integers) -> Snapshot:
            day.engine.anneal(math.ceil(each * len(own)), *heat, around=own)
            return day.engine.outcome()

        spread: Callable[..., Iterable[Snapshot]] = map
        if self._pool and length >= THREADED:
            spread = self._pool.map
        return list(spread(anneal, self.days, seeds))

    def _with_territories(self, depots: frozenset[int]) -> tuple[Integers, list[Snapshot]]:
        homes = self._vote(depots, [day.engine.snapshot() for day in self.days])
        for day in self.days:
            day.send_home(homes)
        return homes, [day.engine.snapshot() for day in self.days]

    def _vote(self, depots: frozenset[int], plans: Sequence[Snapshot]) -> Integers:
        ballots = ((day.block, day.pull, own) for day, own in zip(self.days, plans, strict=True))
        return self.territories.vote(depots, ballots)

    def _patterns(self, start: Mapping[int, NodePlan]) -> list[set[int]]:
        """By block, who is served there: by the pattern nearest to `start`, or else by any."""
        horizon = self.sharing.horizon
        visited, served = ([set[int]() for _ in horizon.blocks] for _ in range(2))
        for number, plan in start.items() if horizon.patterns else ():
            visited[number].update(stop for route in plan.routes for stop in route.stops)
        for customer, patterns in horizon.patterns.items():
            had = {n for n in start if horizon.blocks[n].node_of.get(customer) in visited[n]}
            misfits = [len(had ^ {*own}) * bool(had) + self.random.random() for own in patterns]
            for number in patterns[int(np.argmin(misfits))]:
                served[number].add(customer)
        return served

    def _draft(self, given: Terms, plans: Sequence[Snapshot]) -> Draft:
        days, sharing, depots = self.days, self.sharing, given.depots
        usages = tuple(day.usage(plan) for day, plan in zip(days, plans, strict=True))
        terms = sharing.terms_of(depots, usages)
        cost = sharing.cost(terms, usages, [day.weight for day in days])
        # A rule holds on a rare day as much as on a usual one.
        penalty = max(day.pull for day in days) * sum(plan.penalty for plan in plans)
        draft = Draft(tuple(plans), usages, terms, given, self._vote(depots, plans), cost, penalty)
        if not penalty and (self.best is None or cost < self.best.cost):
            self.best = draft
            self.on_record()
        return draft

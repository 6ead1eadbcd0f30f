"""A running search over periods: choose the terms on a sample, then route every block."""

import math
import threading
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from attrs import evolve

from lrpdsl.backends.search.budget import WorkBudget
from lrpdsl.backends.search.cluster import Cluster
from lrpdsl.backends.search.horizon.choosing import choose
from lrpdsl.backends.search.horizon.finishing import BlockRouter
from lrpdsl.backends.search.horizon.routing import Routed
from lrpdsl.backends.search.horizon.sampling import sample
from lrpdsl.backends.search.horizon.terms import Sharing, Terms
from lrpdsl.backends.search.horizon.workshop import Draft, Workshop
from lrpdsl.backends.search.pacing import next_publication
from lrpdsl.ir import Horizon, Model
from lrpdsl.passes import LiftingLink, Rewrite
from lrpdsl.problem import Integers, Link, NodePlan

FIRST_PASS, SECOND_CHANCE = 0.12, 0.15  # of the work that is left
JOINING = 2  # blocks without a plan that join the sample at once
# Seconds for each visit, until they have been timed.
SETTING_UP, HANDING_IN = 1.5e-4, 3e-5


def as_one_day(horizon: Horizon, link: Link) -> tuple[Model, Link] | None:
    """An ordinary model and its link, if a single block is all that there is to route."""
    if len(horizon.blocks) > 1:
        return None
    (block,) = horizon.blocks
    sharing = Sharing(evolve(horizon, owning_cost=0 * horizon.owning_cost))
    if sharing.ties_customers or sharing.is_weightless:
        return None
    model = sharing.model(block, sharing.prices(sharing.loose_terms(frozenset()), block.weight))
    fixed_cost = model.vehicles.fixed_cost + horizon.owning_cost / block.weight
    model = model.amend("vehicles", fixed_cost=fixed_cost)
    alone = Rewrite(model, lambda day: NodePlan.over_periods([day]), lambda plan: plan.periods[0])
    return model, LiftingLink(link, alone, block.weight)


class HorizonSearch:
    def __init__(
        self,
        horizon: Horizon,
        link: Link,
        pipeline: str,
        threads: int,
        seed: int,
        iterations: int | None,
        cluster: Cluster | None,
    ) -> None:
        self._sharing, self._link, self._threads = Sharing(horizon), link, threads
        self._random, self._iterations = np.random.default_rng(seed % 2**64), iterations
        self._router = BlockRouter(self._sharing, link, pipeline, threads, self._random, cluster)
        # Patterns change only in the workshop, so it keeps the time unless asked not to.
        self._routes_apart = not horizon.patterns or pipeline != "default" or bool(cluster)
        self._visits = sum(len(block.owners) for block in horizon.blocks)
        self._handing_in = HANDING_IN * self._visits
        self._published, self._next_publication = math.inf, 0.0
        self._publishing = threading.Lock()

    def run(self) -> None:
        horizon, link, everything = self._sharing.horizon, self._link, self._all_blocks
        incumbent = link.incumbent()
        start = incumbent.plan if incumbent else link.hint()
        routed = {n: Routed(plan, None) for n, plan in enumerate(start.periods if start else ())}
        hard = list[int]()
        while True:
            shop, draft = self._choose(sample(horizon, hard), routed)
            routed = {n: Routed(each.plan, None) for n, each in routed.items()} | shop.exported(
                draft
            )
            homes = shop.territories.completed(draft.homes, draft.terms.depots, horizon.blocks)
            for share in () if draft.penalty else (FIRST_PASS, SECOND_CHANCE):
                routed |= self._route(self._lacking(routed), draft.terms, homes, routed, share)
            if not self._lacking(routed) or link.remaining() <= 0 or self._is_spent:
                break
            hard += [] if draft.penalty else self._lacking(routed)[:JOINING]
        if self._lacking(routed):
            if len(routed) == len(everything):
                link.offer_attempt(NodePlan.over_periods([routed[n].plan for n in everything]))
            return
        self._publish(routed)
        if self._routes_apart and draft.terms.depots:
            terms = self._terms(routed)
            again = self._route(everything, terms, homes, routed, 1.0)
            self._publish(routed | {n: each for n, each in again.items() if each.usage})

    @property
    def _all_blocks(self) -> range:
        return range(len(self._sharing.horizon.blocks))

    @property
    def _is_spent(self) -> bool:
        return self._iterations is not None and self._iterations <= 0

    def _lacking(self, routed: Mapping[int, Routed]) -> list[int]:
        return [n for n in self._all_blocks if n not in routed or routed[n].usage is None]

    def _choose(
        self, weights: Mapping[int, float], routed: Mapping[int, Routed]
    ) -> tuple[Workshop, Draft]:
        """Days that customers tie cannot share threads, so then each thread has a workshop."""
        sharing, whole = self._sharing, len(weights) == len(self._all_blocks)
        tied = sharing.ties_customers
        count = self._threads if tied else 1
        each = None if self._iterations is None else math.ceil(self._iterations / count)
        start = {number: routed[number].plan for number in weights if number in routed}
        routing = 1.0 if self._routes_apart else 0.0
        if not whole and self._iterations is None:
            # Setting up and handing in all the blocks must fit in what it leaves.
            needed = 2 * (SETTING_UP * self._visits / self._router.slots + self._handing_in)
            routing = 2 / max(1 - needed / max(self._link.remaining(), 1e-9), 0.05)

        def work(random: np.random.Generator) -> tuple[Workshop, Draft]:
            budget = WorkBudget(self._link, each)
            shop = Workshop(sharing, weights, budget, random, None if tied else pool)
            if whole and each is None:
                shop.on_record = partial(self._on_record, shop)
            return shop, choose(shop, start, routing)

        with ThreadPoolExecutor(self._threads, "lrpdsl periods") as pool:
            randoms = self._random.spawn(count)
            results = list(pool.map(work, randoms) if count > 1 else map(work, randoms))
        if self._iterations is not None:
            self._iterations -= max(sum(shop.budget.iterations for shop, _ in results), 1)
        return min(results, key=lambda pair: (pair[1].penalty > 0, pair[1].standing))

    def _route(
        self,
        numbers: range | list[int],
        terms: Terms,
        homes: Integers,
        starts: Mapping[int, Routed],
        share: float,
    ) -> dict[int, Routed]:
        if not numbers:
            return {}
        iterations = None if self._iterations is None else max(int(share * self._iterations), 1)
        if self._iterations is not None and iterations is not None:
            self._iterations -= iterations
        seconds = share * max(self._link.remaining() - 1.5 * self._handing_in, 0.0)
        return self._router.route(numbers, terms, homes, starts, seconds, iterations)

    def _terms(self, routed: Mapping[int, Routed]) -> Terms:
        usages = [each.usage for each in routed.values() if each.usage]
        return self._sharing.terms_of(frozenset(routed[0].plan.open_depots), usages)

    def _on_record(self, shop: Workshop) -> None:
        if shop.best and time.perf_counter() >= self._next_publication:
            started, routed = time.perf_counter(), shop.exported(shop.best)
            if not self._lacking(routed):
                self._publish(routed)
            self._next_publication = next_publication(started)

    def _publish(self, routed: Mapping[int, Routed]) -> None:
        blocks, ordered = self._sharing.horizon.blocks, [routed[n] for n in self._all_blocks]
        usages = [each.usage for each in ordered if each.usage]
        cost = self._sharing.cost(self._terms(routed), usages, [each.weight for each in blocks])
        with self._publishing:
            if cost < self._published:
                started, self._published = time.perf_counter(), cost
                self._link.offer_plan(NodePlan.over_periods([each.plan for each in ordered]), cost)
                self._handing_in = time.perf_counter() - started

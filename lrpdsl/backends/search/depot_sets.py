"""Finding promising sets of depots, by their estimates in the location model."""

import heapq
import itertools
import math
from collections.abc import Callable, Collection, Iterable

import numpy as np

from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.location_model import LocationModel
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.ir import PlanRow
from lrpdsl.problem import TOLERANCE

DepotSet = frozenset[int]

ALL_SETS_UP_TO = 10  # depots to choose among
ROUNDINGS = 16
SWAP_PARTNERS = 10
REGION = 6  # open depots around each one that changes
# The sets tried around one, times the customers: an estimate reads them all.
NEIGHBOURHOOD_WORK = 250_000
FEWEST_NEIGHBOURS = 40
SLOW_CUSTOMERS = 1500
MOST_CHANGED = 40  # depots; with more, single changes to the whole set repay no such estimates


class DepotSets:
    def __init__(
        self,
        layout: Layout,
        plan: Snapshot,
        random: np.random.Generator,
        location: LocationModel | None = None,
    ) -> None:
        self._random, model = random, layout.model
        self._start = plan.open_depots.intersection(layout.offered.tolist())
        self._forced = frozenset(np.flatnonzero(model.sites.must_open).tolist())
        self._fewest, self._most = max(model.open_range[0], 1), model.open_range[1]
        self._site: list[int] = model.sites.site.tolist()
        self._has_sizes = not model.sites.is_alone.all()
        self._rows = [
            row for row in model.other_rows if row.reads_only_openings and not self._is_implied(row)
        ]
        self._free = [depot for depot in layout.offered.tolist() if depot not in self._forced]
        self.has_choice = bool(self._free) and len(layout.usable_depots) > 1
        self.location = location or LocationModel(layout, plan)
        # Finite, so that capacities can be added and taken away.
        self._capacity: list[float] = np.minimum(
            self.location.capacity, self.location.required
        ).tolist()
        self._customers = layout.customers
        self._partners = layout.near_depots[: len(layout.depots)].tolist()
        self._breadth = max(NEIGHBOURHOOD_WORK // len(layout.customers), FEWEST_NEIGHBOURS)
        self._estimates: dict[DepotSet, float] = {}
        self._expanded: set[DepotSet] = set()

    def estimate(self, sets: Iterable[DepotSet], bar: float = math.inf) -> list[float]:
        """Estimates from below. Those beyond `bar` are rough."""
        sets, known = list(sets), self._estimates
        if new := [depots for depots in dict.fromkeys(sets) if depots not in known]:
            known.update(zip(new, self.location.estimate(new, bar), strict=True))
        return [known[depots] for depots in sets]

    def rise(self, plan: Snapshot, change: DepotSet) -> float:
        """The estimated cost of switching these depots, from their part of the network alone."""
        region = set(change & plan.open_depots)
        for depot in change:
            near = (other for other in self._partners[depot] if other in plan.open_depots)
            region.update(itertools.islice(near, REGION))
        rows = np.flatnonzero(np.isin(plan.depot_of[self._customers], [*region]))
        before, after = self.location.estimate([region, region ^ change], math.inf, rows)
        return after - before

    def best(self, count: int, evaluations: int, must_stop: Callable[[], bool]) -> list[DepotSet]:
        """The best sets that a best-first search finds within about so many more evaluations."""
        evaluations += len(self._estimates)
        if len(self._free) <= ALL_SETS_UP_TO:
            sizes = range(len(self._free) + 1)
            choices = itertools.chain(*(itertools.combinations(self._free, size) for size in sizes))
            self.estimate(filter(self.allows, map(self._forced.union, choices)))
            return self._leaders(count)

        def is_spent() -> bool:
            return len(self._estimates) >= evaluations or must_stop()

        # Among very many customers even a few estimates take long.
        slow = len(self._customers) > SLOW_CUSTOMERS
        must_break = is_spent if slow else lambda: False
        starts = filter(self.allows, [self._mended(self._start), *self._roundings(must_stop)])
        for number, depots in enumerate(starts):
            if number < 2 or not must_break():
                self.estimate([depots])
        while not is_spent():
            leaders = self._leaders(count)
            waiting = [depots for depots in leaders if depots not in self._expanded]
            if not waiting or (slow and len(waiting[0]) > MOST_CHANGED):
                break
            bar = self._estimates[leaders[-1]] if len(leaders) == count else math.inf
            self._expand(waiting[0], bar, must_break)
        return self._leaders(count)

    def neighbours(self, depots: DepotSet, breadth: int = 0) -> list[DepotSet]:
        """Allowed sets that open, close, swap or resize a depot, or a few if capacities ask it."""
        changes = [{depot} for depot in self._free]
        sites = {self._site[depot] for depot in depots}
        resized = [each for each in self._free if self._site[each] in sites and each not in depots]
        for depot in sorted(depots - self._forced):
            closed = (other for other in self._partners[depot] if self._site[other] not in sites)
            changes += [{depot, other} for other in itertools.islice(closed, SWAP_PARTNERS)]
            # Room may move from one site to another, as that closes or changes its size.
            own = [depot, *(each for each in resized if self._site[each] == self._site[depot])]
            others = (each for each in self._partners[depot] if each in resized and each not in own)
            near = itertools.islice(others, SWAP_PARTNERS if resized else 0)
            changes += map(set, itertools.product(near, own))
        picked = self._random.permutation(len(changes))[: breadth or self._breadth]
        sets = [self.joined(depots - changes[index], changes[index] - depots) for index in picked]
        sets = [changed if self.allows(changed) else self._mended(changed) for changed in sets]
        sets += [self._trimmed(changed, len(depots) - 1) for changed in sets if changed > depots]
        return [other for other in dict.fromkeys(sets) if other != depots and self.allows(other)]

    def joined(self, depots: DepotSet, added: Iterable[int]) -> DepotSet:
        """Each that is added takes the place of any other option of its site."""
        if not self._has_sizes:
            return depots.union(added)
        return frozenset({self._site[depot]: depot for depot in (*depots, *added)}.values())

    def allows(self, depots: DepotSet) -> bool:
        counted = self._fewest <= len(depots) <= self._most
        is_single = not self._has_sizes or self.joined(depots, ()) == depots
        return counted and is_single and self._spare(depots) >= 0 and not self._excess(depots)

    def _is_implied(self, row: PlanRow) -> bool:
        """Whether it holds wherever each site has at most one option open."""
        at_one_site = len({self._site[depot] for depot in row.opens}) == 1
        return at_one_site and row.counts("opens") and row.lower <= 0 and row.upper >= 1

    def _excess(self, depots: Collection[int]) -> float:
        """How far the depots break the rows that read nothing else."""
        excess = 0.0
        for row in self._rows:
            value = sum(weight for depot, weight in row.opens.items() if depot in depots)
            excess += max(value - row.upper - TOLERANCE, row.lower - value - TOLERANCE, 0.0)
        return excess

    def _spare(self, depots: DepotSet) -> float:
        return sum(map(self._capacity.__getitem__, depots)) - self.location.required + TOLERANCE

    def _leaders(self, count: int) -> list[DepotSet]:
        return heapq.nsmallest(count, self._estimates, key=self._estimates.__getitem__)

    def _roundings(self, must_stop: Callable[[], bool]) -> list[DepotSet]:
        """Sets near the linear relaxation: as many depots as it opens, the most open first."""
        openness, sets = self.location.openness(must_stop)[self._free], []
        for attempt in range(ROUNDINGS):
            noise = self._random.normal(0, 0.2 * attempt / ROUNDINGS, len(openness))
            ranked = [self._free[index] for index in np.argsort(-openness - noise, kind="stable")]
            count = round(openness.sum() + noise.sum() / 3)
            sets.append(self._mended(self._forced.union(ranked[: max(count, 0)]), ranked))
        return sets

    def _expand(self, depots: DepotSet, bar: float, must_break: Callable[[], bool]) -> None:
        """Estimate a set's neighbours, and then the changes that helped, one on top of another."""
        self._expanded.add(depots)
        sets = self.neighbours(depots)
        for first in range(0, len(sets), FEWEST_NEIGHBOURS):
            self.estimate(sets[first : first + FEWEST_NEIGHBOURS], bar)
            if must_break():
                return
        present = base = self._estimates[depots]
        ranked = sorted(zip(self.estimate(sets, bar), sets, strict=True), key=lambda pair: pair[0])
        combined = depots
        for _, changed in itertools.takewhile(lambda pair: pair[0] < base, ranked):
            trial = self.joined(combined - (depots - changed), changed - depots)
            if not must_break() and self.allows(trial) and self.estimate([trial], bar)[0] < present:
                combined, present = trial, self._estimates[trial]

    def _mended(self, depots: DepotSet, order: list[int] | None = None) -> DepotSet:
        """With depots added, at random or in `order`, or dropped, until it may be allowed."""
        order = order or self._random.permutation(self._free).tolist()
        depots = self.joined(depots, [depot for depot in reversed(order) if depot in depots])
        for depot in reversed(order) if self._excess(depots) else ():
            switched = self.joined(depots - {depot}, {depot} - depots)
            depots = min(depots, switched, key=self._excess)
        spare = self._spare(depots)
        for depot in order:
            if spare >= 0 and len(depots) >= self._fewest:
                break
            larger = self.joined(depots, [depot])
            gain = self._capacity[depot] - sum(self._capacity[each] for each in depots - larger)
            helps = len(larger) > len(depots) or (larger != depots and gain > 0)
            if helps and not self._excess(larger):
                depots, spare = larger, spare + gain
        return self._trimmed(depots, self._most)

    def _trimmed(self, depots: DepotSet, goal: float) -> DepotSet:
        """Without random depots that it can spare, until no more than `goal` are left."""
        if len(depots) <= goal:
            return depots
        spare, smaller = self._spare(depots), set(depots)
        for depot in self._random.permutation(sorted(depots - self._forced)).tolist():
            if len(smaller) > max(goal, self._fewest) and self._capacity[depot] <= spare:
                spare -= self._capacity[depot]
                smaller.remove(depot)
        return frozenset(smaller)

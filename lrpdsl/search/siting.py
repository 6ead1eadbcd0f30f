"""Finding promising sets of depots, by a location model that needs no routes."""

import itertools
import math
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from lrpdsl.compiled.structs import Instance, filled
from lrpdsl.problem import TOLERANCE, DirectSupply, Floats, RoutedSupply
from lrpdsl.search.kernels.siting import Client, Option, Site, Siting, estimate_sets
from lrpdsl.search.layout import Layout
from lrpdsl.search.snapshot import Snapshot
from lrpdsl.search.tune import T

DepotSet = frozenset[int]

ALL_SETS_UP_TO = 10  # depots to choose among
NEIGHBOURHOOD = 300  # the most sets tried around one
SWAP_PARTNERS = 10


class DepotSets:
    """Estimates of sets of depots. A customer pays its share of a trip out and back."""

    def __init__(self, layout: Layout, plan: Snapshot, random: np.random.Generator) -> None:
        problem, depots = layout.problem, layout.depots
        self._layout, self._random, self._opening = layout, random, problem.opening
        self._forced = problem.opening.forced_open
        self._free = [depot for depot in layout.usable_depots.tolist() if depot not in self._forced]
        self._demand = float(problem.customers.demand.sum())
        self._capacity = _capacities(layout)
        self._estimates: dict[DepotSet, float] = {}
        self._expanded: set[DepotSet] = set()
        self._model = Instance(Siting)
        options = _options(layout, plan)
        fixed = depots["open_cost"] - depots["closed_cost"]
        if isinstance(problem.supply, RoutedSupply):
            fixed = fixed + layout.feeds["marginal"] / 2
        fallback = 3 * options["cost"][:, -1] + fixed.max(initial=0.0)
        self._model.set(
            client_count=len(options), site_count=len(depots), option_count=options.shape[1]
        )
        self._model.point(
            options=options,
            clients=filled(
                Client, len(options), demand=problem.customers.demand, fallback=fallback
            ),
            sites=filled(Site, len(depots), fixed_cost=fixed, capacity=self._capacity),
        )
        self._partners = layout.near_depots[: len(depots)].tolist()
        self._starts = [plan.open_depots, self._forced.union(self._free)]

    @property
    def has_choice(self) -> bool:
        return bool(self._free) and len(self._layout.usable_depots) > 1

    def estimate(self, sets: Iterable[DepotSet], bar: float = math.inf) -> list[float]:
        """Estimates from below. Those beyond `bar` are rough."""
        sets, known = list(sets), self._estimates
        new = [depots for depots in dict.fromkeys(sets) if depots not in known]
        if new:
            masks = np.zeros((len(new), len(self._capacity)), bool)
            for mask, depots in zip(masks, new, strict=True):
                mask[[*depots]] = True
            estimates = np.zeros(len(new))
            estimate_sets(self._model.address, masks, bar, estimates)
            known.update(zip(new, estimates.tolist(), strict=True))
        return [known[depots] for depots in sets]

    def best(self, count: int, evaluations: int, must_stop: Callable[[], bool]) -> list[DepotSet]:
        """The best sets that a best-first search finds within about so many more evaluations."""
        evaluations += len(self._estimates)
        if len(self._free) <= ALL_SETS_UP_TO:
            sizes = range(len(self._free) + 1)
            choices = itertools.chain(*(itertools.combinations(self._free, size) for size in sizes))
            self.estimate(filter(self.allows, map(self._forced.union, choices)))
        else:
            self.estimate(filter(self.allows, map(self._mended, self._starts)))
            while len(self._estimates) < evaluations and not must_stop():
                leaders = self._leaders(count)
                waiting = [depots for depots in leaders if depots not in self._expanded]
                if not waiting:
                    break
                self._expand(
                    waiting[0], self._estimates[leaders[-1]] if len(leaders) == count else math.inf
                )
        return self._leaders(count)

    def neighbours(self, depots: DepotSet) -> list[DepotSet]:
        """Allowed sets that open, close or swap a depot, or a few where capacities call for it."""
        opened = [depot for depot in self._free if depot in depots]
        changes = [{depot} for depot in self._free]
        for depot in opened:
            closed = (other for other in self._partners[depot] if other not in depots)
            changes += [{depot, other} for other in itertools.islice(closed, SWAP_PARTNERS)]
        picked = self._random.permutation(len(changes))[:NEIGHBOURHOOD]
        sets = [depots ^ changes[index] for index in picked]
        further = [self._mended(changed) for changed in sets if not self.allows(changed)]
        further += [self._trimmed(changed) for changed in sets if len(changed) > len(depots)]
        return [
            other
            for other in dict.fromkeys(sets + further)
            if other != depots and self.allows(other)
        ]

    def allows(self, depots: DepotSet) -> bool:
        counted = max(self._opening.at_least, 1) <= len(depots) <= self._opening.at_most
        return counted and self._holds(depots)

    def _holds(self, depots: DepotSet) -> bool:
        return sum(map(self._capacity.__getitem__, depots)) >= self._demand - TOLERANCE

    def _leaders(self, count: int) -> list[DepotSet]:
        return sorted(self._estimates, key=self._estimates.__getitem__)[:count]

    def _expand(self, depots: DepotSet, bar: float) -> None:
        """Estimate a set's neighbours, and then the changes that helped, one on top of another."""
        self._expanded.add(depots)
        sets = self.neighbours(depots)
        present = base = self._estimates[depots]
        ranked = sorted(zip(self.estimate(sets, bar), sets, strict=True), key=lambda pair: pair[0])
        combined = depots
        for _, changed in itertools.takewhile(lambda pair: pair[0] < base, ranked):
            trial = (combined | (changed - depots)) - (depots - changed)
            if self.allows(trial) and self.estimate([trial], bar)[0] < present:
                combined, present = trial, self._estimates[trial]

    def _mended(self, depots: DepotSet) -> DepotSet:
        """With random depots added until it is large enough, then dropped if there are too many."""
        for depot in self._random.permutation(self._free).tolist():
            if len(depots) >= self._opening.at_least and self._holds(depots):
                break
            depots |= {depot}
        return self._trimmed(depots) if len(depots) > self._opening.at_most else depots

    def _trimmed(self, depots: DepotSet) -> DepotSet:
        """Without a few random depots that it can spare."""
        goal = max(min(len(depots) - 3, self._opening.at_most), self._opening.at_least, 1)
        for depot in self._random.permutation(sorted(depots - self._forced)).tolist():
            if len(depots) <= goal:
                break
            if self._holds(depots - {depot}):
                depots -= {depot}
        return depots


def _capacities(layout: Layout) -> list[float]:
    problem, depots = layout.problem, layout.depots
    if problem.reload.facilities:
        return [math.inf] * len(depots)
    capacity = depots["capacity"]
    largest = layout.vehicles["capacity"].max()
    if not problem.reload.depot and 0 < largest < math.inf:
        capacity = np.minimum(capacity, depots["max_vehicles"] * largest)
    if isinstance(problem.supply, RoutedSupply):
        capacity = np.minimum(capacity, problem.supply.capacity)
    return [*map(float, capacity)]


def _shares(layout: Layout, plan: Snapshot) -> Floats:
    """Each customer's part of a trip: by load where vehicles run full, else by head."""
    demand = layout.problem.customers.demand
    routes = plan.tables["routes"][plan.slots]
    trips = len(routes) + np.count_nonzero(plan.tables["visits"]["via"] >= 0)
    capacity = layout.vehicles["capacity"][routes["vehicle"]].mean()
    if demand.sum() > 0.6 * trips * capacity > 0:
        return np.asarray(demand / capacity)
    return np.full(len(demand), trips / len(demand))


def _options(layout: Layout, plan: Snapshot) -> NDArray[np.void]:
    problem, customers = layout.problem, layout.customers[:, None]
    travel, timing, depots = problem.travel, problem.timing, layout.near_depots[layout.customers]
    round_trips = travel.distances(customers, depots) + travel.distances(depots, customers)
    direct = np.isfinite(round_trips)
    round_trips = np.where(direct, round_trips, 2 * round_trips[direct].max(initial=0.0))
    driving = round_trips * layout.vehicles["distance_cost"].mean()
    costs = _shares(layout, plan)[:, None] * (
        T("radial", 0.85) * driving + layout.depots["vehicle_cost"][depots]
    )
    per_unit = layout.depots["unit_cost"]
    if isinstance(problem.supply, DirectSupply):
        per_unit = per_unit + layout.feeds["marginal"]
    costs += problem.customers.demand[:, None] * per_unit[depots]
    out, back = travel.times(depots, customers), travel.times(customers, depots)
    late = timing.earliest[depots] + out > timing.last[customers] + TOLERANCE
    slow = (
        out + timing.service[customers] + back > layout.vehicles["max_duration"].max() + TOLERANCE
    )
    costs += (direct & (late | slow)) * (driving.max() + layout.depots["open_cost"].max())
    order = np.argsort(costs, axis=1, kind="stable")
    columns = {"depot": depots, "cost": costs}
    ordered = {
        name: np.take_along_axis(column, order, 1).ravel() for name, column in columns.items()
    }
    return filled(Option, costs.size, **ordered).reshape(costs.shape)

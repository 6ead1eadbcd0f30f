"""A model's resources, rows and piecewise costs as the kernels' records."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lrpdsl.backends.search.kernels.data.constructs import (
    ResourceTable,
    RowLimits,
    RowTerm,
    TrackTable,
)
from lrpdsl.backends.search.kernels.data.records import NONE, KinkRecord, Kinks
from lrpdsl.ir import Model, PiecewiseCost, PlanRow, Resource, Track
from lrpdsl.runtime.compiled.structs import address_of, filled

Records = NDArray[Any]
BARRED_WEIGHT = 0.4  # of a step that is barred, against one stop too many


class Tracked(NamedTuple):
    """A resource, or a sum that is a cost or part of a row."""

    resource: Resource
    rate: float = 0.0
    row: int = NONE
    scale: float | None = None

    @property
    def is_unordered(self) -> bool:
        legs = (track.legs for track in self.resource.tracks)
        idle = not any(table["adds"].any() or table["per_distance"].any() for table in legs)
        return idle and all(track.is_sum for track in self.resource.tracks)

    @property
    def is_linear(self) -> bool:
        """Whether it only adds up the stops' amounts, and the distance and number of the legs."""
        return all(
            track.is_sum and track.legs.shape[1:] == (1, 1) for track in self.resource.tracks
        )

    @property
    def prices_reach(self) -> bool:
        """Whether it only charges each stop for the distance driven to it."""
        resource = self.resource
        bare = not (self.rate or resource.cost) and self.row == NONE
        return (
            bare
            and bool(np.isinf(resource.limit).all())
            and all(map(_prices_reach, resource.tracks))
        )


class Constructs:
    """It keeps alive the arrays whose addresses the records hold."""

    def __init__(self, model: Model, step: float) -> None:
        """`step` is the typical distance between near customers."""
        self._model, self._step, self._arrays = model, step, list[NDArray[Any]]()
        rows = [*model.other_rows, *(order.as_row() for order in model.orders if not order.shared)]
        tracked, direct = self._tracked(rows), not (model.reload or model.stations)
        tracked.sort(key=lambda each: (not each.is_unordered, not each.is_linear))
        # Whether serving one more customer can never make a resource or a row cheaper.
        self.only_grow = not model.other_rows and all(map(_only_grows, tracked))
        # Without waypoints, the commonest priced shape needs no readings.
        reaches = [each.resource for each in tracked if direct and each.prices_reach]
        tracked = [each for each in tracked if not (direct and each.prices_reach)]
        rates = [_reach_rates(track) for resource in reaches for track in resource.tracks]
        self.reach_rates = np.sum(rates, axis=0)[:, : model.routed_count] if rates else None
        self.unordered = sum(each.is_unordered for each in tracked)
        self.summed = sum(each.is_unordered or (direct and each.is_linear) for each in tracked)
        self.feeds_rows = any(each.row != NONE for each in tracked)
        read, unread = (
            [track for each in part for track in each.resource.tracks]
            for part in (tracked[self.summed :], tracked[: self.summed])
        )
        self.read_count, self.tracks = len(read), self._tracks([*read, *unread])
        self.resources = self._resources(tracked)
        self.limits = self._limits(rows)
        self.starts, self.terms = self._terms(rows)

    def kinks(self, cost: PiecewiseCost | None, owners: int) -> Records:
        if cost is None:
            return filled(Kinks, owners)
        columns = {"threshold": cost.thresholds, "jump": cost.jumps, "slope": cost.slopes}
        bends = filled(KinkRecord, cost.jumps.size, **{k: v.ravel() for k, v in columns.items()})
        firsts = self._address(bends) + bends.itemsize * cost.jumps.shape[1] * np.arange(owners)
        return filled(Kinks, owners, count=np.isfinite(cost.thresholds).sum(axis=1), bends=firsts)

    def _address(self, values: ArrayLike, kind: Any = None) -> int:
        self._arrays.append(np.ascontiguousarray(values, kind))
        return address_of(self._arrays[-1])

    def _tracked(self, rows: list[PlanRow]) -> list[Tracked]:
        model = self._model

        def summed(track: Track, limit: float = math.inf) -> Resource:
            return Resource("", (track,), np.full(len(track.start), limit))

        tracked = [Tracked(resource) for resource in model.resources]
        tracked += [
            Tracked(summed(row.driven), row=at) for at, row in enumerate(rows) if row.driven
        ]
        if model.tariff:
            tracked.append(Tracked(summed(model.tariff), rate=1.0))
        if model.filter.breaches:
            tracked.append(Tracked(summed(model.filter.breaches, 0.0), scale=BARRED_WEIGHT))
        return tracked

    def _tracks(self, tracks: list[Track]) -> Records:
        records = filled(TrackTable, len(tracks))
        for number, track in enumerate(tracks):
            _, origins, ends = track.legs.shape
            records[number] = (
                self._address(track.start, float),
                self._address(track.stops[:, : self._model.routed_count]),
                self._address(track.legs),
                origins * ends,
                self._address(track.origin_class * ends, np.int64),
                self._address(track.end_class, np.int64),
            )
        return records

    def _resources(self, tracked: list[Tracked]) -> Records:
        records, first = filled(ResourceTable, len(tracked)), 0
        for number in [*range(self.summed, len(tracked)), *range(self.summed)]:
            resource, rate, row, scale = tracked[number]
            limits = self._address(resource.limit, float)
            costs = self._address(self.kinks(resource.cost, len(resource.limit)))
            scale = scale or 1 / (max(map(self._typical_step, resource.tracks)) or 1.0)
            records[number] = first, first + len(resource.tracks), limits, costs, scale, rate, row
            first += len(resource.tracks)
        return records

    def _typical_step(self, track: Track) -> float:
        """What one more customer adds."""
        stops, legs = track.stops[:, self._model.customers], track.legs
        moved = [table["adds"][table["keeps"] > 0] for table in (stops, legs)]
        return sum(map(_mean_size, (*moved, legs["per_distance"] * self._step)))

    def _limits(self, rows: list[PlanRow]) -> Records:
        demand = self._model.loads[0].amounts[self._model.customers].mean()
        records = filled(RowLimits, len(rows))
        for number, row in enumerate(rows):
            sizes = [_mean_size([*part.values()]) for part in (row.opens, row.routes, row.served)]
            sizes += [demand * _mean_size([*row.loads.values()])]
            sizes += [self._typical_step(row.driven)] if row.driven else []
            scale, steers = 1 / (max(sizes) or 1.0), number < len(self._model.other_rows)
            records[number] = row.lower, row.upper, scale, self.kinks(row.cost, 1)[0], steers
        return records

    def _terms(self, rows: list[PlanRow]) -> tuple[NDArray[np.int64], Records]:
        """Where each key's terms start, and the terms. The keys are the kernels' own."""
        depots, terms = len(self._model.depots), []
        first_node = (2 + len(self._model.vehicles)) * depots
        for number, row in enumerate(rows):
            weights = {**row.opens, **{depots + depot: each for depot, each in row.loads.items()}}
            weights |= {
                (2 + kind) * depots + depot: each for (depot, kind), each in row.routes.items()
            }
            weights |= {first_node + node: each for node, each in row.served.items()}
            terms += [(key, number, weight) for key, weight in weights.items()]
        keys, numbers, amounts = np.reshape(sorted(terms), (-1, 3)).T
        starts = np.searchsorted(keys, np.arange(first_node + self._model.node_count + 1))
        return starts, filled(RowTerm, len(keys), row=numbers, weight=amounts)


def _mean_size(amounts: ArrayLike) -> float:
    sizes = np.abs(np.ravel(amounts))
    return float(sizes[sizes > 0].mean()) if sizes.any() else 0.0


def _only_grows(tracked: Tracked) -> bool:
    """Mending a breach may gain too, but the search allows for that."""
    resource = tracked.resource
    if not (tracked.rate or resource.cost or any(track.is_priced for track in resource.tracks)):
        return True
    return all(map(_adds_evenly, resource.tracks))


def _adds_evenly(track: Track) -> bool:
    """Whether no step takes away, and all legs are alike."""
    return track.legs.shape[1:] == (1, 1) and track.never_subtracts


def _prices_reach(track: Track) -> bool:
    others = "keeps", "adds", "floor", "limit", "price_per_distance", "free"
    plain = not (track.uses(*others) or track.start.any() or track.legs["price"].any())
    return plain and _adds_evenly(track)


def _reach_rates(track: Track) -> NDArray[np.float64]:
    return np.asarray(track.stops["price"] * track.legs["per_distance"][:, 0])

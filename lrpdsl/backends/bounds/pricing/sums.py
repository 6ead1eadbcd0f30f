"""Tracks that only add up over a route, so that its arcs can bear them."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from lrpdsl.ir import Model, Track
from lrpdsl.problem import Floats, Integers


class RouteSums:
    """The tariff, the barred steps, and the `driven` sums of the plan's rows, in that order."""

    def __init__(self, model: Model, distances: Floats, way_of: Integers) -> None:
        """`way_of` has each type's matrix among the `distances`."""
        self.model, self.driven = model, [row.driven for row in model.other_rows if row.driven]
        self._charged = [track for track in (model.tariff, model.filter.breaches) if track]
        self.tracks = self._charged + self.driven
        self._lengths = np.where(np.isfinite(distances), distances, 0.0)
        self._nothing = np.zeros_like(distances[0])
        self._way_of = model.by_kind(way_of).astype(int)

    def charges(
        self, kind: int, priced: Iterable[tuple[Track, float]] = ()
    ) -> tuple[float, Floats, Floats]:
        """What a start, each leg and each stop costs, with some further sums at their prices."""
        nodes = np.arange(len(self._nothing))
        start, legs, stops = 0.0, self._nothing, self._nothing[0]
        for track, weight in [*((track, 1.0) for track in self._charged), *priced]:
            if weight:
                on_legs = self.on_legs(track, kind, nodes[:, None], nodes)
                start = start + weight * float(self._cost(track, track.start[kind]))
                legs = legs + weight * self._cost(track, on_legs)
                stops = stops + weight * self._cost(track, track.stops["adds"][kind, nodes])
        return start, legs, stops

    def of_routes(self, nodes: np.ndarray, starts: Integers, fleets: Integers) -> Floats:
        """By route: the sum of its charges, and then each driven sum."""
        sums = np.zeros((len(fleets), 1 + len(self.driven)))
        for number, track in enumerate(self.tracks if len(fleets) else ()):
            column = max(number + 1 - len(self._charged), 0)
            sums[:, column] += self._cost(track, self.totals(track, nodes, starts, fleets))
        return sums

    def totals(self, track: Track, nodes: np.ndarray, starts: Integers, fleets: Integers) -> Floats:
        model, lasts = self.model, starts[1:] - 1
        kinds = np.repeat(model.kinds.ravel()[fleets], np.diff(starts))
        returns = model.vehicles.returns[fleets % len(model.vehicles)]
        legs = self.on_legs(track, kinds, np.roll(nodes, 1), nodes)
        amounts = legs + track.stops["adds"][kinds, nodes]
        amounts[starts[:-1]], amounts[lasts] = track.start[kinds[lasts]], legs[lasts] * returns
        return np.asarray(np.add.reduceat(amounts, starts[:-1]))

    def on_legs(
        self, track: Track, kinds: ArrayLike, origins: np.ndarray, ends: np.ndarray
    ) -> Floats:
        legs = track.leg(kinds, origins, ends)
        lengths = self._lengths[self._way_of[np.asarray(kinds)], origins, ends]
        return np.asarray(legs["adds"] + legs["per_distance"] * lengths)

    def _cost(self, track: Track, amounts: Floats) -> Floats:
        is_barring = track is self.model.filter.breaches
        return np.where(amounts > 0.5, np.inf, 0.0) if is_barring else amounts

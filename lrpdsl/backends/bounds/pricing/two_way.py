"""Searching from both ends of a route. Far fewer paths reach half way than the whole way.

It sees arcs, memories, cuts, and two gauges. For any other resource it is a relaxation.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lrpdsl.backends.bounds.pricing.costing import FleetCosts
from lrpdsl.backends.bounds.pricing.heading import UNLIMITED, Call, Heading
from lrpdsl.backends.bounds.pricing.kernels.arcs import BACKWARD, EITHER, FORWARD
from lrpdsl.backends.bounds.pricing.kernels.joining import join_paths
from lrpdsl.backends.bounds.pricing.kernels.surveying import rule_out_arcs
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.ir import Mask

SHIFT = 0.03  # of the levels: how far the middle moves away from the side that had more work
NARROW = 16  # the width up to which a search says too little about that


class TwoWaySearch:
    def __init__(self, space: RouteSpace, sibling: "TwoWaySearch | None") -> None:
        self.space, self.work = space, 0.0
        self.front: Heading = Heading(space, sibling.front if sibling else None)
        self._back: Heading = Heading(space, sibling._back if sibling else None)
        self._middles = np.ones(len(space.fleets))  # as shares of the top, in half levels

    def cheapest(
        self,
        fleet: FleetCosts,
        allowed: Mask,
        most_work: float,
        found: tuple[np.ndarray, ...],
        width: int = UNLIMITED,
    ) -> bool:
        """Write costs, stops and sizes to `found`, as `join_paths` does. False if too dear.

        Given a `width`, it may miss routes.
        """
        front, back = self._face(fleet, allowed)
        middle, self.work = int(self._middles[fleet.number] * front.top), 0.0
        done = front.grow(-fleet.start, middle, most_work, width)
        if done and back is not front:
            done = back.grow(-fleet.start, 2 * front.top - middle, most_work - front.work, width)
            self.work = back.work
            if width == UNLIMITED or width > NARROW:
                self._balance(fleet.number, front.work, back.work)
        done = done and join_paths(*self._joining(back, found))
        self.work += front.work
        return done

    def survey(
        self, fleet: FleetCosts, allowed: Mask, threshold: float, most_work: float
    ) -> tuple[Mask, Heading | None]:
        """The arcs of routes below the `threshold`; and all their last parts, if there is time."""
        front, back = self._face(fleet, allowed)
        middle, whole = int(self._middles[fleet.number] * front.top), 2 * front.top
        threshold -= fleet.start
        if done := back.grow(threshold, whole - middle, most_work):
            front.learn_from(back, middle)
            done = front.grow(threshold, whole, 2 * most_work)
        if done and back is not front:
            back.learn_from(front, -1)
            done = back.grow(threshold, whole, 2 * most_work)
        if not done:
            self._face(fleet, allowed)
            front.borrow_least(back)
            back.borrow_least(front)
        arcs = front.look_ahead(back)[1] < threshold
        if done:
            front.sweep["work"] = 0.0
            rule_out_arcs(*self._joining(back, (arcs,)))
        return arcs, back if done else None

    def calls(self, fleet: FleetCosts, allowed: Mask, found: tuple[Any, ...]) -> Iterator[Call]:
        self.front.choose(fleet, FORWARD)
        yield from self.front.calls(allowed)
        yield join_paths, self._joining(self.front, found)
        yield rule_out_arcs, self._joining(self.front, (allowed,))

    def _face(self, fleet: FleetCosts, allowed: Mask) -> tuple[Heading, Heading]:
        alike = self.space.reversible and not fleet.record["timed"][0]
        ways = [(self.front, EITHER)] if alike else [(self.front, FORWARD), (self._back, BACKWARD)]
        for heading, way in ways:
            heading.face(fleet, allowed, way)
            heading.complete()
        return self.front, ways[-1][0]

    def _balance(self, fleet: int, forward: float, backward: float) -> None:
        shift = SHIFT * ((backward > 1.3 * forward) - (forward > 1.3 * backward))
        self._middles[fleet] = min(max(self._middles[fleet] + shift, 0.4), 1.6)

    def _joining(self, back: Heading, found: tuple[Any, ...]) -> tuple[Any, ...]:
        front, memories = self.front, self.space.memories
        given = front.fleet.record, front.sweep, memories.neighbours, memories.bits, *front.levels
        paths = front.paths, front.kept, back.paths, back.kept
        return *given, *front.gauges, *front.arcs, *paths, back.least, *found

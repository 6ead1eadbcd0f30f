"""What is left of a fleet's routes below a reduced cost: fewer arcs, or a list of them all."""

from typing import Any

import numpy as np

from lrpdsl.backends.bounds.pricing.costing import DualPrices, FleetCosts
from lrpdsl.backends.bounds.pricing.domain import RoutePool
from lrpdsl.backends.bounds.pricing.heading import Call, Heading
from lrpdsl.backends.bounds.pricing.kernels.arcs import EITHER, FORWARD
from lrpdsl.backends.bounds.pricing.kernels.listing import list_routes
from lrpdsl.backends.bounds.pricing.kernels.records import NONE, PATH, RESOURCES, TOO_SLOW
from lrpdsl.backends.bounds.pricing.pricer import Pricer
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats

MOST_WORK = 100_000_000
MOST_LISTING_WORK = 300_000_000
MOST_PARTS = 1_200_000  # of routes, in one listing
HASH_SLOTS = 1 << 20


class FleetSurvey:
    """The routes whose reduced cost, with the `tolls`, is below the `threshold`.

    It uses the pricer's tables, so nothing may be priced until it is done with.
    """

    def __init__(
        self,
        pricer: Pricer,
        fleet: int,
        prices: DualPrices,
        tolls: Floats,
        threshold: float,
        allowed: Mask,
    ) -> None:
        self.pricer, self.prices = pricer, prices
        self.fleet = pricer.costing.of(fleet, prices, tolls, _all_resources(pricer))
        self.arcs, self.back = pricer.two_way.survey(self.fleet, allowed, threshold, MOST_WORK)
        if pricer.space.reversible:
            self.arcs &= self.arcs.T

    def listed(self, margin: float, effort: float) -> RoutePool | None:
        """All of them, if there are not too many, but for those with repeats.

        A route is left out if another with the same customers is cheaper by the `margin`.
        """
        pricer, space, number = self.pricer, self.pricer.space, self.fleet.number
        unpriced = DualPrices.none(space)
        with_cuts = unpriced._replace(subsets=self.prices.subsets)
        own = pricer.costing.of(number, with_cuts, 0.0, _all_resources(pricer))
        if self.back is None:
            return None
        front = pricer.two_way.front
        front.face(self.fleet, self.arcs, EITHER if self.back is front else FORWARD)
        front.sweep["work"], front.sweep["most_work"] = 0.0, effort * MOST_LISTING_WORK
        used = list_routes(*_listing(pricer, own, self.back, margin))
        if used == NONE:
            return None
        labels, depot = pricer.labels[:used], number // space.types
        ends = np.flatnonzero((labels["node"] == depot) & (labels["level"] != NONE))[1:]
        stops = np.full((len(ends), labels["memory"][ends].max(initial=1)), depot, np.uint16)
        parts = labels["parent"][ends]
        while len(left := np.flatnonzero(parts)):
            stops[left, labels["memory"][parts[left]] - 1] = labels["node"][parts[left]]
            parts[left] = labels["parent"][parts[left]]
        if space.reversible:
            is_kept = stops[:, 0] <= labels["node"][labels["parent"][ends]]
            stops, ends = stops[is_kept], ends[is_kept]
        pool = RoutePool.of(space, stops, labels["cost"][ends])
        pool.costs[:] -= pricer.inspect(number, unpriced, 0.0, pool._replace(costs=0 * pool.costs))
        return pool


def listing_call(pricer: Pricer) -> Call:
    """The kernel, with arguments of the types that it will get. It follows the pricer's calls."""
    front = pricer.two_way.front
    return list_routes, _listing(pricer, front.fleet, front, 0.0)


def _all_resources(pricer: Pricer) -> int:
    return RESOURCES & ~(TOO_SLOW * (not pricer.space.model.clock.departures_matter))


def _listing(pricer: Pricer, own: FleetCosts, back: Heading, margin: float) -> tuple[Any, ...]:
    space, front = pricer.space, pricer.two_way.front
    tables = space.own_legs[own.number % space.types], space.tables.steps, space.tables.kinks
    keys = np.random.default_rng(0).integers(2**62, size=(2, space.size))
    given = own.record, front.sweep, own.places, *tables, *front.levels, *front.gauges, *front.arcs
    rests = space.memories.neighbours, back.paths, back.kept, back.least
    room = pricer.labels[:MOST_PARTS], np.empty(MOST_PARTS, PATH), np.zeros(space.size, bool)
    return (
        *given,
        own.floors,
        *rests,
        float(margin),
        keys,
        *room,
        np.full(HASH_SLOTS, NONE, np.int32),
    )

"""One day's routes in the master."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.master.day_layout import DayLayout
from lrpdsl.backends.bounds.pricing.domain import Domain
from lrpdsl.backends.bounds.pricing.laid import LaidRoutes
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats, Integers, NodeRoute

USED = 1e-5


class DatedRoute(NamedTuple):
    day: int
    route: NodeRoute


class DayRoutes:
    """`columns` are their places among the master's routes. The master keeps all this current."""

    def __init__(self, layout: DayLayout, upper: Floats, domain: Domain) -> None:
        self.layout, self.space, self.domain = layout, layout.space, domain
        usable = np.minimum(upper[layout.is_open], upper[layout.can_serve])
        # Those that may have routes within the master's limits.
        self.live_fleets: Mask = (upper[layout.routes] * usable[:, None] > 0).ravel()
        self.live_fleets[list(domain.emptied)] = False
        self.columns, self.laid = self.appraise(())
        # Of the last solution: the whole layout's variables, and these routes.
        self.values: Floats
        self.weights: Floats

    @property
    def is_listed(self) -> bool:
        """Whether all the routes that are left are in pools."""
        return all(fleet in self.domain.pools for fleet in np.flatnonzero(self.live_fleets))

    def appraise(self, routes: Sequence[DatedRoute]) -> tuple[Integers, LaidRoutes]:
        """Where this day's are among the routes, and what they come to."""
        places = [place for place, (day, _) in enumerate(routes) if day == self.layout.number]
        return np.array(places, np.int64), self.space.appraise([routes[at].route for at in places])

    def admits(self, laid: LaidRoutes) -> Mask:
        is_left = self.live_fleets[laid.fleets] & self.domain.admits(self.space, laid)
        return np.asarray(self.space.admits(laid) & is_left)

    def used(self) -> tuple[list[NodeRoute], Floats]:
        """The routes of the last solution, and their weights."""
        used, (nodes, starts, fleets, *_) = np.flatnonzero(self.weights > USED), self.laid
        stops = (tuple(nodes[starts[at] + 1 : starts[at + 1] - 1].tolist()) for at in used)
        owners = (divmod(fleet, self.space.types) for fleet in fleets[used].tolist())
        routes = [
            NodeRoute(depot, kind, own) for (depot, kind), own in zip(owners, stops, strict=True)
        ]
        return routes, self.weights[used]

"""What a route uses up. Loads and the clock are the two shapes that have code of their own."""

import math
from functools import cached_property
from typing import Any, Self

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike, NDArray

from lrpdsl.ir.costs import PiecewiseCost
from lrpdsl.problem import TOLERANCE, Floats, Integers

# A step over a distance d, which is 0 at a stop, does three things to a track's value x:
#   x = max(keeps * x + adds + per_distance * d, floor), where `keeps` is 0 or 1;
#   it needs x <= limit;
#   it pays (price + price_per_distance * d) * max(x - free, 0), at a rate that is not negative.
IDLE_STEP = {
    "keeps": 1.0,
    "adds": 0.0,
    "per_distance": 0.0,
    "floor": -math.inf,
    "limit": math.inf,
    "price": 0.0,
    "price_per_distance": 0.0,
    "free": 0.0,
}
STEP = np.dtype([(name, float) for name in IDLE_STEP])
Steps = NDArray[Any]


def steps(shape: tuple[int, ...], **values: ArrayLike) -> Steps:
    """A table of steps, which do nothing but for the `values`."""
    table = np.empty(shape, STEP)
    for name, value in (IDLE_STEP | values).items():
        table[name] = value
    return table


@frozen(eq=False, slots=False)
class Track:
    """A number that is carried along a route, and of which less is never worse.

    It begins at `start`. Each leg takes a step, and so does each stop between the route's two
    ends. A route that does not return has no last leg. Nodes that a leg treats alike share a
    class, which keeps the table of legs small.
    """

    start: Floats  # by kind of route
    legs: Steps  # by kind, the origin's class and the end's class
    stops: Steps  # by kind and node
    origin_class: Integers  # by node
    end_class: Integers

    @classmethod
    def adding(cls, kinds: int, nodes: int, per_distance: float = 0, stop: ArrayLike = 0) -> Self:
        """The sum of an amount for each unit of distance, and one for each stop."""
        legs, alike = steps((kinds, 1, 1), per_distance=per_distance), np.zeros(nodes, np.int64)
        return cls(np.zeros(kinds), legs, steps((kinds, nodes), adds=stop), alike, alike)

    def leg(self, kinds: ArrayLike, origins: ArrayLike, ends: ArrayLike) -> Steps:
        classes = self.origin_class[np.asarray(origins)], self.end_class[np.asarray(ends)]
        return np.asarray(self.legs[np.asarray(kinds), *classes])

    def uses(self, *fields: str) -> bool:
        """Whether any step does something with one of these fields."""
        tables = self.legs, self.stops
        return any((table[name] != IDLE_STEP[name]).any() for name in fields for table in tables)

    @cached_property
    def is_priced(self) -> bool:
        return self.uses("price", "price_per_distance")

    @cached_property
    def is_sum(self) -> bool:
        """Whether it only adds up, so that nothing but its value at the end matters."""
        return not (self.uses("keeps", "floor", "limit") or self.is_priced)

    @cached_property
    def never_subtracts(self) -> bool:
        tables = self.legs, self.stops
        return all(min(table["adds"].min(), table["per_distance"].min()) >= 0 for table in tables)

    @cached_property
    def only_grows(self) -> bool:
        return self.never_subtracts and all(each["keeps"].all() for each in (self.legs, self.stops))

    @cached_property
    def is_reversible(self) -> bool:
        """Whether it surely judges a route and its reverse alike, under symmetric distances."""
        if not self.is_sum:
            return False
        _, nodes = np.unique([self.origin_class, self.end_class], axis=1, return_index=True)
        legs = self.legs[:, self.origin_class[nodes, None], self.end_class[nodes]]
        return bool((legs == legs.transpose(0, 2, 1)).all())


@frozen(eq=False)
class Resource:
    """Tracks with their own limits and prices, and a limit and a cost on their sum at the end."""

    name: str
    tracks: tuple[Track, ...]
    limit: Floats  # by kind of route
    cost: PiecewiseCost | None = None  # by kind of route
    tolerance: float = TOLERANCE

    @property
    def is_plain_limit(self) -> bool:
        """Whether it is just a limit on one sum that never falls."""
        track, *others = self.tracks
        return not others and self.cost is None and track.is_sum and track.only_grows


@frozen(eq=False)
class Load:
    """What a trip carries: the sum of its customers' amounts. A reload begins a new trip."""

    name: str
    amounts: Floats  # by node
    limit: Floats  # by vehicle type
    tolerance: float = TOLERANCE
    # By node, what is collected until the trip ends. All on board must fit after every stop.
    pickups: Floats | None = None


@frozen(eq=False)
class Clock:
    """A route's times. A vehicle waits for a place to open, and leaves when that costs least."""

    # By node. A depot opens for the first departure, and closes to the last return.
    dwell: Floats  # the time that a stop takes
    opens: Floats
    closes: Floats  # to the start of service
    lateness: PiecewiseCost  # on the start of service, with at most one kink
    # By vehicle type.
    shift_opens: Floats
    shift_closes: Floats
    longest: Floats  # of a route's duration, waiting included
    rate: Floats  # paid for each unit of that duration
    surcharge: PiecewiseCost  # on that duration
    # By kind of route and node, the most time from the departure to the start of service.
    longest_rides: Floats | None = None
    # By node and gap, two moments between which no service starts. They rise, and pad with inf.
    gaps: Floats | None = None
    # By vehicle type. A leg takes a further `break_time` for each multiple of `break_after` that
    # the route's driving time passes on it, by more than the tolerance.
    break_after: Floats | None = None
    break_time: Floats | None = None
    has_windows: bool = False  # if not, every route leaves at 0 and never waits
    tolerance: float = TOLERANCE

    @property
    def is_paid(self) -> NDArray[np.bool_]:
        """By vehicle type."""
        return np.asarray((self.rate > 0) | self.surcharge.charged)

    @property
    def departures_matter(self) -> bool:
        """Whether anything is counted from the moment at which a route leaves."""
        limited = np.isfinite(self.longest).any() or self.longest_rides is not None
        return bool(limited or self.is_paid.any())

    @property
    def matters(self) -> bool:
        return self.has_windows or self.departures_matter

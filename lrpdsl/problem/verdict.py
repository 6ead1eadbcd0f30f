"""What the verifier finds."""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from attrs import field, frozen

from lrpdsl.problem.node_plan import NodePlan, NodeRoute


@frozen
class Schedule:
    """A route with its times and loads. Leg `i` leads to stop `i`, and the last leg leads home."""

    route: NodeRoute
    legs: tuple[float, ...]  # the distance of each leg
    drives: tuple[float, ...]  # the time that each leg takes, without its breaks
    loads: tuple[float, ...]  # on board during each leg, with what was collected
    arrivals: tuple[float, ...]  # when each leg ends
    starts: tuple[float, ...]  # when each stop's service or reload starts
    departure: float
    load: float  # all that the route delivers
    depot_load: float  # the part of it that is loaded at the depot
    shares: tuple[float, ...] = ()  # by stop, the part of its order; empty if all are whole
    breaks: tuple[int, ...] = ()  # how many fall on each leg; empty if the driver takes none

    @property
    def distance(self) -> float:
        return sum(self.legs)

    @property
    def duration(self) -> float:
        return self.arrivals[-1] - self.departure


@frozen
class ScheduledPlan:
    """A plan with what follows from it, for the variants to judge."""

    plan: NodePlan
    schedules: tuple[Schedule, ...]  # in the order of the routes
    depot_loads: tuple[float, ...]


class Charge(NamedTuple):
    part: str  # a key of `costs`
    amount: float
    # What it pays for, if several periods pay for that only once: then the largest counts.
    once: Hashable = None
    # What causes it: a route, places by node, a customer on a route, or else the plan as a whole.
    schedule: Schedule | None = None
    places: tuple[int, ...] = ()


class Violation(NamedTuple):
    sentence: str


@frozen
class Verdict:
    """A plan's price, and every rule that it breaks."""

    cost: float
    costs: Mapping[str, float]
    violations: tuple[str, ...]
    scheduled: ScheduledPlan
    totals: Mapping[str, float] = field(factory=dict)  # by the name of each `total`
    # By period, its own verdict: unweighted, and without what is paid once. Then `scheduled` has
    # no routes of its own, and its depot loads are those of each depot's busiest period.
    periods: tuple["Verdict", ...] = ()
    charges: tuple[Charge, ...] = ()  # all that is not in one of `periods`

    @property
    def valid(self) -> bool:
        return not self.violations

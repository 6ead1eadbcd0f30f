"""What a back end sees of the run that it is part of."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple, Protocol

from attrs import frozen

from lrpdsl.problem.node_plan import NodePlan, NodeRoute
from lrpdsl.problem.stage import Stage


class Incumbent(NamedTuple):
    plan: NodePlan
    cost: float


class LeftOutError(Exception):
    """A back end declines a problem. The message says why, and goes into the report."""


class Link(Protocol):
    """A back end's line to the runner. Any thread may call it."""

    def remaining(self) -> float:
        """Seconds left for this back end; 0 once it should stop. Cheap, so ask often."""

    def cores(self) -> int:
        """How many it may keep busy just now."""

    def offer_plan(self, plan: NodePlan, cost: float) -> None:
        """Hand in a plan with the back end's own price, which the verifier checks."""

    def offer_attempt(self, plan: NodePlan) -> None:
        """Having found no valid plan, hand in the one that came nearest."""

    def offer_bound(self, bound: float) -> None:
        """Hand in a proved lower bound. Infinity proves that no plan exists."""

    def offer_routes(self, routes: Iterable[NodeRoute]) -> None:
        """Share routes of good plans with the other back ends."""

    def incumbent(self) -> Incumbent | None:
        """The best verified plan so far, from any back end or from the start."""

    def hint(self) -> NodePlan | None:
        """A start that is not valid: it may miss or repeat customers, and break any rule."""

    def routes(self, since: int = 0) -> Sequence[NodeRoute]:
        """The shared routes, without repeats, after the first `since`."""

    def note(self, sentence: str) -> None:
        """Tell the user something about this back end's run."""

    def compiling(self) -> AbstractContextManager[None]:
        """Say that kernels are being compiled, and stop the clock meanwhile."""


@frozen
class Catalog:
    """The names that the back ends offer, each with a line on what it is."""

    stages: Sequence[type[Stage]]
    pipelines: Mapping[str, str]
    formulations: Mapping[str, str]
    bounds: Mapping[str, str]

"""Rewrites of a model, each of which can lift a plan back."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from functools import reduce

from lrpdsl.ir import Horizon, Model
from lrpdsl.passes.blocks import drop_empty_blocks, in_each_block, merged_periods, scale_horizon
from lrpdsl.passes.options import merge_options
from lrpdsl.passes.rewrite import Rewrite
from lrpdsl.passes.scaling import scale
from lrpdsl.passes.shifting import shift_clock
from lrpdsl.passes.visits import copy_visits
from lrpdsl.problem import Incumbent, Link, NodePlan, NodeRoute

__all__ = [
    "PASSES",
    "LiftingLink",
    "Rewrite",
    "copy_visits",
    "in_each_block",
    "rewrite",
    "rewrite_horizon",
]

PASSES = (merge_options, shift_clock, scale)


def rewrite(model: Model) -> Rewrite[Model]:
    """The model as every back end takes it: each tolerance is `TOLERANCE`."""
    return reduce(Rewrite.then, PASSES, Rewrite(model))


def rewrite_horizon(horizon: Horizon) -> Rewrite[Horizon]:
    return (
        merged_periods(horizon)
        .then(drop_empty_blocks)
        .then(in_each_block(rewrite))
        .then(scale_horizon)
    )


class LiftingLink:
    """The link of a back end that works on a rewritten model."""

    def __init__(
        self, link: Link, rewritten: Rewrite[Model] | Rewrite[Horizon], unit: float | None = None
    ) -> None:
        self._link, self._rewritten, self._unit = link, rewritten, unit or rewritten.unit

    def remaining(self) -> float:
        return self._link.remaining()

    def cores(self) -> int:
        return self._link.cores()

    def offer_plan(self, plan: NodePlan, cost: float) -> None:
        self._link.offer_plan(self._rewritten.lift(plan), cost * self._unit)

    def offer_attempt(self, plan: NodePlan) -> None:
        self._link.offer_attempt(self._rewritten.lift(plan))

    def offer_bound(self, bound: float) -> None:
        self._link.offer_bound(bound * self._unit)

    def offer_routes(self, routes: Iterable[NodeRoute]) -> None:
        if isinstance(self._rewritten.model, Model):  # a route does not say which block it is of
            self._link.offer_routes(self._rewritten.lift(NodePlan((), tuple(routes))).routes)

    def incumbent(self) -> Incumbent | None:
        best = self._link.incumbent()
        return best and Incumbent(self._rewritten.lower(best.plan), best.cost / self._unit)

    def hint(self) -> NodePlan | None:
        hint = self._link.hint()
        return hint and self._rewritten.lower(hint)

    def routes(self, since: int = 0) -> Sequence[NodeRoute]:
        shared, model = self._link.routes(since), self._rewritten.model
        if isinstance(model, Horizon) or (model.copied_from is None and not model.source.sizing):
            return shared
        sizes = best.plan.sizes if (best := self._link.incumbent()) else ()
        return [self._rewritten.lower(NodePlan((), (r,), sizes=sizes)).routes[0] for r in shared]

    def note(self, sentence: str) -> None:
        self._link.note(sentence)

    def compiling(self) -> AbstractContextManager[None]:
        return self._link.compiling()

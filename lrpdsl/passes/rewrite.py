"""What a pass gives."""

from collections.abc import Callable
from typing import Generic, TypeVar

from attrs import frozen

from lrpdsl.ir import Horizon, Model
from lrpdsl.problem import NodePlan

Lowered = TypeVar("Lowered", Model, Horizon)


def unchanged(plan: NodePlan) -> NodePlan:
    return plan


@frozen(eq=False)
class Rewrite(Generic[Lowered]):
    """A model with the same best plans as the one that it was made from."""

    model: Lowered
    lift: Callable[[NodePlan], NodePlan] = unchanged  # from its plans to the earlier model's
    lower: Callable[[NodePlan], NodePlan] = unchanged  # the other way

    @property
    def unit(self) -> float:
        """What 1 of the model's cost is in the spec."""
        return self.model.frame.cost if isinstance(self.model, Model) else self.model.cost_unit

    def then(self, step: Callable[[Lowered], "Rewrite[Lowered]"]) -> "Rewrite[Lowered]":
        later = step(self.model)
        return Rewrite(
            later.model,
            lambda plan: self.lift(later.lift(plan)),
            lambda plan: later.lower(self.lower(plan)),
        )

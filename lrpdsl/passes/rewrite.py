"""What a pass gives."""

from collections.abc import Callable

from attrs import frozen

from lrpdsl.ir import Model
from lrpdsl.problem import NodePlan


def unchanged(plan: NodePlan) -> NodePlan:
    return plan


@frozen(eq=False)
class Rewrite:
    """A model with the same best plans as the one that it was made from."""

    model: Model
    lift: Callable[[NodePlan], NodePlan] = unchanged  # from its plans to the earlier model's
    lower: Callable[[NodePlan], NodePlan] = unchanged  # the other way

    def then(self, step: Callable[[Model], "Rewrite"]) -> "Rewrite":
        later = step(self.model)
        return Rewrite(
            later.model,
            lambda plan: self.lift(later.lift(plan)),
            lambda plan: later.lower(self.lower(plan)),
        )

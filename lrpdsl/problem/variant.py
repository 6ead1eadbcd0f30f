"""The interface of a variant, built in or an extension."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from lrpdsl.problem.declared import Declared
from lrpdsl.problem.errors import show
from lrpdsl.problem.records import Records, as_records

if TYPE_CHECKING:
    from lrpdsl.problem.errors import Diagnostic
    from lrpdsl.problem.problem import Problem

ROUTE_RULES = ("route_excess", "route_cost")
PLAN_RULES = ("plan_excess", "plan_cost")


class Variant(Declared):
    """A rule or a cost, with its syntax, fields, checks, meaning and MILP encoding.

    The meaning is any of four static methods, each returning a number that is not negative:
    `route_excess(route, nodes)` and `plan_excess(plan, nodes)`, which are 0 where the rule holds,
    and `route_cost(route, nodes)` and `plan_cost(plan, nodes)`. `route` is a `RouteView`, `plan`
    a `PlanView` and `nodes` is `problem.nodes`. The verifier calls them as they are, and the
    search compiles them with Numba.
    """

    _owner = "statement"
    grammar: ClassVar[str] = ""  # a Lark fragment that extends `statement`
    needs_times: ClassVar[bool] = False  # whether its MILP block reads `model.starts`

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        """Whether a variant with no statement of its own is in effect: if a field is set."""
        tables = {table.name: table for table in problem.places} | {"vehicle": problem.vehicles}
        columns = [entry for entry in cls.fields if entry.table in tables]
        return not columns or any(entry.name in tables[entry.table].given for entry in columns)

    def check(self, problem: Problem) -> Iterable[Diagnostic]:
        """Errors and warnings about the spec."""
        return ()

    def obstacles(self, problem: Problem) -> Iterable[str]:
        """Sentences that each prove, by counting, that no plan exists."""
        return ()

    def explain(self, problem: Problem, view: Any, excess: float) -> str:
        """The end of the sentence about a route or plan, as `view`, that breaks the rule."""
        return f"breaks the rule '{self.name}' by {show(excess)}"

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        """Add the MILP encoding to the Pyomo `block`, and any cost as `block.cost`."""
        raise NotImplementedError

    @property
    def has_milp(self) -> bool:
        return type(self).constrain is not Variant.constrain

    def rules(self, kinds: Iterable[str]) -> dict[str, Callable[[Any, Any], float]]:
        """Those of the four methods of the meaning, among `kinds`, that this variant has."""
        return {kind: getattr(self, kind) for kind in kinds if hasattr(self, kind)}

    @cached_property
    def settings_table(self) -> Records:
        """`settings` as one record, for a rule's `route.settings`."""
        columns = {name: np.array([value]) for name, value in self.settings.items()}
        # Numba cannot type a record without fields.
        return as_records([columns or {"unused": np.zeros(1)}], [1], {})

"""The cheapest known plan at each value of a parameter. Any plan can be priced at any value."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from lrpdsl.batch.linearity import is_straight, moves_only_prices
from lrpdsl.batch.ranges import ParamRange
from lrpdsl.problem import Plan, Problem, SpecError
from lrpdsl.report import Result, is_proved
from lrpdsl.verifier import verify

PROBES = (0.381966, 0.723607)  # parts of the range, where no formula is likely to have a corner
SAME_COST = 2e-9  # relatively: the values that are tried have ten digits
HAIR = 1e-6  # of the range


class Best(NamedTuple):
    value: float
    plan: Plan | None
    is_proved: bool

    @property
    def network(self) -> object:
        return network_of(self.plan)


def network_of(plan: Plan | None) -> object:
    return plan and (frozenset(plan.open_depots), frozenset(plan.depot_sizes.items()))


class Envelope:
    def __init__(self, span: ParamRange, load: Callable[[float], Problem | SpecError]) -> None:
        self.span, self.width = span, span.high - span.low
        self.load, self.cost = lru_cache(8)(load), cache(self._cost)
        self._probes = [span.rounded(span.low + part * self.width) for part in PROBES]

    @cached_property
    def is_whole(self) -> bool:
        """Whether the spec takes only whole numbers for it, as for a count."""
        ends_whole = self.span.low.is_integer() and self.span.high.is_integer()
        return ends_whole and isinstance(self.load(self._probes[0]), SpecError)

    @cached_property
    def _only_prices(self) -> bool:
        values = (self.span.low, *self._probes, self.span.high)
        problems = {x: each for x in values if isinstance(each := self.load(x), Problem)}
        return len(problems) == len(values) and moves_only_prices(problems)

    def is_linear(self, points: list[Best]) -> bool:
        """Whether a plan that is best at two values is best between them."""
        values, plans = [self.span.low, *self._probes, self.span.high], {x.plan for x in points}
        return self._only_prices and all(
            is_straight(values, [self.cost(value, plan) for value in values]) for plan in plans
        )

    def points(self, results: Mapping[float, Result]) -> list[Best]:
        """At each value that was solved. Of equal plans, the one before stays."""
        plans, found = dict.fromkeys(x.plan for x in results.values() if x.plan), list[Best]()
        for value, result in sorted(results.items()):
            best = min([result.plan, *plans], key=lambda plan: self.cost(value, plan))
            before = found[-1].plan if found else None
            alike = [before, *(x for x in plans if network_of(x) == network_of(before))]
            best = next((x for x in alike if x and self.is_as_good(value, x, best)), best)
            is_settled = result.status == ("optimal" if best else "infeasible")
            found.append(Best(value, best, is_settled))
        return found

    def is_as_good(self, value: float, plan: Plan | None, best: Plan | None) -> bool:
        cost, least = self.cost(value, plan), self.cost(value, best)
        if not isinstance(problem := self.load(value), Problem) or cost == math.inf:
            return least == math.inf and plan is None
        return is_proved(cost, least + SAME_COST * abs(least), problem.tolerances.cost_unit)

    def crossing(self, left: Best, right: Best) -> float:
        """Where two plans cost the same, if their costs are straight lines."""
        first, last = (
            self.cost(x.value, right.plan) - self.cost(x.value, left.plan) for x in (left, right)
        )
        return self.span.rounded(left.value + (right.value - left.value) * first / (first - last))

    def takeover(self, left: Best, right: Best) -> tuple[float, float]:
        """Close values between which the left plan fails or the right one beats it."""
        low, high = left.value, right.value
        while high - low > HAIR * self.width:
            if (middle := self.span.rounded((low + high) / 2)) in (low, high):
                break
            own, other = self.cost(middle, left.plan), self.cost(middle, right.plan)
            holds = own <= other and (own < math.inf or left.plan is None)
            low, high = (middle, high) if holds else (low, middle)
        return low, high

    def _cost(self, value: float, plan: Plan | None) -> float:
        with suppress(SpecError):  # an extension's rule may not expect another value's plan
            if plan is not None and isinstance(problem := self.load(value), Problem):
                verdict = verify(problem, plan)
                return verdict.cost if verdict.valid else math.inf
        return math.inf

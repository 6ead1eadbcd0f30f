"""Whether a parameter only moves prices, so that each plan's cost is a straight line in it."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from attrs import evolve, fields_dict

from lrpdsl.batch.fingerprint import digest_of
from lrpdsl.features import Feature
from lrpdsl.problem import Floats, Problem, Table
from lrpdsl.problem.expressions import Expression, Literal, operation_of
from lrpdsl.problem.rules import Column, RuleSet, Sum, TrackValue
from lrpdsl.problem.values import BadValueError, measure

SUPPLY_PRICES = ("rate", "fixed_cost", "distance_cost")


def moves_only_prices(problems: Mapping[float, Problem]) -> bool:
    """By the problem at each of several values. What an extension makes of one is not known."""
    first = next(iter(problems.values()))
    if not all(isinstance(x, Feature) for day in first.days for x in day.problem.variants):
        return False
    split = [_Prices(problem) for problem in problems.values()]
    if len({digest_of(each.rest) for each in split}) > 1:
        return False
    moving = set[str]()
    for own in zip(*(each.prices for each in split), strict=True):
        amounts = [numbers for _, numbers in own]
        if not is_straight(list(problems), amounts):
            return False
        moving |= {own[0][0]} if any((each != amounts[0]).any() for each in amounts) else set()
    return all(
        _has_straight_rules(list(problems), rules, moving)
        for rules in zip(*(each.rules for each in split), strict=True)
    )


def is_straight(values: Sequence[float], amounts: Sequence[Any]) -> bool:
    """Whether each column of `amounts`, which have a row for each value, lies on a line."""
    table, ends = (
        np.array(amounts, float).reshape(len(values), -1),
        (np.argmin(values), np.argmax(values)),
    )
    table = table[:, (table != table[0]).any(axis=0)]
    if not np.isfinite(table).all():
        return False
    parts = (np.array(values) - min(values)) / (max(values) - min(values))
    line = table[ends[0]] + np.outer(parts, table[ends[1]] - table[ends[0]])
    return bool((np.abs(table - line) <= 1e-9 * np.abs(table).max(axis=0)).all())


class _Prices:
    """A problem taken apart: its prices by field, its rules, and the `rest`."""

    def __init__(self, problem: Problem) -> None:
        self.prices: list[tuple[str, Floats]] = [("", np.array([x.weight for x in problem.days]))]
        self.rules: list[RuleSet] = []
        days = {period.problem: None for period in problem.days}
        numbers = {day: number for number, day in enumerate(days)}
        layout = [(period.id, numbers[period.problem]) for period in problem.days]
        self.rest = [*map(self._without, days)], layout, problem.patterns, problem.fixed_territories

    def _without(self, day: Problem) -> Problem:
        self.rules.append(day.rules)
        names = [name for name, value in vars(day).items() if isinstance(value, Table)]
        tables: dict[str, Any] = {name: self._table(getattr(day, name)) for name in names}
        sizes = tuple(evolve(size, depots=self._table(size.depots)) for size in day.sizes)
        if (supply := day.supply) is not None:
            priced = [name for name in SUPPLY_PRICES if name in fields_dict(type(supply))]
            self.prices.append(("", np.array([getattr(supply, name) for name in priced])))
            nothing: dict[str, Any] = dict.fromkeys(priced, 0.0)
            supply = evolve(supply, **nothing)
        return evolve(
            day, **tables, sizes=sizes, supply=supply, rules=RuleSet(), variants=(), params={}
        )

    def _table(self, table: Table) -> Table:
        prices = [name for name in table.columns if name.endswith(("_cost", "_fee"))]
        self.prices += [(name, table.columns[name]) for name in prices]
        return evolve(table, columns={x: y for x, y in table.columns.items() if x not in prices})


def _has_straight_rules(values: list[float], sets: Sequence[RuleSet], moving: set[str]) -> bool:
    """No limit may move, and a cost only in proportion."""
    if len({tuple((x.verb, x.scope, len(x.expressions)) for x in each.rules) for each in sets}) > 1:
        return False
    degree = _Degree(values, sets, moving)
    for rules in zip(*(each.rules for each in sets), strict=True):
        amount, *conditions = map(degree.of, zip(*(x.expressions for x in rules), strict=True))
        if rules[0].verb != "total" and (any(conditions) or amount > (rules[0].verb == "cost")):
            return False
    return True


class _Degree:
    """Of an expression, as a polynomial in the parameter. It is given as it is at each value."""

    def __init__(
        self, values: list[float], sets: Sequence[RuleSet], moving: Collection[str]
    ) -> None:
        self.values, self.sets, self.moving = values, sets, moving
        self._tracks_seen: dict[str, float] = {}

    def of(self, nodes: Sequence[Expression]) -> float:
        first = nodes[0]
        if len({(type(x), operation_of(x), len(x.parts)) for x in nodes}) > 1:
            return math.inf
        if isinstance(first, Literal):
            return 0 if all(each == first for each in nodes) else self._of_literals(nodes)
        if isinstance(first, Column):
            return float(first.name in self.moving) if all(x == first for x in nodes) else math.inf
        if isinstance(first, Sum):
            return self.of([each.term for each in nodes if isinstance(each, Sum)])
        if isinstance(first, TrackValue):
            return self._of_track(first.name)
        parts = [self.of(each) for each in zip(*(node.parts for node in nodes), strict=True)]
        match operation_of(first):
            case "+" | "-":
                return max(parts)
            case "*":
                return sum(parts)
            case "/" if not parts[1]:
                return parts[0]
            case "if" if not parts[0]:
                return max(parts)
        return math.inf if any(parts) else 0

    def _of_literals(self, nodes: Sequence[Any]) -> float:
        try:
            amounts = [measure(node.value)[0] for node in nodes]
        except BadValueError:
            return math.inf
        return 1 if is_straight(self.values, amounts) else math.inf

    def _of_track(self, name: str) -> float:
        if name not in self._tracks_seen:
            self._tracks_seen[name] = 0  # its steps read itself
            steps = zip(*(_steps(each, name) for each in self.sets), strict=True)
            self._tracks_seen[name] = math.inf if any(map(self.of, steps)) else 0
        return self._tracks_seen[name]


def _steps(rules: RuleSet, name: str) -> Iterator[Expression]:
    track = rules.tracks[name]
    yield from (track.start, track.leg, track.stop)

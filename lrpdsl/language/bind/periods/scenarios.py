"""The periods that have the same parameters, for which the spec is bound once."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from typing import Any

import numpy as np
from attrs import evolve

from lrpdsl import features
from lrpdsl.language.bind.checks.lists import check_lists
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.groups import GroupedRows
from lrpdsl.language.bind.expressions.names import Parameters
from lrpdsl.language.bind.periods.once import with_rules_marked
from lrpdsl.language.bind.periods.table import PeriodRow
from lrpdsl.language.bind.statements.own_travel import rescaled, restated
from lrpdsl.language.findings import Findings
from lrpdsl.problem import Diagnostic, Integers, Problem, SpecError

Binder = Callable[[BindContext], Problem]
NUMBERS = re.compile(r"[\d.,:]+")


class Scenario:
    """Its `problem` has the `rows` of the customers that its periods have, whose ids may recur."""

    def __init__(self, context: BindContext, problem: Problem, rows: Integers, name: str) -> None:
        self.context, self.rows, self.name = context, rows, name
        self.problem = with_rules_marked(context, problem)
        self._by_rows: dict[bytes, Problem] = {}
        self._by_content: dict[object, Problem] = {}
        self._immaterial = {"periods", "patterns"} - context.read_by_rules("customers")

    def day(self, rows: Integers, optional: Collection[str]) -> Problem:
        """Without matrices or features. Days that are alike are one object."""
        if (key := rows.tobytes()) not in self._by_rows:
            day = self.problem.with_customers(np.searchsorted(self.rows, rows).tolist())
            table = day.customers
            if optional:
                free = np.where([name in optional for name in table.ids], 0.0, table.skip_cost)
                day = evolve(
                    day, customers=evolve(table, columns=table.columns | {"skip_cost": free})
                )
            content = [
                tuple(column) if column.dtype == object else column.tobytes()
                for name, column in table.columns.items()
                if name not in self._immaterial
            ]
            essence = table.ids, *content, *table.cells.values()
            self._by_rows[key] = self._by_content.setdefault(essence, day)
        return self._by_rows[key]

    def finished(self, outer: Problem) -> dict[Problem, Problem]:
        """Each day with its matrices and features. A warning must be true of all days together."""
        extensions, findings, days = self.problem.variants, self.context.findings, {}
        if outer.travel.of(0).distance_matrix is not None and len(outer.vehicles):
            outer = evolve(outer, travel=restated(self.context, self.problem, outer.travel))
        for bare in self._by_content.values():
            day = features.with_variants(_with_travel(bare, outer), extensions)
            if len(day.customers):
                day = features.attach(day, extensions)
                own = set(features.checked(day)) if extensions else set(day.warnings)
                findings.add(*(found for found in day.warnings if found not in own))
            days[bare] = evolve(day, warnings=())
        together = features.with_variants(_with_travel(self.problem, outer), extensions)
        findings.add(*(found for found in features.checked(together) if found.severity != "error"))
        return days


def scenarios_of(
    context: BindContext,
    whole: Problem,
    periods: Sequence[PeriodRow],
    served: Sequence[Integers],
    bind: Binder,
) -> dict[Parameters, Scenario]:
    """`whole` is bound with the spec's own parameters. `served` has the rows of each period."""
    numbers, scenarios = defaultdict[Parameters, list[int]](list), {}
    for number, period in enumerate(periods):
        numbers[period.scope].append(number)
    lines = GroupedRows.singly(context.rows["customers"]) if context.varying else None
    for scope, own in numbers.items():
        name, child = periods[own[0]].id, _child(context, scope)
        if lines is None or scope is context.scope:
            scenarios[scope] = Scenario(child, whole, np.arange(len(whole.customers)), name)
            continue
        rows = np.unique(np.concatenate([served[number] for number in own]))
        rows = rows if len(rows) else np.zeros(1, np.int64)  # or it would be taken for a model
        child.rows["customers"] = lines.take(rows.tolist())
        child.usual_windows = whole.windows
        with told(context, child, name):
            problem = bind(child)
            check_lists(child, problem)
            scenarios[scope] = Scenario(child, problem, rows, name)
    return scenarios


@contextmanager
def told(context: BindContext, child: BindContext, period: str) -> Iterator[None]:
    """Raises the errors that `child` finds. Its warnings stay with it."""
    with child.findings.catching():
        yield
    if errors := child.findings.errors:
        is_usual = child.scope is context.scope
        raise SpecError(*(error if is_usual else _in_period(error, period) for error in errors))


def warnings_of(context: BindContext, scenarios: Collection[Scenario]) -> Iterator[Diagnostic]:
    """Each once, whatever its numbers. One that holds only under some parameters names a period."""
    known = set(map(_gist, context.findings.warnings))
    found: dict[object, dict[str, Diagnostic]] = defaultdict(dict)
    for scenario in scenarios:
        for warning in scenario.context.findings.warnings:
            found[_gist(warning)].setdefault(scenario.name, warning)
    for gist, by_period in found.items():
        period, warning = next(iter(by_period.items()))
        if gist not in known:
            yield warning if len(by_period) == len(scenarios) else _in_period(warning, period)


def _gist(finding: Diagnostic) -> object:
    return finding.location, NUMBERS.sub("", finding.message)


def _in_period(finding: Diagnostic, period: str) -> Diagnostic:
    return evolve(finding, message=f"in period {period}, {finding.message}")


def _child(context: BindContext, scope: Parameters) -> BindContext:
    """It starts with what is known of the spec's units."""
    names = ("origins", "timed", "bare", "bare_clocks", "rows", "ways")
    copies: dict[str, Any] = {name: copy(getattr(context, name)) for name in names}
    if scope is not context.scope:
        copies |= {"bare": [], "bare_clocks": []}
    return evolve(context, scope=scope, findings=Findings(), understood=[], **copies)


def _with_travel(day: Problem, outer: Problem) -> Problem:
    """The day, with the matrices of the `outer` problem."""
    if outer.travel.of(0).distance_matrix is None:
        return day
    nodes, supply = outer.nodes_of(day), day.supply
    if supply and outer.supply:
        supply = evolve(supply, travel=rescaled(supply.travel, outer.supply.travel.among(nodes)))
    return evolve(day, travel=outer.travel.among(nodes), supply=supply)

"""The runs of a sweep side by side, and what can be concluded from them."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from attrs import field, frozen

from lrpdsl.report.break_even import RangeFindings
from lrpdsl.report.layout import UNKNOWN, TextTable, counted, money, percent, quantity, some_of
from lrpdsl.report.result import Result

MOST_CLOSE_CALLS = 8


@frozen(eq=False)
class Scenario:
    """One run of a sweep."""

    spec: str
    params: Mapping[str, Any]
    depots: int | None
    result: Result
    report: str | None = None  # the path of its own page, from the sweep's

    @property
    def cost(self) -> float:
        return math.inf if self.result.cost is None else self.result.cost

    @property
    def bound(self) -> float:
        return -math.inf if self.result.lower_bound is None else self.result.lower_bound

    @property
    def open_depots(self) -> tuple[str, ...]:
        return self.result.plan.open_depots if self.result.plan else ()

    @property
    def trouble(self) -> str:
        """Why it has no plan."""
        return "; ".join(self.result.reasons)


class DepotChoices(NamedTuple):
    """The depots by how many of the scenarios with a plan open them, the most often first."""

    always: list[str]
    sometimes: list[str]
    never: list[str]


@frozen(eq=False, slots=False)
class Comparison:
    scenarios: tuple[Scenario, ...] = field(converter=tuple[Scenario, ...])
    ranges: tuple[RangeFindings, ...] = ()

    @cached_property
    def labels(self) -> dict[Scenario, str]:
        """A name for each scenario, made of what varies."""
        return {each: self._label(each, each.depots) or each.spec for each in self.scenarios}

    @cached_property
    def ranking(self) -> list[Scenario]:
        """The scenarios that have a plan, cheapest first."""
        planned = [each for each in self.scenarios if each.cost < math.inf]
        return sorted(planned, key=lambda each: each.cost)

    @property
    def cheapest(self) -> Scenario | None:
        return self.ranking[0] if self.ranking else None

    def grid(self) -> TextTable:
        """A row for each scenario, in their order."""
        header = ["Scenario", "Status", "Cost", "Lower bound", "Gap", "Routes", "Open depots"]
        return TextTable(header, "llrrrrl", [self._row(each) for each in self.scenarios])

    def stated_figures(self) -> TextTable | None:
        """Each `cost` and `total` of the specs, if they have any, for each scenario with a plan."""
        cells = {
            each: {f"Cost: {x}": money(result.costs[x]) for x in result.itinerary.stated_costs}
            | {f"Total: {name}": quantity(amount) for name, amount in result.totals.items()}
            for each in self.scenarios
            if (result := each.result).plan
        }
        if not (names := list(dict.fromkeys(name for row in cells.values() for name in row))):
            return None
        rows = [
            [self.labels[each], *(row.get(name, UNKNOWN) for name in names)]
            for each, row in cells.items()
        ]
        return TextTable(["Scenario", *names], "l" + "r" * len(names), rows)

    @cached_property
    def times_open(self) -> Counter[str]:
        """For each depot, the number of plans that open it."""
        opened = Counter[str]()
        for scenario in self.ranking:
            opened.update({each.depot: int(each.open) for each in scenario.result.itinerary.depots})
        return opened

    def depot_choices(self) -> DepotChoices:
        ordered, plans = self.times_open.most_common(), len(self.ranking)
        return DepotChoices(
            [depot for depot, times in ordered if times == plans],
            [depot for depot, times in ordered if 0 < times < plans],
            [depot for depot, times in ordered if not times],
        )

    @property
    def share_words(self) -> tuple[str, str, str]:
        """Where each kind of `DepotChoices` is open. A scenario without a plan opens nothing."""
        if len(self.ranking) == len(self.scenarios):
            return "all", "some", "none"
        return "every plan", "some plans", "no plan"

    def curves(self) -> dict[str, list[Scenario]]:
        """By label, the scenarios that differ only in their number of depots, fewest first."""
        curves: dict[str, list[Scenario]] = {}
        for each in sorted(self.scenarios, key=lambda each: each.depots or 0):
            if each.depots is not None:
                curves.setdefault(self._label(each, None), []).append(each)
        return {label: curve for label, curve in curves.items() if len(curve) > 1}

    def findings(self) -> list[str]:
        """Sentences on which scenarios are cheapest, and on how far their order is proved."""
        if not self.ranking:
            return ["No scenario has a plan."]
        if self.ranges:
            caveats = dict.fromkeys(caveat for each in self.ranges for caveat in each.caveats)
            found = [sentence for each in self.ranges for sentence in each.sentences()]
            return found + ([f"Note: {x}." for x in caveats] or ["The bounds prove this."])
        close_calls = list(self._close_calls())
        if (rest := len(close_calls) - MOST_CLOSE_CALLS) > 0:
            close_calls[-rest:] = [f"{counted(rest, 'more scenario')} may change places likewise."]
        if unbounded := sum(each.bound == -math.inf for each in self.ranking[1:]):
            lacking = counted(unbounded, "dearer scenario")
            close_calls.append(f"The order is not proved: there is no lower bound for {lacking}.")
        elif len(self.ranking) > 1 and not close_calls:
            close_calls.append("The bounds prove the order of the scenarios that have a plan.")
        if unknown := sum(each.result.status == "unknown" for each in self.scenarios):
            lacking = counted(unknown, "scenario")
            close_calls.append(f"For {lacking} no plan was found, though one may exist.")
        return [*self._winners(), *close_calls]

    def _winners(self) -> Iterator[str]:
        curves = self.curves()
        if len(curves) < 2:
            best = self.ranking[0]
            yield f"The cheapest plan is that of '{self.labels[best]}', at {money(best.cost)}."
            if ties := [each for each in self.ranking[1:] if math.isclose(each.cost, best.cost)]:
                labels = some_of([f"'{self.labels[each]}'" for each in ties])
                yield f"It costs the same as {labels}."
            return
        for label, curve in curves.items():
            best = min(curve, key=lambda each: each.cost)
            if best.cost < math.inf:
                depots = counted(len(best.open_depots), "depot")
                yield f"For '{label}', the cheapest plan has {depots}, at {money(best.cost)}."

    def _close_calls(self) -> Iterator[str]:
        """For each scenario, the cheapest other one that its bound leaves it room to beat."""
        for place, dearer in enumerate(self.ranking):
            if dearer.bound == -math.inf or dearer.result.status in ("optimal", "infeasible"):
                continue
            rivals = (each for each in self.ranking[:place] if each.cost > dearer.bound)
            if rival := next(rivals, None):
                yield (
                    f"'{self.labels[rival]}' and '{self.labels[dearer]}' differ by "
                    f"{money(dearer.cost - rival.cost)}, and the second could still fall by "
                    f"{money(dearer.cost - dearer.bound)}: either may be the cheaper."
                )

    @cached_property
    def _varying(self) -> set[str | None]:
        """The parameters that differ between scenarios, and None if the specs do."""
        seen = {(name, str(each.params[name])) for each in self.scenarios for name in each.params}
        values = Counter[str | None](name for name, _ in seen)
        values[None] = len({each.spec for each in self.scenarios})
        return {name for name, count in values.items() if count > 1}

    def _label(self, scenario: Scenario, depots: int | None) -> str:
        parts = [scenario.spec] * (None in self._varying)
        parts += [f"{name} = {to}" for name, to in scenario.params.items() if name in self._varying]
        return ", ".join(parts if depots is None else [*parts, counted(depots, "depot")])

    def _row(self, scenario: Scenario) -> list[str]:
        result = scenario.result
        figures = [money(result.cost), money(result.lower_bound), percent(result.gap)]
        row = [self.labels[scenario], result.status, *figures]
        if result.plan is None:
            return [*row, UNKNOWN, scenario.trouble]
        return [*row, f"{len(result.plan.routes):,}", ", ".join(scenario.open_depots)]

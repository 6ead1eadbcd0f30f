"""The values in a parameter's range at which the best network changes."""

from collections.abc import Iterator, Mapping
from typing import Any

from attrs import field, frozen

from lrpdsl.problem import Plan
from lrpdsl.report.difference import NetworkChange
from lrpdsl.report.layout import some_of


@frozen
class Change:
    at: float  # in the unit of the range
    text: str  # the same with fewer digits, as `--set` would take it
    between: tuple[float, float]  # the nearest values that were solved
    exact: bool
    plan_before: Plan | None  # None where there is no plan
    plan_after: Plan | None

    @property
    def before(self) -> tuple[str, ...] | None:
        return self.plan_before.open_depots if self.plan_before else None

    @property
    def after(self) -> tuple[str, ...] | None:
        return self.plan_after.open_depots if self.plan_after else None

    @property
    def words(self) -> str:
        old, new = self.plan_before, self.plan_after
        if old is None or new is None:
            end = "there is no plan beyond it" if self.exact else "no plan was found beyond it"
            return end if old else f"a plan begins, with {network_name(new)}"
        change = NetworkChange.between(old.open_depots, new.open_depots)
        resized = [
            f"{name} to {size}"
            for name, size in new.depot_sizes.items()
            if name in change.kept and old.depot_sizes.get(name) != size
        ]
        kinds = {"opens": change.opened, "closes": change.closed, "resizes": resized}
        verbs = (f"{verb} {some_of(names)}" for verb, names in kinds.items() if names)
        return f"the best network {' and '.join(verbs)}"


@frozen
class RangeFindings:
    """Of one spec, with one value of each other parameter and one number of depots."""

    param: str
    ends: tuple[str, str]
    spec: str
    params: Mapping[str, Any]
    depots: int | None
    label: str  # of those, if the sweep has several
    changes: tuple[Change, ...]
    caveats: tuple[str, ...]
    first: Plan | None = field(repr=False)  # the best at the low end

    def sentences(self) -> Iterator[str]:
        lead = f"For '{self.label}': " * bool(self.label)
        plan = self.changes[0].plan_before if self.changes else self.first
        state = f"the best network is {network_name(plan)}" if plan else "no plan was found"
        whole = f" to {self.ends[1]}" * (not self.changes)
        yield f"{lead}From {self.param} = {self.ends[0]}{whole}, {state}."
        for change in self.changes:
            place = f"{'At' if change.exact else 'Near'} {self.param} = {change.text}"
            yield f"{lead}{place}, {change.words}."

    def rows(self) -> Iterator[dict[str, Any]]:
        for each in self.changes:
            plans = {"before": each.plan_before, "after": each.plan_after}
            yield (
                {"param": self.param, "at": each.at}
                | {side: plan and list(plan.open_depots) for side, plan in plans.items()}
                | {
                    f"sizes_{side}": dict(plan.depot_sizes) if plan else {}
                    for side, plan in plans.items()
                }
                | {"text": each.text, "between": list(each.between), "exact": each.exact}
                | {"spec": self.spec, "params": dict(self.params), "depots": self.depots}
            )


def network_name(plan: Plan | None) -> str:
    sizes = plan.depot_sizes if plan else {}
    names = [f"{x} ({sizes[x]})" if x in sizes else x for x in (plan.open_depots if plan else ())]
    return some_of(names) or "no depot"

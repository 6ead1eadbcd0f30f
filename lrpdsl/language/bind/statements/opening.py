"""`open` and `close`."""

from typing import Any

from lrpdsl.language.bind.context import BindContext
from lrpdsl.problem import Field, Opening, Table, did_you_mean

LIMITS = {"open at least": "at_least", "open at most": "at_most"}
DEPOT_COUNT = Field("statement", "number of depots", int)


def read_opening(context: BindContext, depots: Table) -> Opening:
    forced: dict[str, set[int]] = {"open": set(), "close": set()}
    for name, setting in context.settings.groups.get("open or close", {}).items():
        context.origins[f"{setting.value}.{name}"] = setting.location
        context.note(
            f"depot {name}", "open" if setting.value == "open" else "closed", setting.location
        )
        if name in depots.row_of:
            forced[setting.value].add(depots.row_of[name])
        elif len(depots) and not context.findings.may_lack("depots"):
            remedy = did_you_mean(name, depots.ids[:5000])
            context.findings.error(f"there is no depot '{name}'", setting.location, remedy)
    counts: dict[str, Any] = {}
    for group, key in LIMITS.items():
        if limit := context.settings.get(group):
            context.origins[group] = limit.location
            with context.findings.catching():
                counts[key] = context.value(group, limit, DEPOT_COUNT)
    return Opening(frozenset(forced["open"]), frozenset(forced["close"]), **counts)

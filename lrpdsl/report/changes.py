"""What differs between two plans, as people read it."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from lrpdsl.report.difference import Difference, NetworkChange, PricedPlan
from lrpdsl.report.layout import (
    TextTable,
    counted,
    money,
    percent,
    quantity,
    signed,
    some_of,
)

MOST_VIOLATIONS = 5


def saving(baseline: PricedPlan, change: Difference | None) -> str:
    before = money(baseline.cost)
    if change is None:
        return f"The start plan costs {before}."
    share = f" ({percent(abs(change.cost / baseline.cost))})" if baseline.cost else ""
    flaw = f", which has {counted(len(baseline.violations), 'violation')}" * (not baseline.valid)
    if change.cost > 0:
        return f"It costs {money(change.cost)}{share} more than the start plan's {before}{flaw}."
    return f"It saves {money(-change.cost)}{share} on the start plan's {before}{flaw}."


def network_lines(change: NetworkChange) -> list[str]:
    kinds = {"Opens": change.opened, "Closes": change.closed, "Keeps": change.kept}
    if isinstance(change, Difference):
        kinds["Resizes"] = tuple(
            f"{each.id} from {each.before or 'no size'} to {each.after or 'no size'}"
            for each in change.resized
        )
    return [f"{verb}: {some_of(names)}" for verb, names in kinds.items() if names]


def caveats(plan: PricedPlan, name: str) -> list[str]:
    """What was added to the plan, and what it breaks."""
    lines = [f"{name} was completed:"] * bool(plan.completed)
    lines += [f"- {sentence}" for sentence in plan.completed]
    if broken := plan.violations:
        lines.append(f"{name} is priced as it is, with {counted(len(broken), 'violation')}:")
        lines += [f"- {sentence}" for sentence in broken[:MOST_VIOLATIONS]]
        lines += [f"- and {len(broken) - MOST_VIOLATIONS:,} more"] * (len(broken) > MOST_VIOLATIONS)
    return lines


def side_by_side(change: Difference, first: str, second: str) -> Iterator[TextTable]:
    """`first` and `second` head the plans' columns."""

    def rows(kind: str, show: Callable[[float], str]) -> list[list[str]]:
        old, new = getattr(change.first, kind), getattr(change.second, kind)
        return [
            [name, show(old.get(name, 0.0)), show(new.get(name, 0.0)), signed(amount, show)]
            for name, amount in getattr(change, kind).items()
        ]

    total = ["total", money(change.first.cost), money(change.second.cost), signed(change.cost)]
    yield TextTable(["Cost", first, second, "Change"], "lrrr", [*rows("costs", money), total])
    if change.totals:
        yield TextTable(["Totals", first, second, "Change"], "lrrr", rows("totals", quantity))
    if change.moved:
        flows = defaultdict[tuple[str, str], list[str]](list)
        for move in change.moved:
            flows[move.before or "(unserved)", move.after or "(unserved)"].append(move.id)
        ranked = sorted(flows.items(), key=lambda flow: -len(flow[1]))
        moves = [[*ends, f"{len(names):,}", some_of(names)] for ends, names in ranked]
        yield TextTable(["Moved from", "To", "Customers", ""], "llrl", moves).shortened()

"""What the plan changes against the start plan, and what the other networks would cost."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lrpdsl.report.alternatives import Alternatives, OtherPlan
from lrpdsl.report.html.grids import Cell, Column, Grid, choice, numbers, words
from lrpdsl.report.html.study import Keys
from lrpdsl.report.html.usage import Usage
from lrpdsl.report.layout import counted, money, percent, signed

MOST_FLOWS = 4


def moves(usage: Usage) -> Grid:
    study, change = usage.study, usage.study.difference
    assert change is not None
    rows = study.problem.depots.row_of
    flows = Counter((move.before, move.after) for move in change.moved)
    places = {flow: place for place, (flow, _) in enumerate(flows.most_common())}
    moved = sorted(change.moved, key=lambda move: places[move.before, move.after])
    old, new = (
        {each.customer: each.cost for each in plan.itinerary.customers}
        for plan in (change.first, change.second)
    )

    def depot(name: str | None) -> Cell:
        return Cell("unserved", tone="bad") if name is None else usage.depot(rows[name])

    columns = [
        words("Customer", (choice("customer", move.id) for move in moved)),
        words("From", (depot(move.before) for move in moved)),
        words("To", (depot(move.after) for move in moved)),
        numbers("Cost to serve before", (old[move.id] for move in moved), money),
        numbers("After", (new[move.id] for move in moved), money),
    ]
    keys: list[Keys] = [
        {
            "depot": tuple(rows[name] for name in (move.before, move.after) if name is not None),
            "customer": study.node_of["customer", move.id],
        }
        for move in moved
    ]
    largest = [
        f"{count:,} from {before or 'unserved'} to {after or 'unserved'}"
        for (before, after), count in flows.most_common(MOST_FLOWS)
    ]
    among = ", among them" if len(flows) > MOST_FLOWS else ":"
    note = f"{counted(len(moved), 'customer')} in the whole plan{among} {', '.join(largest)}."
    return Grid("moves", "Customers that change depot", columns, keys, note=note, most=10)


def other_networks(usage: Usage, found: Alternatives) -> Iterator[Grid]:
    rows, cost = usage.problem.depots.row_of, usage.study.result.cost or 0.0
    ranked = sorted(found.depots, key=lambda x: (not x.open, x.extra is None, x.extra))
    columns = [
        words("Depot", (usage.depot(rows[each.id]) for each in ranked)),
        words("If it were", ("closed" if each.open else "opened" for each in ranked)),
        *_extra_costs(ranked, cost),
        words("Then the best plan", (x.reason or x.changes(but=x.id) for x in ranked), "prose"),
    ]
    note = "What it would cost to decide otherwise about each depot, with all else chosen anew."
    if any(each.status in ("feasible", "unknown") for each in ranked):
        note += " A longer run may lower an extra cost that is not proved."
    keys: list[Keys] = [{"depot": rows[each.id]} for each in ranked]
    tones = ["kept" * each.open for each in ranked]
    yield Grid("why", "Why these depots", columns, keys, tones, note=note, most=12)

    others = found.runners_up
    columns = [
        words("Open depots", (", ".join(each.open_depots) or "none" for each in others)),
        *_extra_costs(others, cost),
        words("Against this plan, it", (each.changes() for each in others), "prose"),
    ]
    keys = [{"depot": tuple(rows[x] for x in (*each.open_depots, *each.closed))} for each in others]
    note = "The next best sets of depots. "
    note += "No other lies between them." if found.proved else "Others may lie between them."
    yield Grid("runners-up", "Runners-up", columns, keys, note=note)


def _extra_costs(plans: Sequence[OtherPlan], cost: float) -> list[Column]:
    def total(plan: OtherPlan) -> str:
        lacking = "no plan" if plan.status == "infeasible" else "not known"
        return lacking if plan.cost is None else money(plan.cost)

    def least(plan: OtherPlan) -> str:
        if plan.status == "optimal":
            return "proved"
        return "" if plan.least_extra is None else signed(plan.least_extra)

    shares = (each.extra / abs(cost) if cost and each.extra is not None else None for each in plans)
    return [
        words("Cost", map(total, plans), "r"),
        numbers("Extra", (each.extra for each in plans), signed),
        numbers("As a share", shares, percent),
        words("At least", map(least, plans), "r"),
    ]

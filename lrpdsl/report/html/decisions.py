"""What the plan changes, against the start plan."""

from collections import Counter

from lrpdsl.report.html.grids import Cell, Grid, choice, numbers, words
from lrpdsl.report.html.study import Keys
from lrpdsl.report.html.usage import Usage
from lrpdsl.report.layout import counted, money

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

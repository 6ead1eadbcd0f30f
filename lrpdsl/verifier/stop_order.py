"""The order of each route's stops in a plan's table."""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise

from lrpdsl.io import SourceRows
from lrpdsl.io.column_titles import stem
from lrpdsl.io.files import refusal
from lrpdsl.problem import SpecError
from lrpdsl.problem.values import Value, as_text

NUMBER = ("no", "nr", "num", "number", "#")
# Headings, as their stems.
ORDER_HEADINGS = {
    *("sequence", "seq", "position", "reihenfolge", "sortorder", "routeorder"),
    *("routesequence", "deliverysequence"),
    *(what + number for what in ("sequence", "seq") for number in NUMBER),
    *(
        what + number
        for what in ("stop", "visit", "drop", "call")
        for number in (*NUMBER, "order", "sequence", "seq", "position", "index")
    ),
}
# These give the order only if their cells look like it: `order` may be what was ordered.
LIKELY_HEADINGS = {"order", "deliveryorder", "pos", "visit", "drop", "step", "rank"}
MOST_SPREAD = 4 / 3  # of a route's numbers over its stops, since some may have been struck out
MOST_LIKELY_SPREAD = 4

RouteRows = Sequence[Sequence[int]]


def in_order(
    rows: SourceRows,
    routes: RouteRows,
    ends: Collection[int],
    candidates: Collection[str],
    ids: list[str],
) -> RouteRows:
    """`routes` as one of the `candidates` orders them. A column that only might is an error.

    `ends` are the rows that seem to be a route's start or end, which need no number.
    `ids` are the stops', which a spare column may repeat.
    """
    columns = {name: _column(rows, name) for name in candidates}
    inner = [[row for row in route if row not in ends] for route in routes]
    spreads = {
        name: min(_spread(cells, routes), _spread(cells, inner)) for name, cells in columns.items()
    }

    def by(name: str) -> RouteRows:
        return [_sorted(rows, name, columns[name], route, ends) for route in routes]

    named = [name for name in columns if stem(name) in ORDER_HEADINGS and any(columns[name])]
    named = ["sequence"] if "sequence" in named else named
    named = named or [
        n for n in columns if stem(n) in LIKELY_HEADINGS and spreads[n] <= MOST_SPREAD
    ]
    for name in named[1:]:
        if by(name) != by(named[0]):
            both = f"'{rows.titles[named[0]]}' and '{rows.titles[name]}'"
            message = f"the columns {both} put the stops in different orders"
            raise refusal(message, rows.locate_header(name), "head the right one 'sequence'")
    if named:
        return by(named[0])
    for name, spread in spreads.items():
        most = MOST_LIKELY_SPREAD if stem(name) in LIKELY_HEADINGS else MOST_SPREAD
        if spread <= most and by(name) != routes and rows.texts(name) != ids:
            message = (
                f"the column '{rows.titles[name]}' numbers each route's stops in another order "
                "than the rows: is it the order of visits?"
            )
            remedy = "if so, head it 'sequence'; if not, remove it"
            raise refusal(message, rows.locate_header(name), remedy)
    return routes


def _column(rows: SourceRows, name: str) -> list[Value]:
    """A spare column may have a twin or failed formulas, and then it numbers nothing."""
    try:
        return rows.values(name)
    except SpecError:
        if stem(name) in ORDER_HEADINGS:
            raise
        return [None] * len(rows)


def _sorted(
    rows: SourceRows,
    column: str,
    cells: Sequence[Value],
    route: Sequence[int],
    ends: Collection[int],
) -> list[int]:
    numbers: dict[int, float] = {}
    for row in route:
        number = cells[row]
        if row in ends and (not isinstance(number, float) or number in numbers.values()):
            number = math.inf if numbers else -math.inf
        if not isinstance(number, float):
            message = f"this stop needs a number in the column '{rows.titles[column]}'"
            raise refusal(message, rows.locate(row, column))
        numbers[row] = number
    ordered = sorted(route, key=numbers.__getitem__)
    for before, row in pairwise(ordered):
        if numbers[before] == numbers[row] and ordered != route:
            message = f"two stops of this route have the number {as_text(numbers[row])}"
            raise refusal(message, rows.locate(row, column), "number the whole route through")
    return ordered


def _spread(cells: Sequence[Value], routes: RouteRows) -> float:
    """1 if each route's cells count up in some order, more with gaps, and infinite otherwise."""
    counts = [
        [int(c) for row in route if isinstance(c := cells[row], float) and c.is_integer()]
        for route in routes
    ]
    if any(len(set(count)) < len(route) for count, route in zip(counts, routes, strict=True)):
        return math.inf
    counts, every = [count for count in counts if count], [n for count in counts for n in count]
    step = 1 if any(number % 10 for number in every) else 10
    # The count starts again on each route or runs on. Its first number may be the depot's.
    starts = [min(every, default=0)] if len(set(every)) == len(every) else map(min, counts)
    if not counts or not all(0 <= start <= 2 * step for start in starts):
        return math.inf
    return sum((max(count) - min(count)) // step + 1 for count in counts) / len(every)

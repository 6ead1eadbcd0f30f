"""Which vehicle types and depots may serve a customer, and where a type may be based."""

from collections.abc import Container

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from lrpdsl.problem.table import Integers, Table

Allowed = NDArray[np.bool_]

MOST_PARTS = 6  # between the commas of one id in a list, as in an address


@frozen(eq=False)
class AllowedPairs:
    """Read-only tables by row. Where no list is given they take no memory."""

    vehicles: Allowed  # by customer and type
    depots: Allowed  # by customer and depot
    bases: Allowed  # by type and depot
    restricted: bool  # whether any list is given

    def for_depots(self, rows: Integers) -> "AllowedPairs":
        def gathered(table: Allowed) -> Allowed:
            shape = len(table), len(rows)
            return np.broadcast_to(table[:, rows] if self.restricted else True, shape)

        return evolve(self, depots=gathered(self.depots), bases=gathered(self.bases))


def listed_names(text: str, known: Container[str] = ()) -> list[str]:
    """The names in a list, which is text with commas between them. A `known` one may hold some."""
    if text in known:
        return [text]
    parts, names, first = text.split(","), [], 0
    while first < len(parts):
        ends = range(min(first + MOST_PARTS, len(parts)), first + 1, -1)
        end = next((x for x in ends if ",".join(parts[first:x]).strip() in known), first + 1)
        names.append(",".join(parts[first:end]).strip())
        first = end
    return list(filter(None, names))


def eligibility(customers: Table, depots: Table, vehicles: Table) -> AllowedPairs:
    lists = [
        (customers, "vehicles", vehicles),
        (customers, "depots", depots),
        (vehicles, "depots", depots),
    ]
    texts = [table.columns.get(name, np.full(len(table), "")).tolist() for table, name, _ in lists]
    tables = [_allowed(cells, named) for cells, (_, _, named) in zip(texts, lists, strict=True)]
    return AllowedPairs(tables[0], tables[1], tables[2], any(map(any, texts)))


def _allowed(cells: list[str], named: Table) -> Allowed:
    if not any(cells):
        return np.broadcast_to(True, (len(cells), len(named)))
    allowed = np.ones((len(cells), len(named)), bool)
    for row, cell in zip(allowed, cells, strict=True):
        if names := listed_names(cell, named.row_of):
            row[:] = False
            row[[named.row_of[name] for name in names if name in named.row_of]] = True
    allowed.flags.writeable = False
    return allowed

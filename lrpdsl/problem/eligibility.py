"""Which vehicle types and depots may serve a customer, and where a type may be based."""

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from lrpdsl.problem.table import Integers, Table

Allowed = NDArray[np.bool_]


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


def listed_names(text: str) -> list[str]:
    """The names in a list, which is text with commas between them."""
    return [name for part in text.split(",") if (name := part.strip())]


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
        # An id may hold a comma itself.
        names = [cell] if cell in named.row_of else listed_names(cell)
        if names:
            row[:] = False
            row[[named.row_of[name] for name in names if name in named.row_of]] = True
    allowed.flags.writeable = False
    return allowed

"""Finding the table in a plan's file, and what its headings mean."""

import re
from contextlib import suppress
from itertools import chain
from os import PathLike, fspath

from lrpdsl.io import SourceRows, read_rows
from lrpdsl.io.sources import without_total
from lrpdsl.problem import (
    Problem,
    SpecError,
)
from lrpdsl.verifier.period_names import PERIOD_HEADINGS, Dated, period_column
from lrpdsl.verifier.stop_order import ORDER_HEADINGS

COLUMNS = ("route", "depot", "vehicle", "stop", "kind")
# Headings that stand in for a missing one.
OTHER_NAMES = {
    "route": ("route no", "route number", "route #", "route id", "tour"),
    "depot": ("depot id", "depot name"),
    "vehicle": ("vehicle type",),
    "stop": ("customer", "customer id", "stop id", "stop name"),
}
# The further columns of stops.csv.
FIGURES = (
    *("distance", "arrival", "start", "departure", "late", "delivered", "load"),
    "collected",
    "amount",
    "trips",
)
HEADINGS_READ: tuple[str, ...] = (
    *COLUMNS,
    *chain(*OTHER_NAMES.values()),
    *PERIOD_HEADINGS,
    *FIGURES,
)
HEADINGS_READ += ("sequence", "size", "depot_size", *sorted(ORDER_HEADINGS))
STOPS_SHEET = "Stops"  # of plan.xlsx, whose other sheets have some of the same headings


def plan_rows(path: str | PathLike[str]) -> SourceRows:
    wanted = ORDER_HEADINGS.union(COLUMNS, *OTHER_NAMES.values())
    if re.search(r"\.(xls[xmb]?|ods)$", fspath(path), re.IGNORECASE):
        with suppress(SpecError):
            if all(map((rows := read_rows(path, wanted, STOPS_SHEET)).has, ("route", "stop"))):
                return rows if rows.has("kind") else without_total(rows)
    rows = read_rows(path, wanted)
    rows = rows.without_units() if len(rows) else rows
    ends_in_kind = rows.has("kind") and any(rows.cells("kind")[-1:])  # a depot may be called Total
    return rows if ends_in_kind else without_total(rows)


def periods_of(rows: SourceRows, problem: Problem) -> Dated | None:
    taken = {rows.find(name) or "" for name in (*COLUMNS, *chain(*OTHER_NAMES.values()))}
    return period_column(rows, problem, taken) if problem.periods else None

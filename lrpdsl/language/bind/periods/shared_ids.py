"""Rows of the customers that have one id: they are one place, in different periods."""

from collections.abc import Sequence

import numpy as np

from lrpdsl.io import limits
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.periods.table import PeriodRow
from lrpdsl.language.findings import first_few
from lrpdsl.language.syntax.layers import BY
from lrpdsl.problem import Diagnostic, Integers, Problem, show
from lrpdsl.problem.values import quoted


def check_shared_ids(
    context: BindContext,
    whole: Problem,
    customers: Integers,
    periods: Sequence[PeriodRow],
    served: Sequence[Integers],
) -> None:
    """By row, `customers` has the number of its id. `served` has the rows of each period."""
    _check_places(context, whole, customers)
    twins: dict[int, tuple[int, str]] = {}
    for period, rows in zip(periods, served, strict=True):
        rows = rows[np.argsort(customers[rows], kind="stable")]
        for at in np.flatnonzero(np.diff(customers[rows]) == 0).tolist():
            twins.setdefault(int(rows[at + 1]), (int(rows[at]), period.id))
    source, errors = context.rows["customers"], []
    remedy = "give each row its own 'periods'"
    if by := context.settings.get("periods", BY):
        remedy = f"to add them up, group by the id and {by.value}, and assign demand = sum(...)"
    for row in sorted(twins)[: limits.ERRORS_PER_COLUMN]:
        first, name = twins[row]
        message = f"two customers have the id {quoted(whole.customers.ids[row])} in period {name}"
        related = ((source.locate(first), "the first is here"),)
        errors.append(Diagnostic(message, source.locate(row), remedy, related=related))
    context.findings.add(*first_few(errors, len(twins)))


def _check_places(context: BindContext, whole: Problem, customers: Integers) -> None:
    if whole.travel.coordinates is None:
        return
    table, points = whole.customers, whole.travel.coordinates[whole.customer_nodes]
    firsts = np.unique(customers, return_index=True)[1][customers]
    moved, errors = np.flatnonzero(np.abs(points - points[firsts]).max(axis=1) > 1e-9), []
    for row in moved[: limits.ERRORS_PER_COLUMN]:
        here, there = (", ".join(map(show, points[each])) for each in (row, firsts[row]))
        message = f"customer {table.ids[row]} is at {here} here, but at {there} in another row"
        related = ((table.row_locations[firsts[row]], "the other is here"),)
        remedy = "rows that share an id must share its place"
        errors.append(Diagnostic(message, table.row_locations[row], remedy, related=related))
    context.findings.add(*first_few(errors, len(moved)))

"""Windows that contradict themselves, have no effect, or cannot be met."""

from collections.abc import Iterator, Sequence

import numpy as np

from lrpdsl.features.feature import has_rows, is_set
from lrpdsl.features.wording import about_rows, listed, moment, no_effect, row_location, warning
from lrpdsl.problem import TOLERANCE, UNLIMITED, Diagnostic, Field, Problem, Table

PRICES = ("late_fee", "late_cost")


def contradictions(problem: Problem) -> Iterator[Diagnostic]:
    yield from _ends_before_start(problem, problem.depots, "depot", "latest")
    yield from _ends_before_start(problem, problem.customers, "customer", "latest")
    yield from _ends_before_start(problem, problem.vehicles, "vehicle", "latest")
    if problem.windows == "soft":
        yield from _ends_before_start(problem, problem.customers, "customer", "deadline")


def _ends_before_start(problem: Problem, table: Table, kind: str, end: str) -> Iterator[Diagnostic]:
    first, last = table.earliest, table.columns[end]
    for message, location in about_rows(
        table,
        first > last + TOLERANCE,
        end,
        lambda row: (
            f"{kind} {table.ids[row]} has its earliest, {moment(problem, first[row])}, "
            f"after its {end}, {moment(problem, last[row])}"
        ),
    ):
        yield Diagnostic(message, location, "a time after midnight is written like 26:30")


def idle_settings(problem: Problem, fields: Sequence[Field]) -> Iterator[Diagnostic]:
    tables = {"customers": problem.customers, "depots": problem.depots, "vehicle": problem.vehicles}
    used = [field for field in fields if is_set(problem, [field])]
    for field in used:
        table = tables[field.table]
        idle = field.name in PRICES or (
            field.name == "deadline" and all(table.deadline > table.latest)
        )
        if problem.windows == "none" or (idle and problem.windows == "hard"):
            yield no_effect(table, field.name, f"under 'windows {problem.windows}'")
    if problem.windows != "none" and not used and has_rows(problem):
        message = "the windows have no effect: nothing has an earliest or a latest"
        yield warning(message, problem.origins.get("windows"))
    if problem.windows == "soft":
        yield from _idle_lateness(problem)


def _idle_lateness(problem: Problem) -> Iterator[Diagnostic]:
    customers = problem.customers
    can_be_late = customers.latest < customers.deadline
    free = can_be_late & (customers.late_fee == 0) & (customers.late_cost == 0)
    if free.any():
        names = listed([customers.ids[row] for row in np.flatnonzero(free)])
        limited = not customers.given.keys().isdisjoint([*PRICES, "deadline"])
        meant = limited and "windows" in problem.origins
        yield Diagnostic(
            f"lateness is free at {names}, so 'latest' has no effect there",
            problem.origins.get("windows") or row_location(customers, int(free.argmax()), "latest"),
            "set 'late_fee' or 'late_cost', or a 'deadline' equal to 'latest'"
            + ("" if meant else "; if it is free, write 'windows soft' and a price of 0"),
            "warning" if meant else "error",
        )
    for field in PRICES:
        prices = customers.columns[field]
        if prices.any() and not prices[can_be_late].any():
            yield no_effect(customers, field, "where no start can be after 'latest'")
    for message, location in about_rows(
        customers,
        (customers.deadline < customers.latest) & (customers.latest < UNLIMITED),
        "deadline",
        lambda row: (
            f"customer {customers.ids[row]} has its deadline before its latest, "
            "so its latest has no effect"
        ),
    ):
        yield warning(message, location)

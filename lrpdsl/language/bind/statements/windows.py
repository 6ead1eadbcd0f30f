"""Which kind of windows a spec has, and what their ends mean."""

from typing import Any

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import is_set
from lrpdsl.features.windows import Windows
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.tables.spans import read_opening_hours
from lrpdsl.problem import Problem, Table
from lrpdsl.problem.sizes import with_options

PRICES = ("late_fee", "late_cost")
DAY = 1440


def with_windows(context: BindContext, problem: Problem) -> Problem:
    """Without a statement, the windows that are given hold."""
    kind: Any = context.statement("windows")
    customers, assigned = problem.customers, context.settings.entries("customers")
    problem = evolve(problem, opening_hours=read_opening_hours(context, problem))
    if kind is None and context.usual_windows != "none":
        kind = context.usual_windows
    elif kind is None:
        priced = any(name in assigned or customers.columns[name].any() for name in PRICES)
        given = is_set(with_options(problem), Windows.fields) or bool(problem.opening_hours)
        kind = "none" if not given else "soft" if priced else "hard"
        if given:
            context.note("windows", kind, "the window fields")
    tables = {"customers": customers, "depots": problem.depots, "vehicles": problem.vehicles}
    if context.clock_times:
        tables = {name: _until_midnight(table) for name, table in tables.items()}
        sizes = tuple(evolve(size, depots=_until_midnight(size.depots)) for size in problem.sizes)
        problem = evolve(problem, sizes=sizes)
    if kind == "hard":
        columns = tables["customers"].columns
        latest = np.minimum(columns["latest"], columns["deadline"])
        tables["customers"] = evolve(customers, columns=columns | {"latest": latest})
    return evolve(problem, windows=kind, **tables)  # type: ignore[arg-type]


def _until_midnight(table: Table) -> Table:
    """A window that ends at midnight ends on the day that it starts."""
    columns = dict(table.columns)
    for name in columns.keys() & {"latest", "deadline"}:
        end = columns[name]
        at_midnight = (end == 0) | ((end == DAY) & (table.earliest > DAY))
        columns[name] = np.where(at_midnight, (table.earliest // DAY + 1) * DAY, end)
    return evolve(table, columns=columns)

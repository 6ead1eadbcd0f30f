"""Today's network as people know it: a whole plan, or only each customer's depot."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from attrs import evolve, field, frozen

from lrpdsl.io import SourceRows
from lrpdsl.io.column_titles import stem
from lrpdsl.io.files import refusal
from lrpdsl.problem import Location, Plan, Problem, SpecError, did_you_mean
from lrpdsl.verifier.names import spelling_in
from lrpdsl.verifier.plan_cells import GUARD, size_heading, sizes_in
from lrpdsl.verifier.plan_headings import OTHER_NAMES, periods_of, plan_rows
from lrpdsl.verifier.plan_sol import read_solution
from lrpdsl.verifier.plan_table import plan_in
from lrpdsl.verifier.reading import PlanDocument, read_document
from lrpdsl.verifier.stop_order import ORDER_HEADINGS

PlanSource = Plan | Mapping[str, Any] | str | os.PathLike[str]
Homes = Mapping[str, tuple[str, ...]]  # the depots of each customer


@frozen
class Start:
    plan: Plan
    homes: Homes = field(factory=dict)
    dated_homes: Mapping[str, Homes] = field(factory=dict)  # by the name of a period


def read_start(source: PlanSource, problem: Problem) -> Start:
    check_is_plan(source)
    if isinstance(source, Plan):
        return Start(source)
    if (found := read_document(source)) is not None:
        return _from_document(*found, problem)
    assert not isinstance(source, Mapping)
    if plan := read_solution(source, problem):
        return Start(plan)
    rows = plan_rows(source)
    pairs = None if _has_routes(rows) else _assignments(rows, problem)
    column = periods_of(rows, problem)
    if pairs is None:
        is_standing = len(problem.periods) > 1 and column is None
        return Start(plan_in(rows, evolve(problem, periods=()) if is_standing else problem))
    forced = (problem.depots.ids[depot] for depot in sorted(problem.opening.forced_open))
    sizes = sizes_in(rows, problem, [depot for _, depot in pairs])
    dated = defaultdict[str, list[tuple[str, str]]](list)
    for period, pair in zip(column[1] if column else (), pairs, strict=False):
        dated[period].append(pair)
    start = _with_homes(Plan(tuple(forced), (), depot_sizes=sizes), pairs)
    return evolve(start, dated_homes={name: _homes(own) for name, own in dated.items()})


def check_is_plan(source: object) -> None:
    if not isinstance(source, Plan | Mapping | str | os.PathLike):
        kind = "None" if source is None else f"a {type(source).__name__}"
        raise SpecError(f"a plan is a Plan, a dict or the path of a file, not {kind}")


def _with_homes(plan: Plan, pairs: Sequence[tuple[str, str]]) -> Start:
    opened = dict.fromkeys([*plan.open_depots, *(depot for _, depot in pairs if depot)])
    return Start(evolve(plan, open_depots=(*opened,)), _homes(pairs))


def _homes(pairs: Iterable[tuple[str, str]]) -> Homes:
    homes = defaultdict[str, dict[str, None]](dict)
    for customer, depot in pairs:
        if customer:
            homes[customer] |= dict.fromkeys(filter(None, [depot]))
    return {customer: (*depots,) for customer, depots in homes.items()}


def _from_document(file: str, document: Any, problem: Problem) -> Start:
    reader = PlanDocument(file, problem)
    if not isinstance(document, Mapping):
        return Start(reader.plan(document))
    assigned = document.get("assignments") or {}
    if not isinstance(assigned, Mapping):
        remedy = 'write it like {"C1": "North"}'
        raise refusal("assignments must give each customer's depot", Location(file), remedy)
    pairs = [
        (reader.id(customer, "a key of assignments"), reader.id(depot, f"assignments.{customer}"))
        for customer, depot in ((x, "" if own is None else own) for x, own in assigned.items())
    ]
    misspelt = any(did_you_mean(str(key), ["routes"]) for key in document)
    routeless = (
        pairs or document.get("open_depots") or document.get("depot_sizes")
    ) and not misspelt
    return _with_homes(reader.plan({"routes": [], **document} if routeless else document), pairs)


def _has_routes(rows: SourceRows) -> bool:
    """A misspelt heading counts, so that it is an error and no route is thrown away."""
    return any(map(rows.find, ("route", *OTHER_NAMES["route"]))) or any(
        stem(title) in ORDER_HEADINGS or did_you_mean(title, ["route"]) for title in rows.titles
    )


def _assignments(rows: SourceRows, problem: Problem) -> list[tuple[str, str]] | None:
    """Each row's customer and depot, or None if the table is not of that kind."""
    spelling = spelling_in(problem)
    columns: dict[str, list[str]] = {}
    for title in rows.titles:
        try:
            columns[title] = [spelling(GUARD.sub("", text)) for text in rows.texts(title)]
        except SpecError:  # a twin, which is at fault only if it is asked for by name
            if stem(title) in ("depot", "customer", "stop"):
                raise
    depot = _column(rows, columns, "depot", OTHER_NAMES["depot"], ())
    others = {title: cells for title, cells in columns.items() if title != depot}
    names = ("stop", *OTHER_NAMES["stop"])
    customer = _column(rows, others, "customer", names, problem.customers.row_of)
    if customer is not None and depot is None:
        del others[customer]
        depot = _column(rows, others, "depot", (), problem.depots.row_of)
    if depot is None or (customer is None and others.keys() - {size_heading(rows, problem)}):
        return None
    return list(
        zip(columns[customer] if customer else [""] * len(rows), columns[depot], strict=True)
    )


def _column(
    rows: SourceRows,
    columns: Mapping[str, list[str]],
    kind: str,
    names: Iterable[str],
    ids: Collection[str],
) -> str | None:
    """The one with such a heading, or else the one that holds mostly such ids."""
    if named := next((x for x in map(rows.find, (kind, *names)) if x in columns), None):
        return named
    fitting = [
        title
        for title, cells in columns.items()
        if 2 * sum(cell in ids for cell in cells) > sum(map(bool, cells))
    ]
    if rivals := [title for title in fitting if columns[title] != columns[fitting[0]]]:
        both = f"'{rows.titles[fitting[0]]}' and '{rows.titles[rivals[0]]}'"
        message = f"the columns {both} could both be the {kind}"
        raise refusal(message, rows.locate_header(rivals[0]), f"head the right one '{kind}'")
    return fitting[0] if fitting else None

"""What the sheets of a plan's workbook hold."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from lrpdsl.io.column_titles import stem
from lrpdsl.io.grid import heading
from lrpdsl.problem import Problem, Table
from lrpdsl.report.difference import Difference
from lrpdsl.report.layout import counted
from lrpdsl.report.result import Result, Row
from lrpdsl.report.summary import headline
from lrpdsl.report.tables import COLUMNS, columns_of, result_rows
from lrpdsl.verifier.plan_headings import HEADINGS_READ, STOPS_SHEET


class Sheet(NamedTuple):
    name: str
    columns: list[str]
    rows: list[Row]
    own: Collection[str] = ()  # the user's columns


def sheets(problem: Problem, result: Result) -> Iterator[Sheet]:
    """Those of the plan always, and the others if they have a row."""
    tables = result_rows(result)

    def sheet(name: str, rows: list[Row], file: str = "") -> Sheet:
        return Sheet(name, columns_of(rows, COLUMNS.get(file, ())), rows)

    yield Sheet("Summary", ["item", "value"], [*_summary(result)])
    depots = sheet("Depots", tables["depots.csv"], "depots.csv")
    yield _with_own(depots, problem.depots, "depot")
    yield sheet("Routes", tables["routes.csv"], "routes.csv")
    stops = sheet(STOPS_SHEET, [*_numbered(tables["stops.csv"])], "stops.csv")
    columns = [name for name in stops.columns if name != "sequence"]
    columns.insert(columns.index("stop"), "sequence")
    yield _with_own(stops._replace(columns=columns), problem.customers, "stop", HEADINGS_READ)
    customers = sheet("Cost to serve", tables["cost_to_serve.csv"], "cost_to_serve.csv")
    yield _with_own(customers, problem.customers, "customer")
    change, others = result.difference, result.alternatives
    moved = sheet("Moved", change.to_dict()["moved"] if change else [])
    further = [
        sheet("Costs", _costs(result, change)),
        sheet("Periods", tables["by_period.csv"], "by_period.csv"),
        sheet("Fleet", tables["fleet_to_own.csv"]),
        sheet("Vehicles", result.vehicle_rows()),
        sheet("Sites", result.site_rows()),
        _with_own(
            moved._replace(columns=["customer", "from", "to"]), problem.customers, "customer"
        ),
        sheet("Why these depots", others.depot_rows() if others else []),
        sheet("Runners-up", others.runner_up_rows() if others else []),
    ]
    yield from (each for each in further if each.rows)


def _summary(result: Result) -> Iterator[Row]:
    decision, baseline, change = result.decision, result.baseline, result.difference
    items: list[tuple[str, object]] = [
        ("title", result.name),
        ("result", " ".join(headline(result))),
        *((key, getattr(result, key)) for key in ("status", "cost", "lower_bound", "gap")),
        ("start_cost", result.start_cost),
        ("saving", change and 0 - change.cost),
    ]
    for verb in ("opened", "closed", "kept") if decision else ():
        items.append((verb, ", ".join(getattr(decision, verb))))
    items.append(("moved", change and counted(len(change.moved), "customer")))
    remarks = {
        "added to the start": baseline.completed if baseline else (),
        "broken by the start": baseline.violations if baseline else (),
        "warning": (*result.itinerary.warnings, *result.warnings),
        "note": result.notes,
        "fault": result.faults,
    }
    items += [(kind, sentence) for kind, sentences in remarks.items() for sentence in sentences]
    return ({"item": item, "value": value} for item, value in items if value not in (None, ""))


def _costs(result: Result, change: Difference | None) -> list[Row]:
    rows, once = result.cost_rows(), result.itinerary.paid_once
    gone = (part for part in result.start_costs if change and part not in result.costs)
    rows[len(result.costs) : 0] = [{"kind": "cost", "name": part, "amount": 0.0} for part in gone]
    for row in rows:
        is_cost, name = row["kind"] == "cost", row["name"]
        if result.itinerary.periods and is_cost:
            row["paid_once"] = once.get(name, 0.0)
        if change:
            row["start_amount"] = (result.start_costs if is_cost else result.start_totals).get(
                name, 0.0
            )
            row["change"] = (change.costs if is_cost else change.totals)[name]
    return rows


def _numbered(stops: Iterable[Row]) -> Iterator[Row]:
    """So that the plan is the same however the sheet is sorted."""
    for route, rows in groupby(stops, key=lambda row: row.get("route")):
        for number, row in enumerate(rows, 1):
            yield row if route is None else row | {"sequence": number}


def _with_own(sheet: Sheet, table: Table, key: str, reserved: Sequence[str] = ()) -> Sheet:
    """With the user's own columns after the id. A heading that is taken begins with `your`."""
    taken, titles = {stem(heading(name)) for name in (*sheet.columns, *reserved)}, {}
    for title in table.own_columns:
        name = title
        while stem(heading(name)) in taken:
            name = f"your {name}"
        taken.add(stem(heading(name)))
        titles[name] = table.own_columns[title]
    if not titles:
        return sheet
    rows = [
        row | {name: cells.get(row[key]) for name, cells in titles.items()}
        if row.get("kind", "customer") in ("customer", "unserved")
        else row
        for row in sheet.rows
    ]
    after = sheet.columns.index(key) + 1
    return Sheet(
        sheet.name, [*sheet.columns[:after], *titles, *sheet.columns[after:]], rows, titles
    )

"""Results as CSV files that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from lrpdsl.report.layout import clock
from lrpdsl.report.result import Result, Row, route_key

# The first columns of each file, which it has even without a row.
COLUMNS = {
    name: columns.split()
    for name, columns in {
        "routes.csv": "route depot vehicle distance departure end duration load customers",
        "stops.csv": "route depot vehicle stop kind distance arrival start departure late "
        "delivered load",
        "depots.csv": "depot open routes customers load capacity",
        "costs_and_totals.csv": "kind name amount",
        "cost_to_serve.csv": "customer depot visits delivered cost cost_per_unit",
        "by_period.csv": "period weight cost weighted_cost routes customers unserved load distance",
        "fleet_to_own.csv": "depot vehicle owned",
    }.items()
}
ONLY_WITH_ROWS = ("by_period.csv", "fleet_to_own.csv")
MOMENTS = ("arrival", "start", "departure", "end")
# A spreadsheet runs text that starts with one of these, or drops the character.
ACTIVE = ("=", "+", "-", "@", "\t", "\r", "'")


def result_rows(result: Result) -> dict[str, list[Row]]:
    return {
        "routes.csv": result.route_rows(),
        "stops.csv": [*_legs(result), *_rest_of_plan(result)],
        "depots.csv": result.depot_rows(),
        "costs_and_totals.csv": result.cost_rows(),
        "cost_to_serve.csv": result.customer_rows(),
        "by_period.csv": result.period_rows(),
        "fleet_to_own.csv": result.fleet_rows(),
    }


def result_tables(result: Result) -> dict[str, str | None]:
    """The text of each file, or None if this result has no such file."""
    moments = MOMENTS if result.itinerary.clock_times else ()
    return {
        name: as_csv(
            columns_of(rows, COLUMNS[name]),
            [row | {key: clock(row[key]) for key in moments if key in row} for row in rows],
        )
        if rows or name not in ONLY_WITH_ROWS
        else None
        for name, rows in result_rows(result).items()
    }


def columns_of(rows: Sequence[Row], usual: Sequence[str] = ()) -> list[str]:
    """The period, the usual ones, and then any that only this problem has."""
    filled = dict.fromkeys(key for row in rows for key, cell in row.items() if cell is not None)
    return list(dict.fromkeys([*["period"] * ("period" in filled), *usual, *filled]))


def as_csv(columns: Sequence[str], rows: Iterable[Row]) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    text = buffer.getvalue()
    # Without the mark, Excel reads the file in a local code page.
    return text if text.isascii() else f"\N{BYTE ORDER MARK}{text}"


def _legs(result: Result) -> Iterator[Row]:
    """The stops, and each route's way home, so that the distances add up."""
    stops = iter(result.stop_rows())
    for number, route in enumerate(result.itinerary.routes, 1):
        yield from islice(stops, len(route.stops))
        if route.return_distance is not None:
            leg = {"kind": "return", "distance": route.return_distance, "arrival": route.end}
            yield route_key(number, route) | {"stop": route.depot} | leg


def _rest_of_plan(result: Result) -> Iterator[Row]:
    """Rows for what the routes do not say, so that the table reads back as the same plan."""
    if (plan := result.plan) is None:
        return
    used = {route.depot for route in plan.routes}
    for name in plan.open_depots:
        if name not in used or name in plan.depot_sizes:
            yield {"kind": "open", "depot": name, "depot_size": plan.depot_sizes.get(name)}
    days: dict[str | None, tuple[str, ...]] = {each.id: each.unserved for each in plan.periods}
    for period, unserved in (days or {None: plan.unserved}).items():
        yield from ({"kind": "unserved", "stop": name, "period": period} for name in unserved)
    for each in plan.shipments:
        yield {
            "kind": "shipment",
            "depot": each.depot,
            "stop": each.plant,
            "delivered": each.amount,
            "trips": each.trips,
            "period": each.period,
        }
    for number, tour in enumerate(plan.supply_routes, 1):
        key = {"kind": "supply", "route": f"S{number}", "depot": tour.plant, "period": tour.period}
        yield from (key | {"stop": depot} for depot in tour.depots)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.15g}"
    return f"'{value}" if isinstance(value, str) and value.startswith(ACTIVE) else value

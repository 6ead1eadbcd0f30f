"""Results as CSV files that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from attrs import fields_dict

from lrpdsl.report.itinerary import OPTIONAL, DepotUse, Journey, Visit
from lrpdsl.report.layout import clock
from lrpdsl.report.result import Result, Row


def _usual(record: type[Journey | Visit | DepotUse]) -> list[str]:
    return [name for name in fields_dict(record) if name not in OPTIONAL]


COLUMNS = {
    "routes.csv": ["route", *_usual(Journey)[:-3], "customers"],
    "stops.csv": ["route", "depot", "vehicle", "stop", "kind", *_usual(Visit)[2:]],
    "depots.csv": _usual(DepotUse),
    "costs_and_totals.csv": ["kind", "name", "amount"],
}
MOMENTS = ("arrival", "start", "departure", "end")
# A spreadsheet runs text that starts with one of these, or drops the character.
ACTIVE = ("=", "+", "-", "@", "\t", "\r", "'")


def result_tables(result: Result) -> dict[str, str]:
    tables = {
        "routes.csv": result.route_rows(),
        "stops.csv": [*_legs(result), *_rest_of_plan(result)],
        "depots.csv": result.depot_rows(),
        "costs_and_totals.csv": result.cost_rows(),
    }
    moments = MOMENTS if result.itinerary.clock_times else ()
    return {
        name: as_csv(
            _columns(name, rows),
            [row | {key: clock(row[key]) for key in moments if key in row} for row in rows],
        )
        for name, rows in tables.items()
    }


def _columns(name: str, rows: Sequence[Row]) -> list[str]:
    """The usual ones, and then any that only this problem has."""
    further = (key for row in rows for key, cell in row.items() if cell is not None)
    return list(dict.fromkeys([*COLUMNS[name], *further]))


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
            home = {"depot": route.depot, "vehicle": route.vehicle, "stop": route.depot}
            leg = {"kind": "return", "distance": route.return_distance, "arrival": route.end}
            yield {"route": number} | home | leg


def _rest_of_plan(result: Result) -> Iterator[Row]:
    """Rows for what the routes do not say, so that the table reads back as the same plan."""
    if (plan := result.plan) is None:
        return
    used = {route.depot for route in plan.routes}
    for name in plan.open_depots:
        if name not in used or name in plan.depot_sizes:
            yield {"kind": "open", "depot": name, "depot_size": plan.depot_sizes.get(name)}
    yield from ({"kind": "unserved", "stop": name} for name in plan.unserved)
    for each in plan.shipments:
        yield {
            "kind": "shipment",
            "depot": each.depot,
            "stop": each.plant,
            "delivered": each.amount,
            "trips": each.trips,
        }
    for number, tour in enumerate(plan.supply_routes, 1):
        for depot in tour.depots:
            yield {"kind": "supply", "route": f"S{number}", "depot": tour.plant, "stop": depot}


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.15g}"
    return f"'{value}" if isinstance(value, str) and value.startswith(ACTIVE) else value

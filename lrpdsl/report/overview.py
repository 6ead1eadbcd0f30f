"""The tables of a result's summary, each of which stays short."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any

from lrpdsl.problem import Plan, Shipment
from lrpdsl.report.itinerary import Itinerary, Visit
from lrpdsl.report.layout import (
    MOST_ROWS,
    Block,
    TextTable,
    clock,
    counted,
    money,
    quantity,
    some_of,
    table_of,
)

MOST_PERIODS = 10
SITES = {
    "facility": ("Facilities used", "Visits"),
    "station": ("Stations used", "Calls"),
    "plant": ("Plants used", "Deliveries"),
}


def _column(rows: Iterable[Any], name: str, show: Callable[[Any], str] = quantity) -> list[str]:
    return [show(getattr(row, name)) for row in rows]


def _if_any(rows: Sequence[Any], name: str, show: Callable[[Any], str] = quantity) -> Any:
    """The column, or None if nothing in it is known."""
    return _column(rows, name, show) if any(getattr(x, name) is not None for x in rows) else None


def periods(details: Itinerary) -> Iterator[Block]:
    if not (rows := list(details.periods)):
        return
    weighted = sum(each.weight * each.cost for each in rows)
    once = f"{money(sum(details.paid_once.values()))} is paid once"
    yield [f"Of the cost, {once}, and {money(weighted)} in {counted(len(rows), 'period')}."]
    title = "Period"
    if len(rows) > MOST_PERIODS:
        title, rows = "Dearest periods", sorted(rows, key=lambda each: -each.cost)
    columns = {
        title: _column(rows, "id", str),
        "Weight": _column(rows, "weight"),
        "Cost": _column(rows, "cost", money),
        "Weighted": [money(each.weight * each.cost) for each in rows],
        **{name.title(): _column(rows, name) for name in ("routes", "customers", "load")},
        "Distance": _column(rows, "distance", money),
    }
    yield table_of(columns).shortened(MOST_PERIODS)


def depots(details: Itinerary) -> TextTable:
    rows = [each for each in details.depots if each.open]
    elsewhere = any(each.carried not in (None, each.load) for each in rows)
    carried, load = ("Collected", "Unloaded here") if details.unloading else ("Delivered", "Load")
    columns = {
        f"Open depots ({len(rows)} of {len(details.depots)})": _column(rows, "depot", str),
        "Size": (sizes := _if_any(rows, "size", lambda size: size or "")),
        "Busiest in": (busiest := _if_any(rows, "busiest_period", str)),
        "Most routes" if details.periods else "Routes": _column(rows, "routes"),
        "Customers": _column(rows, "customers"),
        carried: _column(rows, "carried") if elsewhere else None,
        f"{load} then" if details.periods else load: _column(rows, "load"),
        "Capacity": _column(rows, "capacity"),
        "Trips for others": _if_any(rows, "guest_trips")
        if any(x.guest_trips for x in rows)
        else None,
        "Cost": _column(rows, "cost", money),
    }
    return table_of(columns, 1 + bool(sizes) + bool(busiest)).shortened()


def vehicles(details: Itinerary) -> Iterator[TextTable]:
    """One type's figures alone would tell nothing new."""
    if len(rows := details.vehicles) > 1:
        columns = {
            "Vehicles": [each.vehicle + " (supply)" * (each.serves == "depots") for each in rows],
            "Most routes" if details.periods else "Routes": _column(rows, "routes"),
            "Count": _if_any(rows, "count"),
            "Routes in all": _column(rows, "total_routes") if details.periods else None,
            "Load": _column(rows, "load"),
            "Distance": _column(rows, "distance", money),
        }
        yield table_of(columns).shortened()
    if owned := details.owned:
        columns = {
            f"Fleet to own ({sum(each.owned for each in owned)})": _column(owned, "depot", str),
            "Vehicle": _column(owned, "vehicle", str),
            "Needed in": (needed := _if_any(owned, "busiest_period", str)),
            "Owned": _column(owned, "owned"),
        }
        yield table_of(columns, 2 + bool(needed)).shortened()


def sites(details: Itinerary) -> Iterator[TextTable]:
    for kind, (title, calls) in SITES.items():
        used = (each for each in details.sites if each.kind == kind and each.calls)
        if rows := sorted(used, key=attrgetter("calls"), reverse=True):
            columns = {title: _column(rows, "id", str), calls: _column(rows, "calls")}
            yield table_of(columns | {"Amount": _if_any(rows, "amount")}).shortened()


def routes(details: Itinerary) -> Iterator[Block]:
    numbered = dict(enumerate(details.routes, 1))
    if len(details.periods) > 1 and len(numbered) > MOST_ROWS:
        busiest = max(details.periods, key=attrgetter("load", "routes")).id
        yield [f"Of the {len(numbered):,} routes, these are in the busiest period:"]
        numbered = {number: route for number, route in numbered.items() if route.period == busiest}
    rows = list(numbered.values())
    moment = clock if details.clock_times else quantity
    named = {
        "Period": _if_any(rows, "period", str),
        "Route": list(map(str, numbered)),
        "Depot": _column(rows, "depot", str),
        "Vehicle": _column(rows, "vehicle", str),
    }
    measures = rows[0].measures if rows else ()
    figures = {
        "Load": _column(rows, "load"),
        **{name: [quantity(route.measures[name]) for route in rows] for name in measures},
        "Collected": _if_any(rows, "collected"),
        "Distance": _column(rows, "distance", money),
        "Leaves": _column(rows, "departure", moment) if details.timed else None,
        "Ends": _column(rows, "end", moment) if details.timed else None,
        "Breaks": _if_any(rows, "breaks", lambda breaks: str(len(breaks))),
        "Stops": [some_of([*map(_stop, route.stops)]) for route in rows],
    }
    table = table_of(named | figures, 3 + bool(named["Period"]))
    yield TextTable(table.header, table.align[:-1] + "l", table.rows).shortened()


def _stop(stop: Visit) -> str:
    if stop.kind != "customer":
        return f"[{stop.id}]"
    share = "" if stop.amount is None else f" (share {quantity(stop.amount)})"
    return f"{stop.id}{share}{' (late)' * (stop.late > 0)}"


def supply(plan: Plan) -> Iterator[TextTable]:
    most = MOST_PERIODS if len(plan.periods) > MOST_PERIODS else MOST_ROWS
    if tours := plan.supply_routes:
        columns = {
            "Period": _if_any(tours, "period", str),
            "Supply tour from": _column(tours, "plant", str),
            "Depots": _column(tours, "depots", ", ".join),
        }
        yield table_of(columns, 2 + bool(plan.periods)).shortened(most)
    if plan.shipments:
        yield shipment_table(plan.shipments, "Shipment from", "To").shortened(most)


def shipment_table(shipments: Sequence[Shipment], plant: str, depot: str) -> TextTable:
    """`plant` and `depot` are headings."""
    columns = {
        "Period": (dated := _if_any(shipments, "period", str)),
        plant: _column(shipments, "plant", str),
        depot: _column(shipments, "depot", str),
        "Amount": _column(shipments, "amount"),
        "Trips": _if_any(shipments, "trips"),
    }
    return table_of(columns, 2 + bool(dated))

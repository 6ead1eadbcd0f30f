"""How far a plan uses its vehicle types, facilities, stations and plants."""

from collections import Counter
from collections.abc import Iterator, Sequence

from attrs import frozen

from lrpdsl.problem import Problem, Table
from lrpdsl.report.html.routes import LoadBar, ShownRoute
from lrpdsl.report.layout import TextTable, quantity
from lrpdsl.report.proof import finite
from lrpdsl.report.result import Result
from lrpdsl.report.summary import shipment_table


@frozen
class VehicleUse:
    name: str
    routes: int
    available: float | None
    customers: int
    distance: float
    duration: float
    overtime: float
    breaks: int
    collected: float
    loads: list[LoadBar]  # over the trips of all its routes; empty if it has none


def vehicle_uses(problem: Problem, routes: Sequence[ShownRoute]) -> Iterator[VehicleUse]:
    for row, name in enumerate(problem.vehicles.ids):
        own = [route for route in routes if route.journey.vehicle == name]
        kinds = zip(*(route.loads for route in own), strict=True)
        yield VehicleUse(
            name,
            routes=len(own),
            available=finite(problem.vehicles.count[row]),
            customers=len({name for route in own for name in route.journey.customers}),
            distance=sum(route.journey.distance for route in own),
            duration=sum(route.journey.duration for route in own),
            overtime=sum(route.overtime for route in own),
            breaks=sum(len(route.journey.breaks or ()) for route in own),
            collected=sum(route.journey.collected or 0.0 for route in own),
            loads=[_together(loads) for loads in kinds],
        )


def _together(loads: Sequence[LoadBar]) -> LoadBar:
    return LoadBar(
        loads[0].name, [trip for load in loads for trip in load.trips], loads[0].capacity
    )


def further_tables(problem: Problem, result: Result) -> dict[str, TextTable]:
    """By title, the tables that only some problems have."""
    plan, depots = result.plan, result.itinerary.depots
    if plan is None:
        return {}
    loads = {each.depot: each.load for each in depots}
    tours = [
        [tour.plant, ", ".join(tour.depots), quantity(sum(loads[name] for name in tour.depots))]
        for tour in plan.supply_routes
    ]
    towards = "From depot" if problem.reload.unloading else "To depot"
    grids = {
        "Unserved customers": _unserved(problem, result.left_out),
        "Shared orders": _shared(problem, result),
        "Facilities": _sites(
            problem.facilities, result.itinerary.calls("facility"), "Facility", "Visits"
        ),
        "Stations": _sites(problem.stations, result.itinerary.calls("station"), "Station", "Calls"),
        "Supply tours": TextTable(["Plant", "Depots", "Load"], "llr", tours),
        "Shipments": shipment_table(plan.shipments, "Plant", towards),
    }
    return {title: grid for title, grid in grids.items() if grid.rows}


def _unserved(problem: Problem, names: Sequence[str]) -> TextTable:
    customers = problem.customers
    rows = [
        [customers.ids[row], quantity(customers.demand[row]), quantity(customers.skip_cost[row])]
        for row in (customers.row_of[name] for name in names)
    ]
    return TextTable(["Customer", "Demand", "Cost of leaving it"], "lrr", rows)


def _shared(problem: Problem, result: Result) -> TextTable:
    visits = [row for row in result.stop_rows() if "amount" in row]
    rows = [
        [row["stop"], str(row["route"]), row["depot"], quantity(row["amount"])]
        for row in sorted(visits, key=lambda row: problem.customers.row_of[row["stop"]])
    ]
    return TextTable(["Customer", "Route", "Depot", "Amount"], "lrlr", rows)


def _sites(table: Table, visits: Counter[str], kind: str, counted: str) -> TextTable:
    names = sorted(table.ids, key=lambda name: -visits[name])
    rows = [[name, "used" if visits[name] else "not used", f"{visits[name]:,}"] for name in names]
    return TextTable([kind, "Status", counted], "llr", rows)

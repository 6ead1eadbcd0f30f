"""A plan as GeoJSON, for a map tool."""

import json
from collections.abc import Iterator
from typing import Any

from lrpdsl.problem import Plan, Problem
from lrpdsl.report.result import Result, Row

KINDS = ("depot", "customer", "facility", "plant")  # in the order of `problem.places`

Place = tuple[str, str]  # its kind and its id


def as_geojson(problem: Problem, result: Result) -> str | None:
    """None unless there is a plan, and every place has a latitude and a longitude."""
    tables = [pair for pair in zip(KINDS, problem.places, strict=True) if len(pair[1])]
    if result.plan is None or any("lat" not in table.columns for _, table in tables):
        return None
    positions = {
        (kind, name): [float(table.lon[row]), float(table.lat[row])]
        for kind, table in tables
        for row, name in enumerate(table.ids)
    }
    details = {("depot", row.pop("depot")): row for row in result.depot_rows()}
    details |= {("customer", name): {"route": None} for name in result.plan.unserved}
    for row in result.stop_rows():
        if row["kind"] == "customer":
            details[row.pop("kind"), row.pop("stop")] = row
    features = [
        _feature("Point", position, {"kind": kind, "id": name} | details.get((kind, name), {}))
        for (kind, name), position in positions.items()
    ]
    for places, properties in _lines(problem, result, result.plan):
        features.append(_feature("LineString", [positions[each] for each in places], properties))
    return json.dumps({"type": "FeatureCollection", "features": features}, allow_nan=False)


def _lines(problem: Problem, result: Result, plan: Plan) -> Iterator[tuple[list[Place], Row]]:
    for route, row in zip(plan.routes, result.route_rows(), strict=True):
        home = [("depot", route.depot)]
        returns = bool(problem.vehicles.returns[problem.vehicles.row_of[route.vehicle]])
        stops = [(str(stop.kind), stop.id) for stop in route.stops]
        yield home + stops + home * returns, {"kind": "route"} | row
    for each in plan.shipments:
        properties = {"plant": each.plant, "depot": each.depot, "amount": each.amount}
        yield [("plant", each.plant), ("depot", each.depot)], {"kind": "shipment"} | properties
    for tour in plan.supply_routes:
        home = [("plant", tour.plant)]
        depots = [("depot", depot) for depot in tour.depots]
        yield home + depots + home, {"kind": "supply", "plant": tour.plant}


def _feature(shape: str, coordinates: Any, properties: Row) -> Row:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}

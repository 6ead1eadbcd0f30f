"""A plan as GeoJSON, for a map tool."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

from lrpdsl.io.roads.basemap import CREDIT, CREDIT_LINK
from lrpdsl.io.roads.lines import leg_lines
from lrpdsl.problem import DirectSupply, Plan, Problem, Travel
from lrpdsl.report.result import Result, Row

KINDS = ("depot", "customer", "facility", "station", "plant")  # in the order of `problem.places`

Place = tuple[str, str]  # its kind and its id
Position = list[float]  # a longitude and a latitude
Course = tuple[Travel, list[Place], Row]  # how it is driven, its places, and its properties

MOST_POINTS = 1_000_000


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
    for site in result.itinerary.sites:
        amount = {} if site.amount is None else {"amount": site.amount}
        details[site.kind, site.id] = {"calls": site.calls} | amount
    visits = defaultdict[Place, list[Row]](list)
    for row in result.stop_rows():
        if row["kind"] == "customer":
            visits[row.pop("kind"), row.pop("stop")].append(row)
    for each in result.itinerary.customers:
        place = "customer", each.customer
        if problem.periods:
            details[place] = {
                "depot": each.depot,
                "delivered": each.delivered,
                "visits": visits[place],
            }
        elif visits[place]:
            details[place] = _together(visits[place])
        details.setdefault(place, {})["cost"] = each.cost
    features = [
        _feature("Point", position, {"kind": kind, "id": name} | details.get((kind, name), {}))
        for (kind, name), position in positions.items()
    ]
    courses = list(_lines(problem, result, result.plan))
    for path, (*_, properties) in zip(_paths(problem, positions, courses), courses, strict=True):
        line, *more = lines = _cut(path)
        shape = "MultiLineString" if more else "LineString"
        features.append(_feature(shape, lines if more else line, properties))
    document = {"type": "FeatureCollection", "features": features}
    credit = {"attribution": f"{CREDIT}, {CREDIT_LINK}"} if problem.travel.roads else {}
    return json.dumps(document | credit, allow_nan=False)


def _paths(
    problem: Problem, places: Iterable[Place], courses: Sequence[Course]
) -> Iterator[list[Position]]:
    """Along the roads, if there are any. `places` are in the order of the nodes."""
    node_of = {place: node for node, place in enumerate(places)}
    legs = [
        (travel, node_of[origin], node_of[end])
        for travel, stops, _ in courses
        for origin, end in pairwise(stops)
    ]
    lines = iter(leg_lines(legs, MOST_POINTS))
    for _, stops, _ in courses:
        own = [line[:, ::-1].tolist() for line in islice(lines, len(stops) - 1)]
        yield [own[0][0], *(position for line in own for position in line[1:])]


def _together(visits: list[Row]) -> Row:
    """A shared order has its first visit's figures, the amounts of all, and the list of them."""
    if len(visits) == 1:
        return visits[0]
    amounts = [key for key in ("delivered", "collected", "amount") if key in visits[0]]
    totals = {key: math.fsum(visit[key] for visit in visits) for key in amounts}
    return min(visits, key=lambda visit: visit["start"]) | totals | {"visits": visits}


def _lines(problem: Problem, result: Result, plan: Plan) -> Iterator[Course]:
    supply = problem.supply.travel if problem.supply else problem.travel
    for route, row in zip(result.itinerary.routes, result.route_rows(), strict=True):
        home, stops = [("depot", route.depot)], [(stop.kind, stop.id) for stop in route.stops]
        places = home + stops + home * (route.return_distance is not None)
        yield (
            problem.travel.of(problem.vehicles.row_of[route.vehicle]),
            places,
            {"kind": "route"} | row,
        )
    for each in plan.shipments:
        properties = {"plant": each.plant, "depot": each.depot, "amount": each.amount}
        properties |= {} if each.trips is None else {"trips": each.trips}
        properties |= _period(each.period)
        ends = [("plant", each.plant), ("depot", each.depot)]
        backwards = problem.reload.unloading and isinstance(problem.supply, DirectSupply)
        yield (
            supply,
            ends[::-1] if backwards and supply.roads else ends,
            {"kind": "shipment"} | properties,
        )
    for tour in plan.supply_routes:
        home = [("plant", tour.plant)]
        depots = [("depot", depot) for depot in tour.depots]
        properties = {"kind": "supply", "plant": tour.plant}
        yield supply, home + depots + home, properties | _period(tour.period)


def _period(name: str | None) -> Row:
    return {} if name is None else {"period": name}


def _cut(path: list[Position]) -> list[list[Position]]:
    """A leg goes the short way round, so it is cut at the antimeridian (RFC 7946, 3.1.9)."""
    lines = [path[:1]]
    for lon, lat in path[1:]:
        last_lon, last_lat = lines[-1][-1]
        if abs(lon - last_lon) > 180:
            edge = math.copysign(180, last_lon)
            width = lon + 2 * edge - last_lon
            crossing = last_lat + (lat - last_lat) * (edge - last_lon) / width if width else lat
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append([lon, lat])
    return lines


def _feature(shape: str, coordinates: Any, properties: Row) -> Row:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}

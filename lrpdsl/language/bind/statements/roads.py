"""`travel roads`: each vehicle's distances and times, by its profile, on the spec's map."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import evolve

from lrpdsl.io import limits
from lrpdsl.io.files import ordinary_file, refusal
from lrpdsl.io.memory import in_editor
from lrpdsl.io.roads.engine import LocalEngine
from lrpdsl.io.roads.graph import open_extract
from lrpdsl.io.roads.snapping import snap_points
from lrpdsl.io.roads.tables import RoadTable, near_pairs
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.statements.own_travel import for_fleet, numbered, supply_truck, way_of
from lrpdsl.language.bind.statements.road_access import check_fleet_access, check_supply_access
from lrpdsl.language.bind.statements.travel import TRUCK_SIZES, unit_scale
from lrpdsl.problem import Floats, Integers, Location, Problem, SpecError, Travel
from lrpdsl.problem.roads import Profile, Roads, in_units
from lrpdsl.problem.tiles import TiledMatrix

TOP_SPEED = 3.0  # a minute, along the straight lines that an editor has in place of roads


def with_roads(context: BindContext, problem: Problem) -> Problem:
    if context.findings.errors:  # they would cost the user a second wait
        raise SpecError
    _check_sizes(context, [*problem.vehicles.ids, *[supply_truck(problem)] * bool(problem.supply)])
    if in_editor():
        with ordinary_file(*_map(context)):
            return evolve(problem, travel=evolve(problem.travel, speed=TOP_SPEED))
    started, source = time.monotonic(), _RoadSource(context)
    travel, supply = _fleet_travel(context, problem, source), problem.supply
    if supply is not None:
        supply = evolve(supply, travel=_supply_travel(context, problem, source, supply.travel))
    assert travel.roads is not None
    roads = evolve(travel.roads, seconds=time.monotonic() - started)
    return evolve(problem, travel=evolve(travel, roads=roads), supply=supply)


class _RoadSource:
    """The spec's map, or the server of `lrpc matrix`."""

    def __init__(self, context: BindContext) -> None:
        self._context, self.extract = (
            context,
            None if context.server else open_extract(*_map(context)),
        )
        per_km = unit_scale("haversine", context.distance_unit)
        self.snap: float = way_of(context, None).get("snap", per_km) / per_km

    def profile(self, vehicle: str | None) -> Profile:
        if self._context.server:
            return Profile("server's")
        way = way_of(self._context, vehicle)
        sizes = [(e.name.removeprefix("truck_"), way.get(e.name, e.default)) for e in TRUCK_SIZES]
        name = way.get("profile", "car")
        return Profile(name, tuple(sizes) if name == "truck" else ())

    def table(self, profile: Profile, points: Floats) -> RoadTable:
        engine = LocalEngine(self.extract, profile) if self.extract else self._context.server
        return RoadTable(engine, snap_points(engine, points, self.snap))

    def roads(self, profile: Profile, table: RoadTable) -> Roads:
        places = table.places
        return Roads(self.extract, profile, places.spots, places.moved * places.usable)


def _map(context: BindContext) -> tuple[str, Location]:
    if "map" not in (way := way_of(context, None)):
        remedy = 'add { map = "region.osm.pbf" }'
        raise refusal("travel roads needs a map", context.origins.get("travel"), remedy)
    return str(way["map"][0]), way["map"][1]


def _check_sizes(context: BindContext, vehicles: Sequence[str | None]) -> None:
    """A profile or a size that no vehicle goes by would seem to hold."""
    trucks = [name for name in vehicles if way_of(context, name).get("profile") == "truck"]
    for group, way in context.ways.items():
        heeded = any(group in ("travel", f"vehicle {name}") for name in trucks)
        for key, setting in context.settings.entries(group).items():
            if key in way and key.startswith("truck_") and not heeded:
                raise refusal(f"'{key}' has no effect", setting.location, "add profile = truck")
            if key in way and key == "profile" and context.server:
                message = "'profile' has no effect, since the server has its own"
                context.findings.warn(message, setting.location)


def _fleet_travel(context: BindContext, problem: Problem, source: _RoadSource) -> Travel:
    names: Sequence[str | None] = problem.vehicles.ids or [None]
    wishes = [(source.profile(n), way_of(context, n).get("time_factor", 1.0)) for n in names]
    wanted, way_numbers = numbered(wishes)
    profiles, table_numbers = numbered([profile for profile, _ in wanted])
    points, rows = _distinct(problem.travel.coordinates)
    most = limits.MATRIX_PLACES if context.server else limits.ROAD_PLACES
    if len(points) > most:
        message = f"roads cannot join more than the limit of {most:,} places"
        raise refusal(message, context.origins.get("travel"), "merge near customers")
    tables = [source.table(profile, points) for profile in profiles]
    by_type = [(profiles[n], tables[n].places) for n in np.take(table_numbers, way_numbers)]
    check_fleet_access(context, problem, by_type, rows, source.snap)
    if context.server or len(wanted) * len(points) ** 2 <= limits.MATRIX_PLACES**2:
        matrices: list[Any] = [_matrices(table) for table in tables]
    else:
        is_hub = np.isin(np.arange(len(points)), rows[~problem.nodes.is_customer])
        tiles = near_pairs(tables, points, is_hub)
        matrices = [
            [TiledMatrix(tiles, n, measure) for measure in (0, 1)] for n in range(len(tables))
        ]
    ways = [
        evolve(
            _by_matrix(problem.travel, rows, *matrices[number]),
            time_factor=factor,
            roads=source.roads(profile, tables[number]),
        )
        for (profile, factor), number in zip(wanted, table_numbers, strict=True)
    ]
    return for_fleet(ways, way_numbers)


def _supply_travel(
    context: BindContext, problem: Problem, source: _RoadSource, travel: Travel
) -> Travel:
    """It knows only the depots and plants."""
    nodes = np.array([*problem.depot_nodes, *problem.plant_nodes])
    points, own_rows = _distinct(travel.among(nodes).coordinates)
    if len(points) > limits.MATRIX_PLACES:
        most = f"{limits.MATRIX_PLACES:,} depots and plants"
        raise refusal(f"supply by road cannot join more than {most}", context.origins["supply"])
    rows = np.zeros(len(problem.node_ids), np.int64)
    rows[nodes], profile = own_rows, source.profile(supply_truck(problem))
    table = source.table(profile, points)
    check_supply_access(context, problem, (profile, table.places), rows, source.snap)
    travel = _by_matrix(travel, rows, _matrices(table)[0], None)
    return evolve(travel, roads=source.roads(profile, table))


def _distinct(coordinates: Floats | None) -> tuple[Floats, Integers]:
    assert coordinates is not None
    points, rows = np.unique(coordinates, axis=0, return_inverse=True)
    return points, rows.ravel()


def _matrices(table: RoadTable) -> list[Floats]:
    pairs = table.whole()
    matrices = [in_units(pairs, measure) for measure in (0, 1)]
    for matrix in matrices:
        matrix.flags.writeable = False
    return matrices


def _by_matrix(travel: Travel, rows: Integers, distances: Any, times: Any) -> Travel:
    return evolve(
        travel, kind="matrix", distance_matrix=distances, time_matrix=times, matrix_rows=rows
    )

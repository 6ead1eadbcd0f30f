"""Distances and times: from a matrix, or on demand where one would be too large."""

import math

import numpy as np

from lrpdsl.backends.search.kernels.data.records import BY_MATRIX, NONE, OLD_WAY, RingVisit, Way
from lrpdsl.backends.search.kernels.data.state import (
    HAVERSINE,
    MANHATTAN,
    ROUNDED_NEAREST,
    ROUNDED_UP,
    TABLED,
    TILED,
    UNROUNDED,
    Metric,
    State,
)
from lrpdsl.problem.constants import (
    CELL_SIZE,
    EARTH_RADIUS,
    NO_WAY,
    ROUNDING_GRACE,
    TENTHS_IN_A_KM,
    TENTHS_IN_A_MINUTE,
)
from lrpdsl.runtime.compiled import helper, routine


@helper
def drive_as(state: State, vehicle: int) -> None:
    """Distances and times are those of this type, until another takes its place."""
    if state.has.own_metrics and state.travel.number != state.vehicles[vehicle].metric:
        state.travel = state.metrics[state.vehicles[vehicle].metric]


@helper
def in_tile(travel: Metric, cell: int, other: int, ranks: int, measure: int) -> int:
    """Or NONE. Another thread may keep or forget the tile at any moment."""
    tile = travel.tiles[cell * travel.cell_count + other]
    return NONE if tile < 0 else travel.pairs[2 * (tile * CELL_SIZE**2 + ranks) + measure]


@routine
def tiled(travel: Metric, origin: int, destination: int, measure: int) -> int:
    """The kernels' `Tiles.estimated`."""
    here, rank = travel.seats[origin] // CELL_SIZE, travel.seats[origin] % CELL_SIZE
    there, end = travel.seats[destination] // CELL_SIZE, travel.seats[destination] % CELL_SIZE
    kept = in_tile(travel, here, there, rank * CELL_SIZE + end, measure)
    if kept != NONE:
        return kept
    between = travel.centres[2 * (here * travel.cell_count + there) + measure]
    leaving = in_tile(travel, here, here, rank * CELL_SIZE, measure)
    return leaving + between + in_tile(travel, there, there, end, measure)


@routine
def computed_distance(state: State, origin: int, destination: int) -> float:
    start, end = state.places[origin], state.places[destination]
    across, along, up = start.x - end.x, start.y - end.y, start.z - end.z
    if state.travel.metric == TILED:
        tenths = tiled(state.travel, origin, destination, 0)
        if tenths >= NO_WAY:
            return state.travel.barred
        length = tenths / TENTHS_IN_A_KM
    elif state.travel.metric == MANHATTAN:
        length = abs(across) + abs(along)
    else:
        length = math.sqrt(across * across + along * along + up * up)
    if state.travel.metric == HAVERSINE:
        length = 2 * EARTH_RADIUS * math.asin(min(length / 2, 1.0))
    length *= state.travel.scale
    unit = state.travel.rounding_unit
    if state.travel.rounding == UNROUNDED:
        return length
    if state.travel.rounding == ROUNDED_UP:
        length = float(np.ceil((length - ROUNDING_GRACE) * unit))
    else:
        half = 0.5 if state.travel.rounding == ROUNDED_NEAREST else 0.0
        length = float(np.floor((length + ROUNDING_GRACE) * unit + half))
    return length if unit == 1 else length / unit


@helper
def distance(state: State, origin: int, destination: int) -> float:
    if state.travel.metric == TABLED:
        return state.travel.distances[origin * state.node_count + destination]
    return computed_distance(state, origin, destination)


@helper
def distance_into(state: State, destination: int, origin: int) -> float:
    """`distance`, for loops in which the destination stays the same."""
    if state.travel.metric == TABLED:
        return state.travel.distances_back[destination * state.node_count + origin]
    return computed_distance(state, origin, destination)


@helper
def round_trip(state: State, node: int, other: int) -> float:
    if state.travel.metric <= TILED:
        return distance(state, node, other) + distance_into(state, node, other)
    return 2 * computed_distance(state, node, other)


@helper
def arc_time(state: State, origin: int, destination: int, length: float, pace: float) -> float:
    if pace != BY_MATRIX:
        return length * pace
    if state.travel.metric == TABLED:
        return state.travel.times[origin * state.node_count + destination]
    tenths = tiled(state.travel, origin, destination, 1)
    return tenths / TENTHS_IN_A_MINUTE * state.travel.time_factor if tenths < NO_WAY else 0.0


@helper
def way_to(visit: RingVisit) -> Way:
    return visit.call, visit.via, visit.second_call


@helper
def has_calls(visit: RingVisit) -> bool:
    return (visit.call & visit.second_call) != NONE


@helper
def is_direct(way: Way) -> bool:
    return (way[0] & way[1] & way[2]) == NONE


@helper
def side_way(state: State, side: int, old: Way) -> Way:
    if side == OLD_WAY:
        return old
    return (side, NONE, NONE) if side >= state.first_station else (NONE, side, NONE)


@routine
def leg_by(state: State, origin: int, way: Way, end: int, pace: float) -> tuple[float, float]:
    total = time = 0.0
    for stop in way:
        if stop != NONE:
            length = distance(state, origin, stop)
            time += arc_time(state, origin, stop, length, pace) + state.places[stop].service
            origin, total = stop, total + length
    length = distance(state, origin, end)
    return total + length, time + arc_time(state, origin, end, length, pace)


@helper
def leg(state: State, origin: int, way: Way, end: int, pace: float) -> tuple[float, float]:
    """The distance and time from one place to another, with the stops on the way."""
    if (way[0] & way[2]) != NONE:
        return leg_by(state, origin, way, end, pace)
    first = time = 0.0
    if way[1] != NONE:
        first = distance(state, origin, way[1])
        time = arc_time(state, origin, way[1], first, pace) + state.places[way[1]].service
        origin = way[1]
    length = distance(state, origin, end)
    return first + length, time + arc_time(state, origin, end, length, pace)


@helper
def leg_to(
    state: State, origin: int, way: Way, visit: RingVisit, pace: float
) -> tuple[float, float]:
    """`leg`, to a visit that may be the end of a route that does not return."""
    length, time = leg(state, origin, way, visit.place, pace)
    return visit.driven * length, visit.driven * time

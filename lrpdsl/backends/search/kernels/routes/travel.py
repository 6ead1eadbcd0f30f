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
    UNROUNDED,
    State,
)
from lrpdsl.problem.constants import EARTH_RADIUS, ROUNDING_GRACE
from lrpdsl.runtime.compiled import helper, routine


@routine
def computed_distance(state: State, origin: int, destination: int) -> float:
    start, end = state.places[origin], state.places[destination]
    across, along, up = start.x - end.x, start.y - end.y, start.z - end.z
    if state.travel.metric == MANHATTAN:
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
    if state.travel.metric == TABLED:
        return distance(state, node, other) + distance_into(state, node, other)
    return 2 * computed_distance(state, node, other)


@helper
def arc_time(state: State, origin: int, destination: int, length: float, pace: float) -> float:
    if pace == BY_MATRIX:
        return state.travel.times[origin * state.node_count + destination]
    return length * pace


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

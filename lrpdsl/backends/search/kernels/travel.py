"""Distances and times: from a matrix, or on demand where one would be too large."""

import math

import numpy as np

from lrpdsl.backends.search.kernels.records import BY_MATRIX, Visit
from lrpdsl.backends.search.kernels.state import (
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
    if state.metric == MANHATTAN:
        length = abs(across) + abs(along)
    else:
        length = math.sqrt(across * across + along * along + up * up)
    if state.metric == HAVERSINE:
        length = 2 * EARTH_RADIUS * math.asin(min(length / 2, 1.0))
    length *= state.scale
    unit = state.rounding_unit
    if state.rounding == UNROUNDED:
        return length
    if state.rounding == ROUNDED_UP:
        return float(np.ceil((length - ROUNDING_GRACE) * unit)) / unit
    half = 0.5 if state.rounding == ROUNDED_NEAREST else 0.0
    return float(np.floor((length + ROUNDING_GRACE) * unit + half)) / unit


@helper
def distance(state: State, origin: int, destination: int) -> float:
    if state.metric == TABLED:
        return state.distances[origin * state.node_count + destination]
    return computed_distance(state, origin, destination)


@helper
def distance_into(state: State, destination: int, origin: int) -> float:
    """`distance`, for loops in which the destination stays the same."""
    if state.metric == TABLED:
        return state.distances_back[destination * state.node_count + origin]
    return computed_distance(state, origin, destination)


@helper
def arc_time(state: State, origin: int, destination: int, length: float, pace: float) -> float:
    if pace == BY_MATRIX:
        return state.times[origin * state.node_count + destination]
    return length * pace


@routine
def leg_by(
    state: State, origin: int, via: int, destination: int, pace: float
) -> tuple[float, float]:
    """The distance and time from one place to another, reloading at `via` on the way."""
    there, onward = distance(state, origin, via), distance(state, via, destination)
    driving = arc_time(state, origin, via, there, pace) + arc_time(
        state, via, destination, onward, pace
    )
    return there + onward, driving + state.places[via].service


@helper
def leg(state: State, origin: int, via: int, destination: int, pace: float) -> tuple[float, float]:
    """The distance and time from one place to another; `via` may be NONE."""
    if via >= 0:
        return leg_by(state, origin, via, destination, pace)
    length = distance(state, origin, destination)
    return length, arc_time(state, origin, destination, length, pace)


@helper
def leg_to(state: State, origin: int, via: int, visit: Visit, pace: float) -> tuple[float, float]:
    """`leg`, to a visit that may be the end of a route that does not return."""
    length, time = leg(state, origin, via, visit.place, pace)
    return visit.driven * length, visit.driven * time

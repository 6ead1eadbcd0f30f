"""What a variant's rule sees. The verifier and the compiled search fill these in alike."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrpdsl.problem.table import Floats, Integers


class RouteView(NamedTuple):
    """One route, on the schedule that the built-in rules give it.

    Leg `i` leads to `stops[i]`. The last leg leads home, so there is one more leg than stops.
    """

    depot: int
    vehicle: Any  # the type's record in `problem.fleet`
    stops: Integers  # nodes: customers, reloads and stations, without the start and the end
    legs: Floats  # the distance of each leg
    loads: Floats  # the load on board during each leg
    arrivals: Floats  # when each leg ends
    starts: Floats  # when each stop's service or reload starts
    departure: float
    distance: float
    duration: float
    settings: Any  # a record of the fields of the variant's own statement


class PlanView(NamedTuple):
    """A whole plan."""

    is_open: NDArray[np.bool_]  # by depot
    depot_loads: Floats  # by depot
    route_of: Integers  # by node: a customer's route, else -1
    route_depots: Integers  # by route
    route_vehicles: Integers  # by route: a row of `fleet`
    route_loads: Floats  # by route: all that it delivers
    route_distances: Floats
    route_durations: Floats
    fleet: Any  # `problem.fleet`
    settings: Any  # a record of the fields of the variant's own statement

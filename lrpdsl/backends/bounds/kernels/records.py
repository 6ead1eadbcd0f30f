"""The records that the kernels share with Python."""

from typing import Any

import numpy as np

Array = Any  # a NumPy array or one of its records; Numba infers the exact type

wide: Any = np.int64  # Numba compiles a function anew for each width of integer that it is given

# What can be wrong with a route. Pricing rules out the faults in `job.enforced`.
OVERLOADED = 1
LATE = 2
TOO_SLOW = 4
TOO_FAR = 8
TOO_MANY = 16
RESOURCES = OVERLOADED | LATE | TOO_SLOW | TOO_FAR | TOO_MANY
REMEMBERED = 32  # it comes back to a customer that is still in its ng-memory
REPEATS = 64  # it comes back to any customer
UNPAID = 128  # no fault, but labels differ by their load, since unloading it has a price

NONE = -1
MOST_NEIGHBOURS = 12
MOST_MEASURES = 3
# A hair above the language's tolerance, so that rounding never rules out a feasible route.
SLACK = 1.001e-7


def _record(floats: str, integers: str) -> np.dtype[np.void]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in integers.split()]
    return np.dtype([*fields, ("measures", "f8", (MOST_MEASURES,))], align=True)


# A node. `neighbours` counts the customers that a route can remember here.
PLACE = _record("demand service earliest last due late_fee late_cost", "neighbours")

# The routes of one vehicle type from one depot. Customers are the nodes from `first` to `stop`.
# `pace` is time for distance, or 0 for the spec's times. The depot's load costs `load_price` a
# unit, of which `carried_price` is paid at the customer and the rest on unloading. If the job is
# `sourced`, the first bit of a memory says that the trip loaded at the dearer kind of place.
JOB = _record(
    "capacity max_duration max_distance max_stops earliest latest pace overtime_after"
    " distance_cost time_cost waiting_cost overtime_cost start_cost load_price carried_price",
    "depot first stop returns unloading ends_at_facility sourced measured"
    " enforced timed top exact most_work work",
)

# A partial route. `time` is when it can leave `node` at the earliest, `busy` its duration without
# waiting, and `leave` its latest departure. `stocked` says that the trip began at a facility.
# `queued` links the labels of one level, and `older` the undominated ones of one node.
LABEL = _record(
    "cost load time busy leave distance",
    "node level memory stops stocked parent reload queued older",
)

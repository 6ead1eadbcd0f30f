"""The records that the kernels share with Python."""

from typing import Any

import numpy as np

from lrpdsl.problem import TOLERANCE

Array = Any  # a NumPy array or one of its records; Numba infers the exact type

wide: Any = np.int64  # Numba compiles a function anew for each width of integer that it is given

NONE = -1
MOST_NEIGHBOURS, MOST_PATH_NEIGHBOURS = 12, 20  # that a label can remember, and a path
MOST_TRACKS = 6
MOST_GAPS = 3
# A subset-row cut has a bit in one of some words. A power of two has its own remainder by 67.
SUBSET_WORDS, WORD_BITS, BIT_SLOTS = 4, 62, 67
DURATION = MOST_TRACKS  # its slot among the lines
# A hair above the model's tolerance, so that rounding never rules out a feasible route.
SLACK = 1.001 * TOLERANCE

# What can be wrong with a route. Pricing rules out the faults in `fleet.enforced`.
REMEMBERED = 1  # it comes back to a customer that is still in its ng-memory
REPEATS = 2  # it comes back to any customer
UNPAID = 4  # no fault, but labels differ by their load, since unloading it has a price
OVERLOADED = 8
LATE = 16
TOO_SLOW = 32
FIRST_RESOURCE = 64  # each further resource has the next bit
RESOURCES = (FIRST_RESOURCE << MOST_TRACKS) - OVERLOADED
SUBSETS = FIRST_RESOURCE << MOST_TRACKS  # no fault, but labels differ by the cuts that they are in

# The columns of a detour, which is what a route does between two of its customers or ends.
STATION_BEFORE, RELOAD, STATION_AFTER = range(3)


def _record(floats: str, integers: str, *arrays: tuple[str, str, int]) -> np.dtype[np.void]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in integers.split()]
    lists = [(name, kind, (size,)) for names, kind, size in arrays for name in names.split()]
    return np.dtype([*fields, *lists], align=True)


# A node, as one fleet sees it. `neighbours` counts the customers that a route can remember here.
# A route has one visit at most to the places of one `need`.
# By track: the value up to which this stop's price is `prepaid` in its visit cost, and the two
# parts of a leg's index in the table of steps.
PLACE = _record(
    "demand dwell opens closes due late_jump late_slope longest",
    "neighbours reloads need",
    ("shuts reopens", "f8", MOST_GAPS),
    ("prepaid", "f8", MOST_TRACKS),
    ("as_origin as_end", "i4", MOST_TRACKS),
    ("subsets subset_memory", "i8", SUBSET_WORDS),  # the cuts that it is in, and is remembered by
)

# The vehicles of one type at one depot. Customers are the nodes from `first` to `stop`.
# `pace` is time for distance, or 0 for the model's times. The depot's load costs `load_price` a
# unit, of which `carried_price` is paid at the customer and the rest on unloading. If the fleet is
# `sourced`, the first bit of a memory says that the trip loaded at the dearer kind of place.
# The detours before `first_detours` may begin a route, those before `inner_detours` may join two
# customers, and the rest end it. Labels' loads are compared if one of `load_faults` is enforced.
FLEET = _record(
    "capacity longest earliest latest pace distance_cost time_cost waiting_cost"
    " start_cost load_price carried_price break_after break_time",
    "depot first stop returns unloading sourced first_detours inner_detours tracks load_faults"
    " enforced timed top exact most_work work gaps subset_words",
    # By track. One that `joins` is summed with those before it, and the limits and kinks are on
    # that sum. A unit of its value costs at most `worth` for each unit of load still to come.
    # One that `follows` is never below the one before it.
    ("starts running_limits end_limits worth", "f8", MOST_TRACKS),
    # The arcs bear a line below each track's cost, and the duration's. What is left of the cost
    # does not fall beyond the knee, and rises at most by `steepest`.
    ("line_slopes line_heights knees steepest", "f8", MOST_TRACKS + 1),
    ("faults joins follows first_stops", "i4", MOST_TRACKS),
    ("first_kinks", "i4", MOST_TRACKS + 2),  # of the duration, and then of each track
    ("subset_prices", "f8", SUBSET_WORDS * BIT_SLOTS),
)

# A partial route. `time` is when it can leave `node` at the earliest, and `busy` its duration
# without waiting or breaks. It must depart between `soonest` and `leave`. `stocked` says that the
# trip began away from its depot. `queued` links the labels of one level, `older` the undominated
# ones of a node, and `alike` those of them with the same memory.
LABEL = _record(
    "cost load time busy driven soonest leave",
    "node level memory stocked parent detour queued older alike",
    ("subsets", "i8", SUBSET_WORDS),  # the cuts in which the next member costs their price
    ("values", "f8", MOST_TRACKS),
)

# A part of a route from either end. It knows only its level, its memory, its cuts and two gauges,
# which are named for their usual use. `trail` is its own place among the candidates, and `queued`
# links those of a cell.
PATH = _record(
    "cost time load",
    "memory level node trail parent queued",
    ("subsets", "i8", SUBSET_WORDS),
)

# One search for paths. None is kept past the `middle`, in half levels, nor if it cannot end below
# the `threshold`, nor if `width` at its node are cheaper. A level is at least `time * rate +
# offset`. A route's two parts have no more time than `span`, and no more load than `capacity`.
# Paths compare `by_level` if one of a higher level is sure to have no less on either gauge.
SWEEP = _record(
    "threshold rate offset span capacity load_marks work most_work", "middle width by_level"
)

# A kept path's key has its memory, and above that its load in `load_marks`, or else its level.
KEY_MARKS, KEY_MEMORY = 2047, (1 << MOST_PATH_NEIGHBOURS) - 1

# The columns of a gauge's limits, and the gauges.
LEAST, MOST = range(2)
TIME, LOAD = range(2)

"""Arcs for each vehicle of each depot, with arrival times."""

from functools import partial

from lrpdsl.papers.common import vehicle_arcs
from lrpdsl.papers.common.arrival_times import add_arrivals

STEPS = (*vehicle_arcs.STEPS, partial(vehicle_arcs.add_routes, by_depot=True), add_arrivals)

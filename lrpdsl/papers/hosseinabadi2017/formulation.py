"""Arcs for each vehicle, with arrival and waiting times."""

from typing import Any

from pyomo.core import NonNegativeReals, Var

from lrpdsl.backends.milp.encoding.graph import Graph
from lrpdsl.papers.common import vehicle_arcs
from lrpdsl.papers.common.arrival_times import add_arrivals


def add_arrivals_and_waiting(graph: Graph, milp: Any) -> None:
    milp.waits = Var(milp.customers, within=NonNegativeReals)
    add_arrivals(graph, milp, milp.waits)


STEPS = (*vehicle_arcs.STEPS, vehicle_arcs.add_routes, add_arrivals_and_waiting)

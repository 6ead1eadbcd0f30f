"""A route as trips, each of which is loaded or unloaded at one place."""

from typing import NamedTuple

from lrpdsl.problem import NodeRoute, Problem


class Trip(NamedTuple):
    place: int  # where it starts or, under `unload at`, where it ends
    customers: list[int]


def trips(problem: Problem, route: NodeRoute) -> list[Trip]:
    """In the order of driving, with the empty ones."""
    customers = problem.customer_nodes
    groups: list[list[int]] = [[]]
    places = [route.depot]
    for stop in route.stops:
        if stop in customers:
            groups[-1].append(stop)
        elif stop not in problem.station_nodes:
            groups.append([])
            places.append(stop)
    if problem.reload.unloading:
        places = [*places[1:], route.depot]
    return list(map(Trip, places, groups))


def loads(problem: Problem) -> str:
    """The verb for what a trip does at its place."""
    return "unloads" if problem.reload.unloading else "loads"

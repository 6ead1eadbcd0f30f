"""A route as trips, each of which is loaded or unloaded at one place."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from lrpdsl.problem import NodeRoute, Problem


class Trip(NamedTuple):
    place: int  # where it starts or, under `unload at`, where it ends
    customers: list[int]
    shares: list[float]  # of their orders

    def parts(self, by_node: Any) -> list[float]:
        """What each visit takes of its customer's amount."""
        return [by_node[n] * share for n, share in zip(self.customers, self.shares, strict=True)]


def trips(problem: Problem, route: NodeRoute, shares: Sequence[float] = ()) -> list[Trip]:
    """In the order of driving, with the empty ones. Without `shares`, each order is whole."""
    customers = problem.customer_nodes
    found = [Trip(route.depot, [], [])]
    for stop, share in zip(route.stops, shares or [1.0] * len(route.stops), strict=True):
        if stop in customers:
            found[-1].customers.append(stop)
            found[-1].shares.append(share)
        elif stop not in problem.station_nodes:
            found.append(Trip(stop, [], []))
    if not problem.reload.unloading:
        return found
    ends = [*(trip.place for trip in found[1:]), route.depot]
    return [trip._replace(place=end) for trip, end in zip(found, ends, strict=True)]


def loads(problem: Problem) -> str:
    """The verb for what a trip does at its place."""
    return "unloads" if problem.reload.unloading else "loads"

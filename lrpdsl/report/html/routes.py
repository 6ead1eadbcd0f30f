"""The routes of a result, joined with what the problem says of their places and vehicles."""

import math

from attrs import frozen

from lrpdsl.features.trips import Trip, trips
from lrpdsl.problem import TOLERANCE, NodeRoute, Problem
from lrpdsl.report.itinerary import Journey
from lrpdsl.report.result import Result


@frozen
class LoadBar:
    """One kind of load on a route's trips, beside what the vehicle holds."""

    name: str
    trips: list[float]
    capacity: float

    @property
    def fill(self) -> float | None:
        """The mean share of the capacity that a trip takes."""
        if not 0 < self.capacity < math.inf:
            return None
        return sum(self.trips) / len(self.trips) / self.capacity


@frozen
class ShownRoute:
    number: int  # as in routes.csv
    journey: Journey
    depot: int
    nodes: list[int]  # of its stops
    returns: bool
    loads: list[LoadBar]  # demand, then each measure
    collected: list[float]  # by trip
    hours: tuple[float, float]  # when both the depot and the shift let it be out
    overtime: float

    @property
    def most_on_board(self) -> float:
        return max([*self.loads[0].trips, *(stop.load for stop in self.journey.stops)], default=0)

    @property
    def late(self) -> list[int]:
        visits = zip(self.nodes, self.journey.stops, strict=True)
        return [node for node, visit in visits if visit.late]


def shown_routes(problem: Problem, result: Result) -> list[ShownRoute]:
    kinds = {
        "depot": (problem.depots, problem.depot_nodes),
        "customer": (problem.customers, problem.customer_nodes),
        "facility": (problem.facilities, problem.facility_nodes),
        "station": (problem.stations, problem.station_nodes),
    }
    node_of = {
        (kind, name): node
        for kind, (table, nodes) in kinds.items()
        for name, node in zip(table.ids, nodes, strict=True)
    }
    return [
        _shown(problem, number, journey, [node_of[stop.kind, stop.id] for stop in journey.stops])
        for number, journey in enumerate(result.itinerary.routes, 1)
    ]


def _shown(problem: Problem, number: int, journey: Journey, nodes: list[int]) -> ShownRoute:
    row, depot = problem.vehicles.row_of[journey.vehicle], problem.depots.row_of[journey.depot]
    vehicle = problem.fleet[row]
    opens, closes = 0.0, math.inf
    if problem.windows != "none":
        opens = max(problem.timing.earliest[depot], vehicle.earliest)
        closes = min(problem.timing.last[depot] if vehicle.returns else math.inf, vehicle.latest)
    overtime = journey.duration - vehicle.overtime_after
    limits = {"demand": "capacity"} | {name: f"max_{name}" for name in problem.measures}
    own_trips = _trips(problem, journey, nodes)

    def by_trip(name: str) -> list[float]:
        return [math.fsum(trip.parts(problem.nodes[name])) for trip in own_trips]

    return ShownRoute(
        number,
        journey,
        depot,
        nodes,
        returns=bool(vehicle.returns),
        loads=[
            LoadBar(name, by_trip(name), float(vehicle[limit])) for name, limit in limits.items()
        ],
        collected=by_trip("pickup"),
        hours=(opens, closes),
        overtime=overtime if overtime > TOLERANCE else 0.0,
    )


def _trips(problem: Problem, journey: Journey, nodes: list[int]) -> list[Trip]:
    shares = [
        1.0 if stop.amount is None else stop.amount / problem.order_sizes[node]
        for stop, node in zip(journey.stops, nodes, strict=True)
    ]
    depot, vehicle = problem.depots.row_of[journey.depot], problem.vehicles.row_of[journey.vehicle]
    found = trips(problem, NodeRoute(depot, vehicle, tuple(nodes)), shares)
    return [trip for trip in found if trip.customers]

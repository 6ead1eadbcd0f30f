"""The routes of a result, joined with what the problem says of their places and vehicles."""

import math

from attrs import frozen

from lrpdsl.features.trips import trips
from lrpdsl.problem import TOLERANCE, NodeRoute, Problem
from lrpdsl.report.itinerary import Journey

Nodes = dict[tuple[str, str], int]  # by a place's kind and id

KINDS = ("depot", "customer", "facility", "station", "plant")  # in the order of nodes


@frozen
class LoadBar:
    """One kind of load on a route's trips, beside what the vehicle holds."""

    name: str
    trips: list[float]
    capacity: float

    @property
    def fill(self) -> float | None:
        """The mean share of the capacity that a trip takes."""
        if not (self.trips and 0 < self.capacity < math.inf):
            return None
        return sum(self.trips) / len(self.trips) / self.capacity


@frozen
class ShownRoute:
    number: int  # as in routes.csv
    journey: Journey
    period: int
    problem: Problem  # of its own period
    depot: int
    vehicle: int
    nodes: list[int]  # of its stops, in `problem`
    places: list[int]  # the same in the whole study
    loads: list[LoadBar]  # demand, then each measure
    collected: list[float]  # by trip
    handled: list[float]  # the demand loaded or unloaded at its start, each stop and its end

    @property
    def keys(self) -> dict[str, int]:
        """What it is filtered by."""
        own = {"depot": self.depot, "vehicle": self.vehicle, "route": self.number}
        return {"period": self.period} | own

    @property
    def returns(self) -> bool:
        return self.journey.return_distance is not None

    @property
    def course(self) -> list[int]:
        return [self.depot, *self.places, *[self.depot] * self.returns]

    @property
    def handling(self) -> list[tuple[int, float]]:
        """The place and the demand of each trip that carries any."""
        places = zip([self.depot, *self.places, self.depot], self.handled, strict=True)
        return [(place, amount) for place, amount in places if amount]

    @property
    def hours(self) -> tuple[float, float]:
        """When both the depot and the shift let it be out."""
        if self.problem.windows == "none":
            return 0.0, math.inf
        timing, vehicle = self.problem.timing, self.problem.fleet[self.vehicle]
        closes = timing.last[self.depot] if self.returns else math.inf
        return max(timing.earliest[self.depot], vehicle.earliest), min(closes, vehicle.latest)

    @property
    def overtime(self) -> float:
        beyond = self.journey.duration - self.problem.vehicles.overtime_after[self.vehicle]
        return float(beyond) if beyond > TOLERANCE else 0.0

    @property
    def most_on_board(self) -> float:
        return max([*self.loads[0].trips, *(stop.load for stop in self.journey.stops)], default=0)

    @property
    def late(self) -> list[int]:
        visits = zip(self.places, self.journey.stops, strict=True)
        return [place for place, visit in visits if visit.late]


def nodes_by_name(problem: Problem) -> Nodes:
    tables = zip(KINDS, problem.places, strict=True)
    names = ((kind, name) for kind, table in tables for name in table.ids)
    return {name: node for node, name in enumerate(names)}


def shown_route(
    number: int, journey: Journey, period: int, problem: Problem, own: Nodes, whole: Nodes
) -> ShownRoute:
    """`own` numbers the places of the period's `problem`, and `whole` those of the study."""
    depot, vehicle = problem.depots.row_of[journey.depot], problem.vehicles.row_of[journey.vehicle]
    nodes = [own[stop.kind, stop.id] for stop in journey.stops]
    shares = [
        1.0 if stop.amount is None else stop.amount / problem.order_sizes[node]
        for stop, node in zip(journey.stops, nodes, strict=True)
    ]
    made = trips(problem, NodeRoute(depot, vehicle, tuple(nodes)), shares)

    def by_trip(name: str) -> list[float]:
        return [math.fsum(trip.parts(problem.nodes[name])) for trip in made if trip.customers]

    kinds = ["depot", *(stop.kind for stop in journey.stops), "depot"]
    bases = [at for at, kind in enumerate(kinds) if kind in ("depot", "facility")]
    handled = [0.0] * len(kinds)
    for at, trip in zip(bases[1:] if problem.reload.unloading else bases[:-1], made, strict=True):
        handled[at] = math.fsum(trip.parts(problem.nodes["demand"]))
    limits = {"demand": "capacity"} | {name: f"max_{name}" for name in problem.measures}
    return ShownRoute(
        number,
        journey,
        period,
        problem,
        depot,
        vehicle,
        nodes,
        places=[whole[stop.kind, stop.id] for stop in journey.stops],
        loads=[
            LoadBar(name, by_trip(name), float(problem.vehicles.columns[limit][vehicle]))
            for name, limit in limits.items()
        ],
        collected=by_trip("pickup"),
        handled=handled,
    )

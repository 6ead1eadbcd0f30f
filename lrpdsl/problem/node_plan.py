"""A plan as back ends see it, by node number."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from attrs import evolve, frozen

from lrpdsl.problem.plan import Plan, Route, Shipment, Stop, SupplyRoute
from lrpdsl.problem.problem import Problem
from lrpdsl.problem.sizes import NO_SIZE
from lrpdsl.problem.statements import ShuttledSupply

_DAILY = "routes", "shipments", "supply_routes", "unserved", "shares", "stated_trips"


class NodeRoute(NamedTuple):
    depot: int
    vehicle: int  # a row of `problem.vehicles`
    stops: tuple[int, ...]  # customers, reloads and stations, without the start and the end


class NodeShipment(NamedTuple):
    plant: int
    depot: int
    amount: float


class NodeSupplyRoute(NamedTuple):
    plant: int
    depots: tuple[int, ...]


@frozen
class NodePlan:
    open_depots: tuple[int, ...]
    routes: tuple[NodeRoute, ...]
    shipments: tuple[NodeShipment, ...] = ()
    supply_routes: tuple[NodeSupplyRoute, ...] = ()
    unserved: tuple[int, ...] = ()
    # By route and stop, the part of its order that a visit takes, or 1. Empty if all are whole.
    shares: tuple[tuple[float, ...], ...] = ()
    # By shipment, the trips that a user's plan states, or None. Back ends leave it empty.
    stated_trips: tuple[int | None, ...] = ()
    # By depot, a number in `problem.sizes`, or `NO_SIZE`. A back end leaves it empty.
    sizes: tuple[int, ...] = ()
    # A plan for each period, by that day's nodes. Then this one has only the depots.
    periods: tuple["NodePlan", ...] = ()

    @staticmethod
    def over_periods(days: Sequence["NodePlan"]) -> "NodePlan":
        """The plan made of these days, which all open the same depots."""
        empty: dict[str, Any] = dict.fromkeys(_DAILY, ())
        return evolve(days[0], **empty, periods=tuple(days))

    def renumbered(self, node_of: Callable[[int], int]) -> "NodePlan":
        def all_of(nodes: Sequence[int]) -> tuple[int, ...]:
            return tuple(map(node_of, nodes))

        return evolve(
            self,
            open_depots=all_of(self.open_depots),
            routes=tuple(NodeRoute(node_of(d), v, all_of(stops)) for d, v, stops in self.routes),
            shipments=tuple(NodeShipment(node_of(p), node_of(d), x) for p, d, x in self.shipments),
            supply_routes=tuple(
                NodeSupplyRoute(node_of(plant), all_of(tour)) for plant, tour in self.supply_routes
            ),
            unserved=all_of(self.unserved),
        )

    def supply_trips(self, problem: Problem) -> list[int]:
        """By shipment: as stated, or else the fewest. Empty unless supply is shuttled."""
        if not isinstance(truck := problem.supply, ShuttledSupply):
            return []
        return [
            truck.fewest_trips(each.amount, problem.tolerances.load) if stated is None else stated
            for each, stated in zip_longest(self.shipments, self.stated_trips)
        ]

    def size_names(self, problem: Problem) -> dict[str, str]:
        ids, sizes = problem.depots.ids, problem.stated.sizes
        return {ids[d]: sizes[size].name for d, size in enumerate(self.sizes) if size != NO_SIZE}

    def named(self, problem: Problem) -> Plan:
        if problem.periods:
            days = {}
            for period, day in zip(problem.periods, self.periods, strict=True):
                named = day.named(period.problem)
                # To be left out by one's pattern is not to be unserved.
                unserved = (name for name in named.unserved if name not in problem.patterns)
                days[period.id] = evolve(named, unserved=tuple(unserved))
            return Plan.over_periods(days)
        ids, customers = problem.node_ids, problem.customer_nodes
        visits = Counter(stop for route in self.routes for stop in route.stops)

        def stop(node: int, share: float | None) -> Stop:
            if node in customers:
                if share is None or (visits[node] == 1 and abs(share - 1) < 1e-9):
                    return Stop("customer", ids[node])
                # Rounding restores the plain number that the share blurs.
                return Stop(
                    "customer", ids[node], float(f"{share * problem.order_sizes[node]:.15g}")
                )
            if node in problem.station_nodes:
                return Stop("station", ids[node])
            return Stop("depot" if node < customers.start else "facility", ids[node])

        routes = sorted(zip_longest(self.routes, self.shares), key=lambda pair: pair[0])
        return Plan(
            tuple(ids[depot] for depot in sorted(self.open_depots)),
            tuple(
                Route(
                    ids[depot],
                    problem.vehicles.ids[vehicle],
                    tuple(stop(*visit) for visit in zip_longest(stops, shares or ())),
                )
                for (depot, vehicle, stops), shares in routes
            ),
            tuple(
                Shipment(ids[plant], ids[depot], load, trips)
                for (plant, depot, load), trips in zip_longest(
                    self.shipments, self.supply_trips(problem)
                )
            ),
            tuple(
                SupplyRoute(ids[plant], tuple(ids[depot] for depot in depots))
                for plant, depots in self.supply_routes
            ),
            tuple(ids[customer] for customer in sorted(self.unserved)),
            depot_sizes=self.size_names(problem),
        )

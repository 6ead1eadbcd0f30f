"""A plan as back ends see it, by node number."""

from typing import NamedTuple

from attrs import frozen

from lrpdsl.problem.plan import Plan, Route, Shipment, Stop, SupplyRoute
from lrpdsl.problem.problem import Problem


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

    def named(self, problem: Problem) -> Plan:
        ids, customers = problem.node_ids, problem.customer_nodes

        def stop(node: int) -> Stop:
            if node in customers:
                return Stop("customer", ids[node])
            if node in problem.station_nodes:
                return Stop("station", ids[node])
            return Stop("depot" if node < customers.start else "facility", ids[node])

        return Plan(
            tuple(ids[depot] for depot in sorted(self.open_depots)),
            tuple(
                Route(ids[depot], problem.vehicles.ids[vehicle], tuple(map(stop, stops)))
                for depot, vehicle, stops in sorted(self.routes)
            ),
            tuple(Shipment(ids[plant], ids[depot], load) for plant, depot, load in self.shipments),
            tuple(
                SupplyRoute(ids[plant], tuple(ids[depot] for depot in depots))
                for plant, depots in self.supply_routes
            ),
            tuple(ids[customer] for customer in sorted(self.unserved)),
        )

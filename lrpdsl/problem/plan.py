"""A plan as users see it, by id."""

from typing import Literal

from attrs import frozen


@frozen
class Stop:
    """A visit to a customer, a reload at a facility or a depot, or a station call."""

    kind: Literal["customer", "facility", "depot", "station"]
    id: str
    amount: float | None = None  # the part that it takes of an order that is shared


@frozen
class Route:
    """One vehicle's work. `stops` leaves out the start and the end."""

    depot: str
    vehicle: str
    stops: tuple[Stop, ...]

    @property
    def customers(self) -> tuple[str, ...]:
        return tuple(stop.id for stop in self.stops if stop.kind == "customer")


@frozen
class Shipment:
    plant: str
    depot: str
    amount: float
    trips: int | None = None  # under `supply shuttled by`; if None, the fewest that will do


@frozen
class SupplyRoute:
    plant: str
    depots: tuple[str, ...]


@frozen
class Plan:
    """The open depots, the routes from them, and how they are supplied."""

    open_depots: tuple[str, ...]
    routes: tuple[Route, ...]
    shipments: tuple[Shipment, ...] = ()
    supply_routes: tuple[SupplyRoute, ...] = ()
    unserved: tuple[str, ...] = ()

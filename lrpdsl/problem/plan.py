"""A plan as users see it, by id."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeVar

from attrs import evolve, field, frozen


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
    period: str | None = None

    @property
    def customers(self) -> tuple[str, ...]:
        return tuple(stop.id for stop in self.stops if stop.kind == "customer")


@frozen
class Shipment:
    plant: str
    depot: str
    amount: float
    trips: int | None = None  # under `supply shuttled by`; if None, the fewest that will do
    period: str | None = None


@frozen
class SupplyRoute:
    plant: str
    depots: tuple[str, ...]
    period: str | None = None


@frozen
class PeriodPlan:
    """What a plan says of a period, beside the routes and shipments that name it."""

    id: str
    unserved: tuple[str, ...] = ()


Dated = TypeVar("Dated", Route, Shipment, SupplyRoute)


@frozen
class Plan:
    """The open depots, the routes from them, and how they are supplied."""

    open_depots: tuple[str, ...]
    routes: tuple[Route, ...]
    shipments: tuple[Shipment, ...] = ()
    supply_routes: tuple[SupplyRoute, ...] = ()
    unserved: tuple[str, ...] = ()  # in any period
    periods: tuple[PeriodPlan, ...] = ()
    depot_sizes: Mapping[str, str] = field(factory=dict, hash=False)  # from id to name

    @property
    def period_ids(self) -> tuple[str | None, ...]:
        """The periods that its routes and shipments name."""
        parts: tuple[Route | Shipment | SupplyRoute, ...]
        parts = (*self.routes, *self.shipments, *self.supply_routes)
        return tuple(dict.fromkeys(part.period for part in parts))

    def by_period(self, ids: Sequence[str]) -> dict[str, "Plan"]:
        """A one-day plan for each of these periods. The only one need not be named."""
        routes, shipments = _grouped(self.routes, ids), _grouped(self.shipments, ids)
        tours = _grouped(self.supply_routes, ids)
        unserved = {period.id: period.unserved for period in self.periods}
        return {
            name: evolve(
                self,
                routes=tuple(routes[name]),
                shipments=tuple(shipments[name]),
                supply_routes=tuple(tours[name]),
                unserved=unserved.get(name, ()),
                periods=(),
            )
            for name in ids
        }

    @staticmethod
    def over_periods(days: dict[str, "Plan"]) -> "Plan":
        """The reverse of `by_period`."""

        def dated(part: str) -> tuple[Any, ...]:
            return tuple(
                evolve(each, period=name) for name in days for each in getattr(days[name], part)
            )

        return evolve(
            next(iter(days.values())),
            routes=dated("routes"),
            shipments=dated("shipments"),
            supply_routes=dated("supply_routes"),
            unserved=tuple(dict.fromkeys(name for day in days.values() for name in day.unserved)),
            periods=tuple(PeriodPlan(name, day.unserved) for name, day in days.items()),
        )


def _grouped(parts: Iterable[Dated], ids: Sequence[str]) -> dict[str | None, list[Dated]]:
    groups: dict[str | None, list[Dated]] = defaultdict(list)
    only = ids[0] if len(ids) == 1 else None
    for part in parts:
        groups[part.period or only].append(evolve(part, period=None))
    return groups

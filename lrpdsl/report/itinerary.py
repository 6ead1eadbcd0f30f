"""What a result keeps of its problem: the verified plan in detail, and the spec's warnings."""

from collections import Counter

from attrs import field, frozen

# These are None, and in no row or document, unless the spec has what they tell of.
OPTIONAL: tuple[str, ...] = ("collected", "amount", "breaks", "trips", "guest_trips")
OPTIONAL += ("period", "size", "carried", "busiest_period", "total_load", "owned")

Costs = dict[str, float]  # by part


@frozen
class Visit:
    kind: str
    id: str
    distance: float  # from the stop before
    arrival: float
    start: float
    departure: float
    late: float
    delivered: float
    load: float  # on board when it leaves
    collected: float | None = None
    amount: float | None = None  # where an order is shared


@frozen
class Break:
    leg: int  # how many stops come before it
    start: float
    end: float


@frozen
class Journey:
    depot: str
    vehicle: str
    distance: float
    departure: float
    end: float
    duration: float
    load: float  # all that it delivers
    measures: dict[str, float]  # the same, for each further kind of load
    return_distance: float | None  # from the last stop, if it returns
    stops: tuple[Visit, ...]
    collected: float | None = None
    breaks: tuple[Break, ...] | None = None
    period: str | None = None
    # These count as often as its period's weight.
    cost: float = 0.0  # with its share of all that no one route causes
    own_cost: float = 0.0
    costs: Costs = field(factory=dict)  # the parts of `cost`

    @property
    def customers(self) -> set[str]:
        return {stop.id for stop in self.stops if stop.kind == "customer"}


@frozen
class DepotUse:
    depot: str
    open: bool
    routes: int  # the most in one period
    customers: int
    load: float  # in its busiest period
    capacity: float | None  # at its size
    guest_trips: int | None = None  # that it loads for other depots' routes
    cost: float = 0.0  # with that of its routes
    own_cost: float = 0.0
    costs: Costs = field(factory=dict)  # the parts of `cost`
    existing: bool = False
    size: str | None = None
    carried: float | None = None  # by its routes, wherever that is loaded or unloaded
    busiest_period: str | None = None  # "" if it is never busy
    total_load: float | None = None  # over all periods, by their weights


@frozen
class CustomerCost:
    """Figures are over all periods, by their weights."""

    customer: str
    depot: str | None  # whose routes bring most of its orders; None if it is never served
    visits: float
    delivered: float
    cost: float
    costs: Costs


@frozen
class VehicleUse:
    vehicle: str
    serves: str  # "customers", or "depots" for a supply truck, whose routes are tours or trips
    routes: int  # the most in one period
    count: float | None
    # Over all periods, by their weights.
    total_routes: float
    load: float
    distance: float
    owned: int | None = None  # by all depots together


@frozen
class OwnedVehicles:
    """As many as the depot sends in the period that needs most of this type."""

    depot: str
    vehicle: str
    owned: int
    busiest_period: str | None


@frozen
class SiteUse:
    """A facility, station or plant. Figures are over all periods, by their weights."""

    kind: str
    id: str
    calls: float  # a plant's shipments or tours
    amount: float | None  # loaded or unloaded there; None at a station


@frozen
class PeriodUse:
    """Figures are for one such day, without what is paid once."""

    id: str
    weight: float
    cost: float
    unserved: tuple[str, ...]
    costs: Costs
    totals: dict[str, float]
    routes: int
    customers: int
    load: float
    distance: float
    depot_loads: dict[str, float]  # of the open depots


@frozen
class Itinerary:
    routes: tuple[Journey, ...] = ()  # in the order of the plan's routes
    depots: tuple[DepotUse, ...] = ()
    timed: bool = False  # whether time plays a part in the problem
    clock_times: bool = False
    warnings: tuple[str, ...] = ()  # about the spec
    stated_costs: tuple[str, ...] = ()  # the name of each `cost`
    unchosen: tuple[str, ...] = ()  # unserved customers in whose place another is served
    customers: tuple[CustomerCost, ...] = ()
    vehicles: tuple[VehicleUse, ...] = ()
    owned: tuple[OwnedVehicles, ...] = ()  # if there are periods, or owning has a cost
    sites: tuple[SiteUse, ...] = ()
    periods: tuple[PeriodUse, ...] = ()
    paid_once: Costs = field(factory=dict)  # the rest of the cost, if there are periods
    unloading: bool = False  # whether routes collect their loads

    def calls(self, kind: str) -> Counter[str]:
        """How often the routes stop at each place of one kind."""
        stops = (stop for route in self.routes for stop in route.stops)
        return Counter(stop.id for stop in stops if stop.kind == kind)

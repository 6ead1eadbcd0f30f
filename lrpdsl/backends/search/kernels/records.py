"""The records that the search's state is made of."""

from lrpdsl.runtime.compiled.structs import Rows, Struct

NONE = -1
BY_MATRIX = -1.0
SKIPPED = -2  # the route of a customer who is left unserved


class Place(Struct):
    """A node's fixed data. On a globe, (x, y, z) is a unit vector."""

    demand: float
    service: float
    earliest: float
    last: float
    due: float
    late_fee: float
    late_cost: float
    visit_cost: float
    opening_cost: float
    skip_cost: float
    x: float
    y: float
    z: float


class Visit(Struct):
    """A link in a route's ring: a customer, or the route's anchor, which stands for its depot."""

    next: int
    previous: int
    place: int
    route: int
    via: int  # where the vehicle reloads on its way here, or NONE
    leg: float  # the distance from the previous visit, by way of `via`
    driven: float  # 1, or 0 at the anchor of a route that does not return


class Span(Struct):
    """A run of visits, summarised so that two runs join in constant time."""

    duration: float  # the least, waiting included
    warp: float  # how far the clock must be turned back to meet every hard window
    earliest: float  # the first and last starts that achieve both
    latest: float


class Progress(Struct):
    """What lies before and after a visit, the visit included. Kept only under time or reloads."""

    before: Span
    after: Span
    leg_time: float
    source: int  # where its trip loads, or unloads


class Carried(Struct):
    """One measure of a visit's trip: up to it and from it on, itself included. 0 at anchors."""

    before: float
    after: float


class Limit(Struct):
    most: float
    scale: float  # from this measure's unit to that of demand


class Route(Struct):
    depot: int
    vehicle: int
    size: int  # customers; 0 in a free slot
    load: float
    depot_load: float
    heaviest: float  # the load of the heaviest trip
    distance: float
    duration: float  # the least, at the best departure
    elapsed: float  # the duration at the departure that it takes; known if it is walked
    warp: float
    visit_cost: float
    walked_cost: float  # lateness, and the costs of rules
    overload: float
    breach: float  # forbidden arcs, and the excess of rules
    ineligible: float  # broken lists of depots and types


class Depot(Struct):
    is_open: bool
    must_open: bool
    usable: bool
    routes: int
    load: float
    capacity: float
    min_load: float
    unit_cost: float
    vehicle_cost: float
    max_vehicles: float
    open_cost: float
    closed_cost: float


class Vehicle(Struct):
    used: int
    capacity: float
    fixed_cost: float
    distance_cost: float
    count: float
    max_duration: float
    max_stops: float
    time_cost: float
    overtime_after: float
    overtime_cost: float
    earliest: float
    latest: float
    pace: float  # time per distance, or BY_MATRIX
    returns: float  # 1 or 0
    timetable: int  # the same for types that would drive a route at the same times


class Feed(Struct):
    """How a depot is supplied. A supply tour is known by its first depot, its head."""

    head: int  # NONE if it is on no tour
    next: int
    plant: int  # at a head
    tour_load: float  # at a head
    marginal: float  # direct: the price of one more unit; routed: of a tour to here alone


class Plant(Struct):
    allowed: bool  # direct supply uses only these, so that opening a plant is a move
    shipped: float
    capacity: float
    opening_cost: float
    relief: float  # the least cost of shifting a unit to a plant with room
    relief_plant: int  # the first step of that shift
    relief_depot: int


class Tally(Struct):
    """A cost, and how far each kind of rule is broken. Penalty weights have the same form."""

    cost: float
    load: float
    depot: float
    time: float
    count: float
    rule: float
    open_depots: float


class Spot(Struct):
    """A way to insert a customer."""

    price: float
    guess: float  # the part of the price that only a walk along the route can make exact
    route: int  # NONE for a new route
    depot: int
    vehicle: int
    after: int
    via_in: int
    via_out: int
    walked_cost: float  # of the route with this insertion, once it has been walked
    breach: float
    elapsed: float


class Marks(Struct):
    """A set of small numbers that is quick to list and to empty."""

    count: int
    members: Rows[int]
    marked: Rows[bool]


class Rule(Struct):
    """A variant's compiled rule."""

    function: int  # addresses
    nodes: int
    fleet: int
    settings: int
    node_count: int
    vehicle_count: int
    is_cost: bool


class Sheet(Struct):
    """A route, and a plan, written out for the rules to read."""

    depot: int
    vehicle: int
    stop_count: int
    departure: float
    distance: float
    duration: float
    stops: Rows[int]
    legs: Rows[float]
    loads: Rows[float]
    arrivals: Rows[float]
    starts: Rows[float]
    depot_count: int
    route_count: int
    is_open: Rows[bool]
    depot_loads: Rows[float]
    route_of: Rows[int]
    route_depots: Rows[int]
    route_vehicles: Rows[int]
    route_loads: Rows[float]
    route_distances: Rows[float]
    route_durations: Rows[float]

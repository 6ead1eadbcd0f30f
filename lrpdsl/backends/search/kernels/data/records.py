"""The records that the search's state is made of."""

from lrpdsl.runtime.compiled.structs import Index, Rows, Struct

NONE = -1
BY_MATRIX = -1.0
SKIPPED = -2  # the route of a customer who is left unserved


# A side of an inserted customer has one waypoint, NONE, or the whole way that led to the next.
OLD_WAY = -2

# What lies between two visits: a station, a reload, and after that a station. Each may be NONE.
Way = tuple[int, int, int]
DIRECTLY = (NONE, NONE, NONE)

# Consecutive arcs of a route: the visit at which they begin, and their number.
Span = tuple[int, int]


class KinkRecord(Struct):
    threshold: float
    jump: float
    slope: float


class Kinks(Struct):
    """One owner's piecewise cost."""

    count: int
    bends: Rows[KinkRecord]


class Place(Struct):
    """A node's fixed data. On a globe, (x, y, z) is a unit vector."""

    x: float
    y: float
    z: float
    demand: float
    service: float
    earliest: float
    last: float
    due: float
    late_jump: float
    late_slope: float
    visit_cost: float
    opening_cost: float
    skip_cost: float
    needed: bool  # whether its order must be served
    shared: bool  # whether its order may be split
    sibling: Index  # the next in the ring of its order's visits
    first_sibling: Index
    pickup: float


class RingVisit(Struct):
    """A link in a route's ring: a customer, or the route's anchor, which stands for its depot."""

    next: Index
    previous: Index
    place: Index
    route: Index
    via: Index  # where the vehicle reloads on its way here, or NONE
    call: Index  # a station before that, or NONE
    second_call: Index  # a station after that
    leg: float  # the distance from the previous visit, by that way
    driven: float  # 1, or 0 at the anchor of a route that does not return
    share: float  # of its order


class TimeSpan(Struct):
    """A run of visits, summarised so that two runs join in constant time."""

    duration: float  # the least, waiting included
    warp: float  # how far the clock must be turned back to meet every hard window
    earliest: float  # the first and last starts that achieve both
    latest: float


class Surroundings(Struct):
    """What lies before and after a visit, the visit included. Kept only under time or reloads."""

    before: TimeSpan
    after: TimeSpan
    leg_time: float
    source: int  # where its trip loads, or unloads


class Carried(Struct):
    """One load of a visit's trip: up to it and from it on, itself included. 0 at anchors."""

    before: float
    after: float


class Milestone(Struct):
    """How far along its route a customer is."""

    rank: int
    load: float  # up to it, itself included


class Haul(Struct):
    """A run of one trip's visits: what it delivers, what it collects, and the most on board."""

    delivered: float
    collected: float
    peak: float


class Hauls(Struct):
    """Up to a visit and from it on, itself included. 0 at anchors."""

    before: Haul
    after: Haul


class LoadLimit(Struct):
    most: float
    scale: float  # from this load's unit to that of the first


class RouteRecord(Struct):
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
    resource_cost: float
    reach_rate: float  # of all its customers
    overload: float
    resource_excess: float
    breach: float  # forbidden arcs, and the excess of rules
    ineligible: float  # broken lists of depots and types


class Depot(Struct):
    is_open: bool
    must_open: bool
    usable: bool
    routes: int
    guests: int  # trips that it loads for routes from other depots
    load: float
    capacity: float
    least_load: float
    unit_cost: float
    route_cost: float
    most_routes: float
    open_cost: float
    closed_cost: float
    first_kind: int  # of route: that of the first vehicle type from here


class Vehicle(Struct):
    used: int
    capacity: float
    fixed_cost: float
    distance_cost: float
    count: float
    longest: float
    time_rate: float
    surcharge: Kinks
    earliest: float
    latest: float
    break_after: float
    break_time: float
    metric: int  # a row of `State.metrics`
    pace: float  # time per distance, or BY_MATRIX
    returns: float  # 1 or 0
    timetable: int  # the same for types that would drive a route at the same times


class DepotSupply(Struct):
    """How a depot is supplied. A supply tour is known by its first depot, its head."""

    head: int  # NONE if it is on no tour
    next: int
    plant: int  # at a head; under shuttles, the one to try first
    habits: int  # under shuttles
    tour_load: float  # at a head
    marginal: float  # direct: the price of one more unit; else of a trip to here alone


class Plant(Struct):
    allowed: bool  # direct supply uses only these, so that opening a plant is a move
    shipped: float
    capacity: float
    opening_cost: float
    relief: float  # the least cost of shifting a unit to a plant with room
    relief_plant: int  # the first step of that shift
    relief_depot: int


class Score(Struct):
    """A cost, and how far each kind of rule is broken. Penalty weights have the same form."""

    cost: float
    load: float
    depot: float
    time: float
    count: float
    rule: float
    row: float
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
    share: float  # of the order, if it is a piece of one


class Marks(Struct):
    """A set of small numbers that is quick to list and to empty."""

    count: int
    members: Rows[int]
    marked: Rows[bool]

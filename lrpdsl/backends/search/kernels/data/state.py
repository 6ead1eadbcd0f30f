"""One thread's whole state.

Each table that describes the plan holds three copies, end to end: the working one, the one that
`undo` returns to, and the best feasible one.
"""

from lrpdsl.backends.search.kernels.data.constructs import PlanRows, PythonRules, Tracking
from lrpdsl.backends.search.kernels.data.records import (
    Carried,
    Depot,
    DepotSupply,
    Hauls,
    LoadLimit,
    Marks,
    Milestone,
    Place,
    Plant,
    RingVisit,
    RouteRecord,
    Score,
    Spot,
    Surroundings,
    Vehicle,
)
from lrpdsl.runtime.compiled.structs import Index, Rows, Struct

WORKING, KEPT, BEST = range(3)
COPIES = 3

TABLED, TILED, EUCLIDEAN, MANHATTAN, HAVERSINE = range(5)  # the last three are symmetric
UNROUNDED, ROUNDED_UP, ROUNDED_DOWN, ROUNDED_NEAREST = range(4)
UNSUPPLIED, DIRECT, ROUTED, SHUTTLED = range(4)


class InEffect(Struct):
    """Which constructs the model has."""

    times: bool
    lateness: bool
    rides: bool
    interruptions: bool  # gaps or breaks
    pickups: bool
    reach_rates: bool
    splits: bool
    reloads: bool  # or unloading
    unloading: bool
    depot_reloads: bool
    other_depots: bool  # to reload at
    stations: bool
    lists: bool  # of depots or types
    fit_rules: bool  # lists, further loads or resources: more than capacity suits a type
    skips: bool
    own_metrics: bool  # types with their own distances or times


class Metric(Struct):
    number: int  # its row in `State.metrics`
    metric: int
    computes_inline: bool  # whether the hottest loops work out straight lines themselves
    rounding: int
    rounding_unit: float
    rounding_step: float  # its inverse
    rounding_shift: float  # in steps: with this added, rounding down does as well
    scale: float
    barred: float  # stands in for the distance of a forbidden arc
    distances: Rows[float]
    distances_back: Rows[float]  # transposed, so that arcs into a customer lie in one row too
    times: Rows[float]
    # Of tiles: see problem/tiles.py.
    time_factor: float
    cell_count: int
    seats: Rows[Index]  # by node, its cell times CELL_SIZE plus its rank there
    tiles: Rows[Index]
    pairs: Rows[Index]
    centres: Rows[Index]


class Nearest(Struct):
    """By node, the nearest `count` of some kind of place."""

    count: int
    nodes: Rows[int]


class Mood(Struct):
    """How the move in hand departs from greed."""

    blink: float  # the chance of overlooking a spot
    exploring: bool  # whether it overlooks many, and tidies nothing up
    eager: bool  # whether it serves optional customers at any price
    shunned: int  # a depot, facility or station that it avoids
    favoured: int  # a facility or station whose opening cost it overlooks


class Tuning(Struct):
    temperature: float
    cooling: float
    weight_rise: float
    weight_fall: float
    scans_all: bool  # whether an insertion tries every route, or only its neighbours'
    near_count: int  # how many neighbours those are
    long_route: int  # with more customers, only the arcs at these neighbours are tried
    heats: Rows[float]  # by customer, the temperature around it against the mean
    usual_blink: float
    exploring_share: float
    mending_share: float
    mean_removed: float
    longest_string: float
    move_odds: Rows[float]  # cumulative
    rejoining_share: float  # tries for a new arc, for each iteration
    rejoinings_due: float
    mendable: float  # an overload that a new arc may cause, since one more move may mend it
    windows: bool
    seed_count: int
    seeds: Rows[int]  # the customers around which moves are made


class Journal(Struct):
    """What differs from the kept plan, and what of that one differs from the best."""

    routes: Marks
    depots: Marks
    skips: Marks
    visits: Marks  # those that differ on patched routes
    unsaved_routes: Marks
    unsaved_depots: Marks
    unsaved_skips: Marks


class Shortlist(Struct):
    """The most promising spots, in order, where only a walk gives a spot's price."""

    count: int
    length: int
    floor: float  # spots that cost less have been walked already
    spots: Rows[Spot]


class State(Struct):
    # Customers are the nodes from `depot_count` to `first_anchor`. Waypoints follow them: the
    # facilities, and from `first_station` on the stations.
    depot_count: int
    first_anchor: int
    first_station: int
    node_count: int
    visit_count: int
    slot_count: int
    vehicle_count: int
    facility_count: int
    plant_count: int
    load_count: int  # 0 if the one load needs no more than its sum
    has: InEffect
    plain: bool  # whether a route is no more than its distance and load
    summed: bool  # whether all that counts of it is a sum over its stops and legs
    walked: bool  # whether only a walk along a route gives its price
    monotone: bool  # whether no later step of a move can lower the plan's value
    supply: int

    # The model.
    travel: Metric  # of the type in hand: see `drive_as`
    metrics: Rows[Metric]
    places: Rows[Place]
    neighbours: Nearest
    near_depots: Nearest
    near_sites: Nearest  # by depot, with those that `near_depots` leaves out
    near_facilities: Nearest
    near_stations: Nearest
    amounts: Rows[float]  # by node and load
    limits: Rows[LoadLimit]  # by type and load
    barred_from: Rows[bool]  # by node: each depot, then each type
    longest_rides: Rows[float]  # by kind of route and node
    reach_rates: Rows[float]  # by kind of route and node: paid on the distance driven to it
    gap_count: int
    gaps: Rows[float]  # by node and gap: when it shuts, and when it opens again
    least_fixed_cost: float
    least_distance_cost: float
    all_return: bool
    at_least: float
    at_most: float
    truck: Vehicle
    supply_costs: Rows[float]  # between depots and then plants: per unit, or per trip
    tracking: Tracking
    rows: PlanRows
    python: PythonRules

    # The plan, in three copies.
    visits: Rows[RingVisit]
    progress: Rows[Surroundings]
    carried: Rows[Carried]
    hauls: Rows[Hauls]
    routes: Rows[RouteRecord]
    depots: Rows[Depot]
    vehicles: Rows[Vehicle]
    waypoint_visits: Rows[int]
    supplies: Rows[DepotSupply]
    plants: Rows[Plant]
    subtotals: Rows[Score]  # over routes, depots and rows alone
    totals: Rows[Score]

    # The edit in hand.
    slots_used: int  # no route lies beyond these
    spare_slot: int  # the last that was found free
    touched: Journal
    patched: Rows[bool]  # by slot: whether it was touched only at the visits in the journal
    broken_routes: Marks  # of the kept plan, and some that were mended since
    seen_routes: Marks
    tried_arcs: Marks  # by the visit at which they begin
    surveyed_routes: Marks  # those whose milestones hold
    milestones: Rows[Milestone]
    removed_count: int
    removed: Rows[int]
    hosts: Rows[int]  # the neighbours beside which the customer in hand may go
    sort_keys: Rows[float]
    flows: Rows[float]
    spot: Spot
    rival_spot: Spot  # the best of an order's other visits
    pieces: Rows[Spot]  # ways to insert a part of an order
    bar: float  # a spot must cost less than this to matter
    shortlist: Shortlist
    move: Mood

    chance: int
    weights: Score
    usual_weights: Score
    least_weights: Score
    tuning: Tuning
    depots_free: bool  # whether moves may open and close depots
    lacks_plan: bool  # whether no feasible plan is known
    order_count: int
    order: Rows[int]  # nodes that Python hands to an operation
    order_shares: Rows[float]

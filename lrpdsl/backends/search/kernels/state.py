"""One thread's whole state.

Each table that describes the plan holds three copies, end to end: the working one, the one that
`undo` returns to, and the best feasible one.
"""

from lrpdsl.backends.search.kernels.records import (
    Carried,
    Depot,
    Feed,
    Limit,
    Marks,
    Place,
    Plant,
    Progress,
    Route,
    Rule,
    Sheet,
    Spot,
    Tally,
    Vehicle,
    Visit,
)
from lrpdsl.runtime.compiled.structs import Rows, Struct

WORKING, KEPT, BEST = range(3)
COPIES = 3
TABLED, EUCLIDEAN, MANHATTAN, HAVERSINE = range(4)
UNROUNDED, ROUNDED_UP, ROUNDED_DOWN, ROUNDED_NEAREST = range(4)
UNSUPPLIED, DIRECT, ROUTED = range(3)


class State(Struct):
    # Sizes. Customers are the nodes from `depot_count` to `first_anchor`.
    depot_count: int
    first_anchor: int  # also the first facility's node
    node_count: int
    visit_count: int
    slot_count: int
    vehicle_count: int
    facility_count: int
    plant_count: int
    measure_count: int  # the demand included; 0 if trips are not measured

    # Which variants are in effect.
    timed: bool
    soft: bool
    reloading: bool  # or unloading
    unloading: bool
    reloads_at_depot: bool
    restricted: bool  # whether there are lists of depots or types
    choosy: bool  # restricted, or with further measures or a limit on stops
    plain: bool  # none of the above
    walked: bool  # whether only a walk along a route gives its price
    optional: bool
    monotone: bool  # whether no later step of a move can lower the plan's value
    supply: int

    # Travel.
    metric: int
    rounding: int
    rounding_unit: float
    scale: float
    barred: float  # stands in for the distance of a forbidden arc
    distances: Rows[float]
    distances_back: Rows[float]  # transposed, so that arcs into a customer lie in one row too
    times: Rows[float]

    # The problem.
    places: Rows[Place]
    neighbour_count: int
    neighbours: Rows[int]  # by node: the nearest customers
    near_depot_count: int
    near_depots: Rows[int]  # by node: the nearest usable depots
    near_facility_count: int
    near_facilities: Rows[int]
    amounts: Rows[float]  # by node and measure
    limits: Rows[Limit]  # by type and measure
    stop_scale: float
    barred_from: Rows[bool]  # by node: each depot, then each type
    least_fixed_cost: float
    least_distance_cost: float
    all_return: bool
    at_least: float
    at_most: float
    truck: Vehicle
    supply_costs: Rows[float]  # between depots and then plants: per unit, or per trip

    # The plan, in three copies.
    visits: Rows[Visit]
    progress: Rows[Progress]
    carried: Rows[Carried]
    routes: Rows[Route]
    depots: Rows[Depot]
    vehicles: Rows[Vehicle]
    facility_visits: Rows[int]
    feeds: Rows[Feed]
    plants: Rows[Plant]
    subtotals: Rows[Tally]  # over routes and depots alone
    totals: Rows[Tally]

    # The edit in hand.
    slots_used: int  # no route lies beyond these
    touched_routes: Marks
    touched_depots: Marks
    unsaved_routes: Marks  # those that differ from the best plan's
    touched_skips: Marks
    unsaved_skips: Marks
    seen_routes: Marks
    removed_count: int
    removed: Rows[int]
    sort_keys: Rows[float]
    flows: Rows[float]
    spot: Spot
    bar: float  # a spot must cost less than this to matter
    floor: float  # spots that cost less have been walked already
    shortlist_count: int
    shortlist_length: int
    shortlist: Rows[Spot]
    blink: float  # the chance of overlooking a spot
    careless: bool
    eager: bool  # whether this move serves optional customers at any price
    shunned: int  # a depot or facility that this move avoids
    favoured: int  # a facility whose opening cost this move overlooks

    # Rules of variants: those of routes, then those of plans.
    route_rule_count: int
    plan_rule_count: int
    rules: Rows[Rule]
    sheets: Rows[Sheet]
    sheet: int  # moves to a spare when a rule fails, so that the evidence survives
    failed_rule: int

    # Controls.
    chance: int
    temperature: float
    cooling: float
    weights: Tally
    usual_weights: Tally
    weight_rise: float
    weight_fall: float
    depots_free: bool  # whether moves may open and close depots
    desperate: bool  # whether no feasible plan is known
    scans_all: bool  # whether an insertion tries every route, or only its neighbours'
    usual_blink: float
    careless_share: float
    mending_share: float
    mean_removed: float
    longest_string: float
    move_odds: Rows[float]  # cumulative
    seed_count: int
    seeds: Rows[int]  # the customers around which moves are made
    order_count: int
    order: Rows[int]  # nodes that Python hands to an operation

"""The records of resources, plan rows and rules in Python."""

from lrpdsl.backends.search.kernels.data.records import Kinks, Marks
from lrpdsl.runtime.compiled.structs import Rows, Struct


class Step(Struct):
    """Laid out as the model's steps are."""

    keeps: float
    adds: float
    per_distance: float
    floor: float
    limit: float
    price: float
    price_per_distance: float
    free: float


class TrackTable(Struct):
    start: Rows[float]  # by kind of route
    stops: Rows[Step]  # by kind and node
    legs: Rows[Step]  # at the kind's, the origin's and the end's offset together
    kind_offset: int
    origin_offsets: Rows[int]
    end_offsets: Rows[int]


class ResourceTable(Struct):
    first_track: int
    track_stop: int
    limits: Rows[float]  # by kind of route
    costs: Rows[Kinks]
    scale: float  # from its unit to about one stop's share
    rate: float  # paid for each unit at the end
    row: int  # the plan row that it adds to, or NONE


class Reading(Struct):
    """A track at a visit: how it leaves, and what the rest of the route does to a value x there.

    From the arrival on, x breaks limits by `breach + max(x - room, 0)`, pays about
    `rest + slope * x`, and ends as `max(keeps * x + adds, floor)`.
    """

    value: float
    excess: float
    paid: float
    room: float
    breach: float
    rest: float
    slope: float
    keeps: float
    adds: float
    floor: float


class Ending(Struct):
    """A resource on a whole route."""

    value: float
    excess: float  # of its tracks' own limits
    paid: float  # at their own prices
    cost: float  # what those three come to
    penalty: float


class Tracking(Struct):
    """The first `summed` resources need no readings. The first `unordered` ignore the legs too."""

    count: int
    unordered: int
    summed: int
    resources: Rows[ResourceTable]
    tracks: Rows[TrackTable]  # those of the others come first
    read_count: int
    readings: Rows[Reading]  # by visit and track, in copies
    endings: Rows[Ending]  # by route and resource, in copies


class RowLimits(Struct):
    lower: float
    upper: float
    scale: float
    cost: Kinks
    steers: bool  # not so an order's, which insertion keeps by itself


class RowTerm(Struct):
    row: int
    weight: float


class PlanRows(Struct):
    """Terms are listed by key: each depot's opening, its load, its routes by type, each node."""

    count: int
    limits: Rows[RowLimits]
    starts: Rows[int]  # by key
    terms: Rows[RowTerm]
    values: Rows[float]  # in copies
    elsewhere: Rows[float]  # what the other parts of a divided plan add
    touched: Marks


class CompiledRule(Struct):
    """A variant's compiled rule."""

    function: int  # addresses
    nodes: int
    fleet: int
    settings: int
    node_count: int
    vehicle_count: int
    is_cost: bool


class Transcript(Struct):
    """A route, and a plan, written out to be walked and for rules to read."""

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


class PythonRules(Struct):
    """Those of routes, then those of plans. They see and give the spec's own units."""

    route_rule_count: int
    plan_rule_count: int
    rules: Rows[CompiledRule]
    transcripts: Rows[Transcript]
    transcript: int  # moves to a spare when a rule fails, so that the evidence survives
    failed_rule: int
    cost_unit: float
    load_unit: float
    time_unit: float
    time_origin: float
    source_nodes: Rows[int]  # by node

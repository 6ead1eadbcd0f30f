"""Building one thread's state from the shared layout."""

import math

import numpy as np

from lrpdsl.backends.search.kernels import moves
from lrpdsl.backends.search.kernels import state as codes
from lrpdsl.backends.search.kernels.records import NONE, Marks, Sheet, Visit
from lrpdsl.backends.search.kernels.spots import SHORTLIST
from lrpdsl.backends.search.kernels.state import COPIES, State
from lrpdsl.backends.search.layout import Layout
from lrpdsl.problem import DirectSupply, RoutedSupply
from lrpdsl.runtime.compiled.structs import Instance, filled

METRICS = {"euclidean": codes.EUCLIDEAN, "manhattan": codes.MANHATTAN, "haversine": codes.HAVERSINE}
ROUNDINGS = {
    "none": codes.UNROUNDED,
    "up": codes.ROUNDED_UP,
    "down": codes.ROUNDED_DOWN,
    "nearest": codes.ROUNDED_NEAREST,
}

BLINK = 0.01


class Memory:
    """One thread's State, and all that it points to."""

    def __init__(self, layout: Layout) -> None:
        self.state = Instance(State)
        _describe(self.state, layout)
        _describe_travel(self.state, layout)
        _allocate_plan(self.state, layout)
        _set_controls(self.state, layout)
        names = [name for name, kind in State.__annotations__.items() if kind is Marks]
        self.marks = {name: Instance(Marks) for name in names}
        for name, marks in self.marks.items():
            marks.allocate(members=len(layout.places), marked=len(layout.places))
            self.state.set(**{name: marks.fields})
        self.sheets = [_sheet(layout), _sheet(layout)]
        self.state.point(sheets=np.concatenate([sheet.memory for sheet in self.sheets]))


def move_odds(layout: Layout, depots_free: bool) -> np.ndarray:
    """The cumulative chance of each move. One that the problem has no use for gets none."""
    problem, count = layout.problem, len(layout.customers)
    # In a small problem these few choices are most of the plan.
    rare = max(0.015, 0.5 / count)
    odds = np.zeros(len(moves.MOVES))
    odds[moves.DROP_ROUTE] = rare
    odds[moves.ADD_ROUTE] = rare
    odds[moves.MOVE_ROUTE] = 2 * rare
    odds[moves.TAILS] = 4 * rare
    odds[moves.TYPE] = 2 * rare * (len(problem.vehicles) > 1)
    odds[moves.RELOAD] = 3 * rare * bool(problem.reload)
    odds[moves.FACILITY] = rare * (layout.near_facilities.shape[1] > 0)
    choices = isinstance(problem.supply, RoutedSupply) or problem.plants.opening_cost.any()
    odds[moves.SUPPLY] = rare * (problem.supply is not None and choices)
    if depots_free and (len(layout.usable_depots) > 1 or layout.optional.any()):
        # In a larger problem one move cannot mend so many routes, and other stages choose depots.
        odds[moves.DEPOTS] = min(0.2, 10 / count**2 + 0.0005)
    odds[moves.STRINGS] = max(1 - odds.sum(), 0.5)
    cumulative = np.cumsum(odds)
    return np.asarray(cumulative / cumulative[-1])


def _describe(state: Instance, layout: Layout) -> None:
    problem, rules, supply = layout.problem, layout.rules, layout.problem.supply
    first_anchor, slots = problem.customer_nodes.stop, len(layout.customers) + 1
    vehicles, reloading = layout.vehicles, bool(problem.reload)
    paid = vehicles["time_cost"].any() or vehicles["overtime_cost"].any()
    timed = problem.windows != "none" or np.isfinite(vehicles["max_duration"]).any() or paid
    barred = layout.matrices is not None and layout.matrices.barred < math.inf
    unruly = barred or rules.route_rule_count > 0
    walked = unruly or problem.windows == "soft" or rules.read_durations
    restricted = problem.eligibility.restricted
    choosy = restricted or bool(problem.measures) or np.isfinite(vehicles["max_stops"]).any()
    flexible = reloading or supply or len(vehicles) > 1 or layout.depots["min_load"].any()
    state.set(
        depot_count=len(layout.depots),
        first_anchor=first_anchor,
        node_count=len(layout.places),
        visit_count=first_anchor + slots,
        slot_count=slots,
        vehicle_count=len(layout.vehicles),
        facility_count=len(layout.places) - first_anchor,
        plant_count=len(layout.plants),
        timed=timed,
        soft=problem.windows == "soft",
        reloading=reloading,
        reloads_at_depot=problem.reload.depot,
        walked=walked,
        restricted=restricted,
        choosy=choosy,
        unloading=problem.reload.unloading,
        optional=layout.optional.any(),
        all_return=vehicles["returns"].all(),
        measure_count=layout.amounts.shape[1] if reloading or problem.measures else 0,
        stop_scale=problem.customers.demand.mean() or 1.0,
        plain=not (timed or reloading or choosy),
        monotone=not (unruly or flexible),
        neighbour_count=layout.neighbours.shape[1],
        near_depot_count=layout.near_depots.shape[1],
        near_facility_count=layout.near_facilities.shape[1],
        least_fixed_cost=layout.vehicles["fixed_cost"].min(),
        least_distance_cost=layout.vehicles["distance_cost"].min(),
        at_least=problem.opening.at_least,
        at_most=problem.opening.at_most,
        route_rule_count=rules.route_rule_count,
        plan_rule_count=len(rules.records) - rules.route_rule_count,
        failed_rule=NONE,
        floor=-math.inf,
    )
    if isinstance(supply, DirectSupply):
        state.set(supply=codes.DIRECT)
    elif supply is not None:
        state.set(supply=codes.ROUTED)
        for name in "capacity", "fixed_cost", "count":
            state.fields["truck"][name] = getattr(supply, name)
    state.point(
        places=layout.places,
        amounts=layout.amounts,
        limits=layout.limits,
        barred_from=layout.barred_from,
        neighbours=layout.neighbours,
        near_depots=layout.near_depots,
        near_facilities=layout.near_facilities,
        supply_costs=layout.supply_costs,
        rules=rules.records,
    )


def _describe_travel(state: Instance, layout: Layout) -> None:
    travel, matrices = layout.problem.travel, layout.matrices
    state.set(scale=travel.scale, barred=math.inf)
    if matrices is None:
        state.set(metric=METRICS[travel.kind], rounding=ROUNDINGS[travel.rounding])
        state.set(rounding_unit=10.0**travel.decimals)
        return
    state.set(metric=codes.TABLED, barred=matrices.barred)
    state.point(distances=matrices.distances, distances_back=matrices.distances_back)
    if matrices.times is not None:
        state.point(times=matrices.times)


def _allocate_plan(state: Instance, layout: Layout) -> None:
    """An empty plan, in three copies."""
    sizes, count = state.fields, len(layout.customers)
    numbers = np.arange(sizes["visit_count"])
    visits = filled(
        Visit, len(numbers), next=numbers, previous=numbers, place=numbers, via=NONE, driven=1.0
    )
    visits["route"] = np.maximum(numbers - sizes["first_anchor"], NONE)
    tables = {name: getattr(layout, name) for name in ("depots", "vehicles", "feeds", "plants")}
    state.point(
        **{name: np.tile(rows, COPIES) for name, rows in {**tables, "visits": visits}.items()}
    )
    state.allocate(
        progress=0 if sizes["plain"] else COPIES * len(numbers),
        carried=COPIES * len(numbers) * sizes["measure_count"],
        routes=COPIES * sizes["slot_count"],
        facility_visits=COPIES * sizes["facility_count"],
        subtotals=COPIES,
        totals=COPIES,
        removed=count,
        sort_keys=count,
        flows=len(layout.plants) * len(layout.depots),
        shortlist=SHORTLIST,
    )
    state.rows["subtotals"]["open_depots"] = layout.depots["is_open"].sum()


def _set_controls(state: Instance, layout: Layout) -> None:
    count, unit = len(layout.customers), layout.unit
    state.set(
        usual_blink=BLINK,
        careless_share=min(0.3, 2 / count),
        mending_share=min(0.3, count / 3000),
        mean_removed=min(8.0, max(count / 2, 2)),
        longest_string=8.0,
    )
    demand = layout.problem.customers.demand.mean() or 1.0
    usual = state.fields["usual_weights"]
    usual["load"], usual["depot"] = 10 * unit / demand, 3 * unit / demand
    usual["time"] = 3 * unit / layout.step_time
    usual["count"] = 10 * unit + layout.vehicles["fixed_cost"].max()
    usual["rule"] = 3 * unit
    state.set(weights=usual)


def _sheet(layout: Layout) -> Instance:
    sheet, depots = Instance(Sheet), len(layout.depots)
    # At most a reload before each customer, and the way home.
    sheet.allocate(**dict.fromkeys(Sheet.row_dtypes, 2 * len(layout.customers) + 1))
    sheet.allocate(is_open=depots, depot_loads=depots)
    sheet.point(route_of=np.full(len(layout.problem.node_ids), NONE))
    sheet.set(depot_count=depots)
    return sheet

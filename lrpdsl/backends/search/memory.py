"""Building one thread's state from the shared layout."""

import math

import numpy as np

from lrpdsl.backends.search.kernels.data import state as codes
from lrpdsl.backends.search.kernels.data.constructs import Transcript
from lrpdsl.backends.search.kernels.data.records import NONE, SKIPPED, RingVisit
from lrpdsl.backends.search.kernels.data.state import COPIES, Journal, State
from lrpdsl.backends.search.kernels.moves.splits import MOST_PIECES
from lrpdsl.backends.search.kernels.moves.spots import SHORTLIST
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.tuning import tune
from lrpdsl.problem import DirectSupply, RoutedSupply
from lrpdsl.runtime.compiled.structs import Instance, filled


class Memory:
    """One thread's State, and all that it points to."""

    def __init__(self, layout: Layout) -> None:
        self.state = Instance(State)
        for fill in _size, _describe, _describe_travel, _describe_constructs, _allocate_plan, tune:
            fill(self.state, layout)
        self.transcripts = [_transcript(layout), _transcript(layout)]
        both = np.concatenate([transcript.memory for transcript in self.transcripts])
        self.state.part("python").point(transcripts=both)


def _size(state: Instance, layout: Layout) -> None:
    model, slots = layout.model, len(layout.model.customers) + 1
    state.set(
        depot_count=len(model.depots),
        first_anchor=model.customers.stop,
        first_station=model.stations.start if model.stations else model.routed_count,
        node_count=model.routed_count,
        visit_count=model.customers.stop + slots,
        slot_count=slots,
        vehicle_count=len(model.vehicles),
        facility_count=len(model.facilities),
        plant_count=len(model.plants),
        load_count=len(model.loads)
        if model.reload or len(model.loads) > 1 or layout.further_visits
        else 0,
    )


def _describe(state: Instance, layout: Layout) -> None:
    model, rules, clock, supply = (
        layout.model,
        layout.rules,
        layout.model.clock,
        layout.model.supply,
    )
    fit_rules = (
        model.filter.has_lists or len(model.loads) > 1 or len(layout.constructs.resources) > 0
    )
    interrupted = clock.matters and (clock.gaps is not None or clock.break_after is not None)
    pickups = model.loads[0].pickups is not None
    reach_rates = layout.constructs.reach_rates
    measured = pickups or layout.further_visits or reach_rates is not None
    state.part("has").set(
        times=clock.matters,
        lateness=clock.lateness.charged.any(),
        rides=clock.longest_rides is not None,
        interruptions=interrupted,
        pickups=pickups,
        reach_rates=reach_rates is not None,
        splits=bool(layout.further_visits),
        other_depots=model.reload.any_depot,
        reloads=bool(model.reload),
        unloading=model.reload.unloading,
        depot_reloads=model.reload.depot,
        stations=bool(model.stations),
        lists=model.filter.has_lists,
        fit_rules=fit_rules,
        skips=layout.optional.any(),
        own_metrics=len(model.travel.ways) > 1,
    )
    has_waypoints = bool(model.reload or model.stations)
    barred = layout.metrics.has_barred
    unforeseeable = barred or rules.route_rule_count > 0 or clock.longest_rides is not None
    flexible = has_waypoints or supply or len(model.vehicles) > 1 or model.sites.least_load.any()
    walked = unforeseeable or interrupted or clock.lateness.charged.any() or rules.read_durations
    plain = not (clock.matters or has_waypoints or fit_rules or measured)
    unpatched = model.filter.has_lists or len(model.loads) > 1 or has_waypoints or measured
    ordered = layout.has_windows or layout.constructs.read_count or layout.constructs.feeds_rows
    state.set(
        walked=walked,
        plain=plain,
        summed=plain or not (walked or unpatched or ordered),
        monotone=layout.constructs.only_grow and not (unforeseeable or flexible),
        all_return=model.vehicles.returns.all(),
        least_fixed_cost=model.vehicles.fixed_cost.min(),
        least_distance_cost=model.vehicles.distance_cost.min(),
        at_least=model.open_range[0],
        at_most=model.open_range[1],
    )
    if isinstance(supply, DirectSupply):
        state.set(supply=codes.DIRECT)
    elif supply is not None:
        state.set(supply=codes.ROUTED if isinstance(supply, RoutedSupply) else codes.SHUTTLED)
        state.part("truck").set(
            capacity=min(supply.capacity, 1e300), fixed_cost=supply.fixed_cost, count=supply.count
        )
    tables = "places", "amounts", "limits", "barred_from", "supply_costs"
    state.point(**{name: getattr(layout, name) for name in tables})
    if reach_rates is not None:
        state.point(reach_rates=reach_rates)
    if clock.gaps is not None:
        state.set(gap_count=clock.gaps.shape[1])
        state.point(gaps=clock.gaps)
    if clock.longest_rides is not None:
        state.point(longest_rides=clock.longest_rides[:, : model.routed_count])


def _describe_travel(state: Instance, layout: Layout) -> None:
    for name in "neighbours", "near_depots", "near_sites", "near_facilities", "near_stations":
        state.part(name).point(nodes=getattr(layout, name))
        state.part(name).set(count=getattr(layout, name).shape[1])
    state.point(metrics=layout.metrics.records)
    state.part("travel").memory[:] = layout.metrics.records[:1]


def _describe_constructs(state: Instance, layout: Layout) -> None:
    own, rules, frame = layout.constructs, layout.rules, layout.model.frame
    tracking, rows, python = state.part("tracking"), state.part("rows"), state.part("python")
    tracking.set(count=len(own.resources), unordered=own.unordered, summed=own.summed)
    tracking.set(read_count=own.read_count)
    tracking.point(resources=own.resources, tracks=own.tracks)
    tracking.allocate(
        readings=COPIES * state.fields["visit_count"] * own.read_count,
        endings=COPIES * state.fields["slot_count"] * len(own.resources),
    )
    rows.set(count=len(own.limits))
    rows.point(limits=own.limits, starts=own.starts, terms=own.terms)
    rows.allocate(values=COPIES * len(own.limits), elsewhere=len(own.limits))
    rows.part("touched").allocate(members=len(own.limits), marked=len(own.limits))
    copied = layout.model.copied_from
    python.point(
        rules=rules.records,
        source_nodes=np.arange(len(layout.places)) if copied is None else copied,
    )
    python.set(
        route_rule_count=rules.route_rule_count,
        plan_rule_count=len(rules.records) - rules.route_rule_count,
        failed_rule=NONE,
        cost_unit=frame.cost,
        load_unit=frame.load,
        time_unit=frame.time,
        time_origin=frame.origin,
    )


def _allocate_plan(state: Instance, layout: Layout) -> None:
    """An empty plan, in three copies."""
    sizes, count, nodes = state.fields, len(layout.model.customers), len(layout.places)
    numbers = np.arange(sizes["visit_count"])
    visits = filled(
        RingVisit, len(numbers), next=numbers, previous=numbers, place=numbers, via=NONE, driven=1.0
    )
    visits["call"], visits["second_call"], visits["share"] = NONE, NONE, 1.0
    visits["route"] = np.maximum(numbers - sizes["first_anchor"], NONE)
    visits["route"][layout.further_visits] = SKIPPED
    tables = {name: getattr(layout, name) for name in ("depots", "vehicles", "supplies", "plants")}
    state.point(
        **{name: np.tile(rows, COPIES) for name, rows in {**tables, "visits": visits}.items()}
    )
    state.allocate(
        progress=0 if sizes["plain"] else COPIES * len(numbers),
        carried=COPIES * len(numbers) * sizes["load_count"],
        hauls=COPIES * len(numbers) * sizes["has"]["pickups"],
        pieces=MOST_PIECES,
        routes=COPIES * sizes["slot_count"],
        waypoint_visits=COPIES * (nodes - sizes["first_anchor"]),
        subtotals=COPIES,
        totals=COPIES,
        milestones=len(numbers),
        patched=sizes["slot_count"],
        removed=count,
        hosts=layout.neighbours.shape[1] + 1,
        sort_keys=count,
        flows=len(layout.plants) * len(layout.depots),
    )
    state.rows["subtotals"]["open_depots"] = layout.depots["is_open"].sum()
    state.part("shortlist").allocate(spots=SHORTLIST)
    state.part("shortlist").set(floor=-math.inf)
    for marks in (
        *map(state.part, ("seen_routes", "tried_arcs", "surveyed_routes", "broken_routes")),
        *map(state.part("touched").part, Journal.__annotations__),
    ):
        marks.allocate(members=len(numbers), marked=len(numbers))


def _transcript(layout: Layout) -> Instance:
    transcript, depots = Instance(Transcript), len(layout.depots)
    # At most three waypoints before each customer, and on the way home.
    transcript.allocate(
        **dict.fromkeys(Transcript.row_dtypes, 4 * (len(layout.model.customers) + 1))
    )
    transcript.allocate(is_open=depots, depot_loads=depots)
    transcript.point(route_of=np.full(layout.model.node_count, NONE))
    transcript.set(depot_count=depots)
    return transcript

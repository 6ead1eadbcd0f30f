"""A plan cut into groups of neighbouring routes that can be improved apart, and joined again.

A part is a plan of the whole problem in which the other parts' customers are absent. Their loads
and vehicles stay booked, and each part may use only its share of the room that is left. So
feasible parts join into a feasible plan.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from lrpdsl.backends.search.kernels.data.records import SKIPPED
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.snapshot import EXCESSES, Snapshot, ways_of
from lrpdsl.problem import Floats, Integers

Tables = dict[str, NDArray[Any]]

FAR = 1e100  # stands in for the distance of a forbidden arc


@frozen(eq=False)
class Part:
    customers: Integers
    plan: Snapshot


def split(
    layout: Layout, plan: Snapshot, empty: Snapshot, count: int, random: np.random.Generator
) -> list[Part]:
    """Parts of about equal size, cut in another place each time. `count` is at most the routes."""
    members = _members(layout, plan, count, random)
    slots = [_slots_of(plan, customers) for customers in members]
    parts = []
    for customers, own in zip(members, slots, strict=True):
        tables = _without_routes(plan, empty)
        _copy_routes(plan, customers, own, tables, 0)
        parts.append(Part(customers, Snapshot(tables, plan.weights)))
    _share_room(plan, [plan.tables["routes"][own] for own in slots], parts, random)
    return parts


def join(parts: Sequence[Part], whole: Snapshot, empty: Snapshot) -> Snapshot:
    """The parts of `whole` as one plan. Its totals are stale until an engine restores it."""
    tables, used = _without_routes(whole, empty), 0
    for part in parts:
        slots = np.array(part.plan.slots, np.int64)
        _copy_routes(part.plan, part.customers, slots, tables, used)
        used += len(slots)
    _book(tables, used)
    weights = whole.weights.copy()
    for kind in EXCESSES:
        weights[kind] = np.exp(np.mean([np.log(part.plan.weights[kind]) for part in parts]))
    return Snapshot(tables, weights)


def _members(
    layout: Layout, plan: Snapshot, count: int, random: np.random.Generator
) -> list[Integers]:
    """Each part's customers. A route lies where one of its customers does, and is never cut."""
    shuffled = random.permutation(layout.customers)
    slots = plan.tables["visits"]["route"][shuffled]
    labels = np.where(slots == SKIPPED, -shuffled, slots)
    _, firsts, group_of, sizes = np.unique(
        labels, return_index=True, return_inverse=True, return_counts=True
    )

    def distances(origin: int, groups: Integers) -> Floats:
        found = layout.model.travel.distances(shuffled[firsts[origin]], shuffled[firsts[groups]])
        return np.asarray(np.minimum(found, FAR))

    def halved(groups: Integers, pieces: int) -> list[Integers]:
        if pieces == 1:
            return [shuffled[np.isin(group_of, groups)]]
        from_one = distances(random.choice(groups), groups)
        from_other = distances(groups[np.argmax(from_one)], groups)
        groups, half = groups[np.argsort(from_one - from_other, kind="stable")], pieces // 2
        running = np.cumsum(sizes[groups])
        even = int(np.abs(running - running[-1] * half / pieces).argmin()) + 1
        cut = min(max(even, half), len(groups) - (pieces - half))
        return halved(groups[:cut], half) + halved(groups[cut:], pieces - half)

    return halved(np.arange(len(sizes)), count)


def _slots_of(plan: Snapshot, customers: Integers) -> Integers:
    slots = plan.tables["visits"]["route"][customers]
    return np.unique(slots[slots >= 0])


def _without_routes(plan: Snapshot, empty: Snapshot) -> Tables:
    tables = plan.tables | {name: empty.tables[name] for name in ("visits", "routes")}
    # As bytes, since NumPy copies records field by field.
    return {name: rows.view(np.uint8).copy().view(rows.dtype) for name, rows in tables.items()}


def _copy_routes(
    source: Snapshot, customers: Integers, slots: Integers, target: Tables, first_slot: int
) -> None:
    """Copy these customers and their routes, which take the slots from `first_slot` on."""
    visits, routes = source.tables["visits"], source.tables["routes"]
    first_anchor, new_slots = len(visits) - len(routes), first_slot + np.arange(len(slots))
    renamed = np.arange(len(visits))
    renamed[first_anchor + slots] = first_anchor + new_slots
    rows = np.append(customers, first_anchor + slots)
    copied = visits[rows]
    served = copied["route"] >= 0
    copied["route"][served] = renamed[first_anchor + copied["route"][served]] - first_anchor
    for side in "next", "previous":
        copied[side] = np.where(served, renamed[copied[side]], rows)
    target["visits"][renamed[rows]], target["routes"][new_slots] = copied, routes[slots]


def _book(tables: Tables, used: int) -> None:
    """Count what the routes take of each depot, vehicle type and waypoint."""
    routes, depots, vehicles = tables["routes"][:used], tables["depots"], tables["vehicles"]
    depots["routes"] = np.bincount(routes["depot"], minlength=len(depots))
    depots["load"] = np.bincount(routes["depot"], routes["depot_load"], len(depots))
    vehicles["used"] = np.bincount(routes["vehicle"], minlength=len(vehicles))
    visits, visited = tables["visits"], tables["waypoint_visits"]
    waypoints = ways_of(visits).ravel() - (len(visits) - len(tables["routes"]))
    visited[:] = np.bincount(waypoints[waypoints >= 0], minlength=len(visited))


def _share_room(
    whole: Snapshot, routes: list[NDArray[Any]], parts: list[Part], random: np.random.Generator
) -> None:
    """Narrow each part's limits. Room, or an excess, goes to the parts as they use the limit."""
    for table, limit, use, owner in [
        ("depots", "capacity", "load", "depot"),
        ("depots", "least_load", "load", "depot"),
        ("depots", "most_routes", "routes", "depot"),
        ("vehicles", "count", "used", "vehicle"),
    ]:
        rows, counted = whole.tables[table], use != "load"
        uses = [
            np.bincount(own[owner], None if counted else own["depot_load"], len(rows))
            for own in routes
        ]
        limited = np.isfinite(rows[limit]) & (rows[limit] > 0)
        room = np.where(limited, rows[limit] - rows[use], 0.0)
        shares = _apportioned(room, np.array(uses, float), counted, random)
        for part, share in zip(parts, shares, strict=True):
            part.plan.tables[table][limit][limited] = (rows[use] + share)[limited]


def _apportioned(room: Floats, uses: Floats, whole: bool, random: np.random.Generator) -> Floats:
    """By part and limit. The parts share evenly what none of them uses yet."""
    running = np.cumsum(np.where(uses.any(axis=0), uses, 1.0), axis=0)
    reached = room * (running / running[-1])
    if whole:
        reached = np.floor(reached + random.random(len(room)))
    return np.asarray(np.diff(reached, axis=0, prepend=0.0))

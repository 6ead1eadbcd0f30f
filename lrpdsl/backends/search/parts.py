"""A plan cut into groups of neighbouring routes that can be improved apart, and joined again.

A part is a plan in which the other parts' customers are absent. Their loads and vehicles stay
booked, and each part may use only its share of the room that is left. So feasible parts join into
a feasible plan, unless they draw on one supply.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from lrpdsl.backends.search.kernels.data.records import SKIPPED
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.snapshot import EXCESSES, Snapshot, as_bytes, copied, ways_of
from lrpdsl.problem import Floats, Integers

Tables = dict[str, NDArray[Any]]

LARGE_TABLES = "visits", "routes"
# Each limit's table and column, the column of what is used of it, and that of a route's row there.
SHARED_LIMITS = [
    ("depots", "capacity", "load", "depot"),
    ("depots", "least_load", "load", "depot"),
    ("depots", "most_routes", "routes", "depot"),
    ("vehicles", "count", "used", "vehicle"),
]
FAR = 1e100  # stands in for the distance of a forbidden arc


@frozen(eq=False)
class Part:
    customers: Integers
    plan: Snapshot  # its table of visits has just these customers, and then its routes' anchors
    limits: NDArray[Any]  # of the plan's rows
    row_values: Floats  # in the whole plan


def split(
    layout: Layout, plan: Snapshot, row_values: Floats, count: int, random: np.random.Generator
) -> list[Part]:
    """Parts of about equal size, cut in another place each time. `count` is at most the routes."""
    visits, routes, parts = plan.tables["visits"], plan.tables["routes"], []
    first_anchor = len(visits) - len(routes)
    for customers in _members(layout, plan, count, random):
        slots = np.setdiff1d(visits["route"][customers], SKIPPED)
        own = _renumbered(
            visits, np.append(customers, first_anchor + slots), first_anchor, slots, 0
        )
        tables = _small_tables(plan) | {"visits": own, "routes": copied(routes, slots)}
        limits = layout.constructs.limits.copy()
        parts.append(Part(customers, Snapshot(tables, plan.weights), limits, row_values))
    _share_room(plan, parts, random)
    _share_rows(parts, random)
    return parts


def join(parts: Sequence[Part], empty: Snapshot) -> Snapshot:
    """The parts as one plan. Its totals are stale until an engine restores it."""
    tables, used = blank(parts[0].plan, empty), 0
    first_anchor = len(tables["visits"]) - len(tables["routes"])
    for part in parts:
        own, count, slots = part.plan.tables, len(part.customers), np.array(part.plan.slots, int)
        new_slots = used + np.arange(len(slots))
        rows = np.append(np.arange(count), count + slots)
        visits = _renumbered(own["visits"], rows, first_anchor, slots, used)
        as_bytes(tables["visits"])[np.append(part.customers, first_anchor + new_slots)] = as_bytes(
            visits
        )
        as_bytes(tables["routes"])[new_slots] = as_bytes(own["routes"])[slots]
        used += len(slots)
    book(tables, used)
    weights = parts[0].plan.weights.copy()
    for kind in EXCESSES:
        weights[kind] = np.exp(np.mean([np.log(part.plan.weights[kind]) for part in parts]))
    return Snapshot(tables, weights)


def blank(plan: Snapshot, empty: Snapshot) -> Tables:
    """The plan's tables without its routes, and with the limits of the whole."""
    tables = _small_tables(plan) | {name: copied(empty.tables[name]) for name in LARGE_TABLES}
    for table, limit, _, _ in SHARED_LIMITS:
        tables[table][limit] = empty.tables[table][limit]
    return tables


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
    members = np.split(shuffled[np.argsort(group_of)], np.cumsum(sizes))

    def distances(origin: int, groups: Integers) -> Floats:
        found = layout.model.travel.distances(shuffled[firsts[origin]], shuffled[firsts[groups]])
        return np.asarray(np.minimum(found, FAR))

    def halved(groups: Integers, pieces: int) -> list[Integers]:
        if pieces == 1:
            return [np.sort(np.concatenate([members[group] for group in groups]))]
        from_one = distances(random.choice(groups), groups)
        from_other = distances(groups[np.argmax(from_one)], groups)
        groups, half = groups[np.argsort(from_one - from_other, kind="stable")], pieces // 2
        running = np.cumsum(sizes[groups])
        even = int(np.abs(running - running[-1] * half / pieces).argmin()) + 1
        cut = min(max(even, half), len(groups) - (pieces - half))
        return halved(groups[:cut], half) + halved(groups[cut:], pieces - half)

    return halved(np.arange(len(sizes)), count)


def _small_tables(plan: Snapshot) -> Tables:
    return {name: copied(rows) for name, rows in plan.tables.items() if name not in LARGE_TABLES}


def _renumbered(
    visits: NDArray[Any], rows: Integers, first_anchor: int, slots: Integers, first_slot: int
) -> NDArray[Any]:
    """These visits, whose routes move from the sorted `slots` to those from `first_slot`."""
    visits = copied(visits, rows)
    for column, zero in ("route", 0), ("next", first_anchor), ("previous", first_anchor):
        moving = (visits[column] >= zero) & (visits["route"] >= 0)
        visits[column][moving] = (
            zero + first_slot + slots.searchsorted(visits[column][moving] - zero)
        )
    return visits


def book(tables: Tables, used: int) -> None:
    """Count what the routes take of each depot, vehicle type and waypoint."""
    routes, depots, vehicles = tables["routes"][:used], tables["depots"], tables["vehicles"]
    depots["routes"] = np.bincount(routes["depot"], minlength=len(depots))
    depots["load"] = np.bincount(routes["depot"], routes["depot_load"], len(depots))
    vehicles["used"] = np.bincount(routes["vehicle"], minlength=len(vehicles))
    visits, visited = tables["visits"], tables["waypoint_visits"]
    waypoints = ways_of(visits).ravel() - (len(visits) - len(tables["routes"]))
    visited[:] = np.bincount(waypoints[waypoints >= 0], minlength=len(visited))


def _share_room(whole: Snapshot, parts: list[Part], random: np.random.Generator) -> None:
    """Narrow each part's limits. Room, or an excess, goes to the parts as they use the limit."""
    routes = [part.plan.tables["routes"] for part in parts]
    for table, limit, use, owner in SHARED_LIMITS:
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


def _share_rows(parts: list[Part], random: np.random.Generator) -> None:
    """The same for the plan's rows, evenly. Room that is a whole number may be a count."""
    values = parts[0].row_values
    for side in "lower", "upper":
        limited = np.isfinite(parts[0].limits[side])
        room = (parts[0].limits[side] - values)[limited]
        even = np.ones((len(parts), len(room)))
        whole, exact = (_apportioned(room, even, counted, random) for counted in (True, False))
        for part, share in zip(parts, np.where(room % 1 == 0, whole, exact), strict=True):
            part.limits[side][limited] = values[limited] + share


def _apportioned(room: Floats, uses: Floats, whole: bool, random: np.random.Generator) -> Floats:
    """By part and limit. The parts share evenly what none of them uses yet."""
    running = np.cumsum(np.where(uses.any(axis=0), uses, 1.0), axis=0)
    reached = room * (running / running[-1])
    if whole:
        reached = np.floor(reached + random.random(len(room)))
    return np.asarray(np.diff(reached, axis=0, prepend=0.0))

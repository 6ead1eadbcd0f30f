"""Depot-capacity cuts: what some depots cannot hold of a set of orders comes from the others."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from lrpdsl.backends.bounds.master.cuts import VIOLATED, ArcFlows
from lrpdsl.backends.bounds.master.day_routes import DayRoutes
from lrpdsl.backends.bounds.master.linear import ArcSet, MasterRow, row
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats

MOST_FULL_DEPOTS = 6
SEEDS = (0.999, 0.5, 1e-3)  # a set grows from the customers that the depots serve so far


def overflow_cuts(day: DayRoutes) -> list[MasterRow]:
    """The other depots' trips enter the set as often as the rest fills the largest vehicle."""
    layout, facts, customers = day.layout, day.layout.facts, day.space.customers
    if facts.loads_elsewhere:
        return []
    opened, payload = day.values[layout.is_open], facts.payload.max()
    spare = facts.room * opened - day.values[layout.loads] * layout.unit
    full = np.flatnonzero(
        (opened > 0.5) & (spare < payload / 2) & (facts.room < facts.depot_demand)
    )
    full = full[np.argsort(spare[full])[:MOST_FULL_DEPOTS]].tolist()
    rows = []
    for depots in (*combinations(full, 1), *combinations(full, 2)):
        others = ~np.isin(day.space.fleets["depot"], depots)
        flows = ArcFlows(day, others)
        between = flows.arcs[np.ix_(customers, customers)]
        entries = flows.visits.sum(axis=(0, 1))[customers]
        loads = facts.required_orders / payload, facts.room[list(depots)].sum() / payload
        for members, least in _short_sets(between + between.T, entries, *loads):
            heads = layout.nodes(customers.start + np.flatnonzero(members))
            arcs = ArcSet(layout.number, layout.no_stations & ~heads, heads, others)
            key = "overflow", layout.number, depots, heads.tobytes()
            rows.append(row(lower=least, arcs=arcs, key=key))
    return rows


def _short_sets(
    ties: Floats, entries: Floats, loads: Floats, room: float
) -> Iterator[tuple[Mask, float]]:
    """For each seed, the set that lacks the most entries, and how many it needs."""
    for seed in SEEDS:
        members, worst, found = 1 - entries >= seed, VIOLATED, None
        added = entries - ties[members].sum(axis=0)
        entering, load = (entries + added)[members].sum() / 2, loads[members].sum()
        while True:
            least = float(np.ceil(load - room - 1e-9))
            if least - entering > worst:
                worst, found = least - entering, (members.copy(), least)
            if members.all():
                break
            joining = np.where(members, np.inf, added - 0.3 * loads).argmin()
            members[joining], entering, load = (
                True,
                entering + added[joining],
                load + loads[joining],
            )
            added -= ties[joining]
        if found and found[1] > 0:
            yield found

"""Rows that every plan obeys and the master's solution breaks."""

from collections.abc import Iterator, Sequence

import numpy as np

from lrpdsl.backends.bounds.master.day_routes import DayRoutes
from lrpdsl.backends.bounds.master.kernels.capacity import grow_sets
from lrpdsl.backends.bounds.master.linear import ArcSet, MasterRow, row
from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.ir import Mask
from lrpdsl.ir.facts import round_up
from lrpdsl.problem import Floats, Integers

MOST_LINKS = 150
# All the links of a site are tight at once, and the simplex method stalls on such ties.
# So each may give by its own amount, from this to twice as much.
GIVE = 1e-3
MOST_CAPACITY_CUTS = 40
MOST_GROWTH_STEPS = 30_000_000
VIOLATED = 0.02


class ArcFlows:
    """A solution as the weight on each arc, and of each fleet at each node.

    As in the rows, the arc that a call at a station bypasses counts too.
    """

    def __init__(self, day: DayRoutes, of_fleets: Mask | None = None) -> None:
        used = (
            day.weights > 1e-9
            if of_fleets is None
            else (day.weights > 1e-9) & of_fleets[day.laid.fleets]
        )
        laid, size = day.laid, day.space.size
        routes = np.repeat(np.arange(len(laid.fleets)), np.diff(laid.starts))
        steps = np.flatnonzero((routes[1:] == routes[:-1]) & used[routes[1:]])
        bypasses = steps[~day.layout.no_stations[laid.nodes[steps]]]
        tails, steps = laid.nodes[np.r_[steps, bypasses - 1]], np.r_[steps, bypasses]
        heads, routes = laid.nodes[steps + 1], routes[steps]
        weights, fleets = day.weights[routes], len(day.space.fleets)
        arcs = np.bincount(tails * size + heads, weights, size * size)
        self.arcs: Floats = arcs.astype(float).reshape(size, size)
        weights = weights * day.layout.no_stations[tails]
        visits = np.bincount(laid.fleets[routes] * size + heads, weights, fleets * size)
        self.visits = visits.reshape(-1, day.space.types, size)  # by depot, type and node


def all_links(master: Master, flows: Sequence[ArcFlows]) -> list[MasterRow]:
    days = list(zip(master.days, flows, strict=True))
    rows = [each for day, own in days for each in _site_links(day, own, master.is_eased)]
    for (day, own), homes in zip(days, master.layout.homes, strict=False):
        rows += _territory_links(day, own, homes)
    return rows


def _site_links(day: DayRoutes, flows: ArcFlows, is_eased: bool) -> list[MasterRow]:
    """A depot serves an order, and a place to reload or call adjoins one, as far as it is open."""
    layout, customers = day.layout, day.space.customers
    stations, depots = np.array(day.space.model.stations, np.int64), len(layout.can_serve)
    hosts = np.arange(depots * day.space.model.reload.any_depot)
    entered, left = np.r_[layout.waypoints, hosts], np.r_[stations, hosts]
    waypoints, calling = np.r_[entered, left], layout.is_used[len(layout.is_used) - len(stations) :]
    hosting = layout.can_serve[hosts]
    sites = np.r_[layout.can_serve, layout.is_used, hosting, calling, hosting]
    near = flows.arcs.T[entered], flows.arcs[left]
    served = np.concatenate([flows.visits.sum(axis=1), *near])[:, customers]
    excess = layout.facts.by_need(np.add, served) - day.values[sites, None]
    broken = (excess > 1e-4 + 2 * GIVE * is_eased).sum()
    worst = np.argsort(-excess, axis=None)[: min(MOST_LINKS, broken)]
    rows = []
    for site, need in zip(*np.unravel_index(worst, excess.shape), strict=True):
        nodes, waypoint = layout.visits_for(need), site - depots
        if waypoint < 0:
            arcs = layout.visits(nodes, layout.fleets_from(site))
        elif waypoint < len(entered):
            arcs = layout.arcs(nodes, waypoints[waypoint])
        else:
            arcs = layout.arcs(waypoints[waypoint], nodes)
        key = "link", layout.number, site, need
        give = GIVE * (1 + hash(key[1:]) % 1000 / 1000)
        rows.append(row((-1, sites[site]), upper=0, arcs=arcs, key=key, give=give))
    return rows


def _territory_links(day: DayRoutes, flows: ArcFlows, homes: Integers) -> list[MasterRow]:
    """A depot makes a visit as far as it is the customer's home. `homes` are by depot and row."""
    layout, customers = day.layout, day.space.customers
    excess = flows.visits.sum(axis=1)[:, customers] - day.values[homes]
    return [
        row(
            (-1, homes[depot, at]),
            upper=0,
            arcs=layout.visits(customers[at], layout.fleets_from(depot)),
            key=("home", layout.number, depot, at),
        )
        for depot, at in np.argwhere(excess > 1e-4).tolist()
    ]


def capacity_cuts(day: DayRoutes, flows: ArcFlows, random: np.random.Generator) -> list[MasterRow]:
    """A set of orders is entered at least as often as its demand fills the largest vehicle."""
    layout, facts, customers = day.layout, day.layout.facts, day.space.customers
    whole, needs = facts.whole, facts.whole_needs
    visits = whole.by_need(np.maximum, whole.most_visits)
    kinds = [whole.by_need(np.minimum, shares).clip(max=visits) for shares in whole.trip_shares]
    between = facts.by_whole_need(facts.by_whole_need(flows.arcs[np.ix_(customers, customers)]).T)
    # An order that is left out saves the visits that it needs, but one of a choice saves none.
    saves = np.ceil(np.max(kinds, axis=0)).clip(1) * (np.bincount(whole.needs) == 1)
    saves = (saves[needs] * (np.arange(len(needs)) < len(whole.needs)))[~facts.required]
    entries = flows.visits.sum(axis=(0, 1), dtype=float)[customers]
    entries[~facts.required] += saves * day.values[layout.skips]
    degrees = np.where(visits > 1, facts.by_whole_need(entries) - between.diagonal(), 1.0)
    rows: list[MasterRow] = []
    for members in short_sets(np.ascontiguousarray(between + between.T), degrees, kinds, random):
        heads = layout.nodes(customers.start + np.flatnonzero(np.isin(needs, members)))
        least = max(1, *(round_up(shares[members].sum()) for shares in kinds))
        arcs = ArcSet(layout.number, layout.no_stations & ~heads, heads, layout.all_fleets)
        saving = heads[layout.optional] & (saves > 0)
        skips = saves[saving], layout.skips[saving]
        key = "capacity", layout.number, heads.tobytes()
        rows.append(row(skips, lower=least, arcs=arcs, key=key))
    return rows


def short_sets(
    flows: Floats, degrees: Floats, kinds: list[Floats], random: np.random.Generator
) -> Iterator[np.ndarray]:
    """The best sets that are entered too seldom for one of the `kinds` of shares."""
    found = [each for shares in kinds for each in _grown_sets(flows, degrees, shares, random)]
    chosen = np.zeros((0, len(flows)), bool)
    for _, members in sorted(found, key=lambda entry: -entry[0]):
        inside = np.zeros(len(flows), bool)
        inside[members] = True
        # Sets that are nearly the same make the LP larger and no stronger.
        if ((chosen & inside).sum(axis=1) > 0.8 * (chosen | inside).sum(axis=1)).any():
            continue
        chosen = np.r_[chosen, inside[None]]
        yield members
        if len(chosen) == MOST_CAPACITY_CUTS:
            return


def growth_arguments(
    flows: Floats, degrees: Floats, shares: Floats, bonuses: Floats, seeds: np.ndarray
) -> tuple[np.ndarray, ...]:
    cells = len(seeds), len(shares)
    ties, orders = np.empty(len(shares)), np.zeros(cells, np.int64)
    return flows, degrees, shares, bonuses, seeds, ties, orders, np.zeros(cells)


def _grown_sets(
    flows: Floats, degrees: Floats, shares: Floats, random: np.random.Generator
) -> Iterator[tuple[float, np.ndarray]]:
    """Sets with a score: their shortfall, less a little for size, since large cuts are dense."""
    count = len(shares)
    discount = 1 / (1 + np.arange(count) / 50)
    for bonuses in (1e-3 * shares, shares, 0.3 * random.random(count)):
        seeds = random.permutation(count)[: MOST_GROWTH_STEPS // (3 * count**2)]
        arguments = growth_arguments(flows, degrees, shares, bonuses + (1 - degrees), seeds)
        grow_sets(*arguments)
        orders, shortfalls = arguments[-2:]
        scores = np.where(shortfalls > VIOLATED, shortfalls * discount, 0.0)
        for order, score, last in zip(orders, scores, scores.argmax(axis=1), strict=True):
            if score[last] > 0:
                yield score[last], order[: last + 1]

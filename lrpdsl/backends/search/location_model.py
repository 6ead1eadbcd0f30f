"""A location model with no routes: each customer pays its share of a trip out and back."""

import math
from collections.abc import Callable, Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.search.assignment import Assignment, assign
from lrpdsl.backends.search.kernels.siting import Client, DepotChoice, Site, Siting, estimate_sets
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.ir import Facts, Model
from lrpdsl.problem import TOLERANCE, DirectSupply, Floats, Integers, RoutedSupply, ShuttledSupply
from lrpdsl.runtime.compiled.structs import Instance, filled

EVERYONE = slice(None)
RELAXED_OPTIONS = 16
RELAXED_STEPS = 250
RADIAL = 0.85  # a route passes its customers, and so need not go all the way to each
BLEND = 0.08  # the weight of the latest step in the running averages
GRADES = 500  # steps between a gain and one that is e times as large
MANY_DEPOTS, FILLED = 16, 0.955


class LocationModel:
    def __init__(self, layout: Layout, plan: Snapshot) -> None:
        model, depots, presence = layout.model, layout.depots.copy(), _presence(layout, plan)
        depots["usable"] = np.isin(model.depots, layout.offered)
        self._depots, self._demand = depots, model.loads[0].amounts[layout.customers] * presence
        self.required = float(Facts(model).required_demand)
        self.capacity = _with_margin(layout, _capacities(model), self.required)
        fixed, per_unit = _row_costs(model, self._demand.sum() / max(len(plan.open_depots), 1))
        self._options = options = _options(layout, plan, presence, per_unit)
        self._fixed = depots["open_cost"] - depots["closed_cost"] + fixed
        if isinstance(model.supply, RoutedSupply):
            self._fixed += layout.supplies["marginal"] / 2
        dearest = 3 * options["cost"][:, -1] + self._fixed.max(initial=0.0)
        skips = np.where(layout.may_go_unserved, model.places.skip_cost[layout.customers], math.inf)
        self._fallback = np.minimum(dearest, skips)
        self._clients = filled(Client, len(options), demand=self._demand, fallback=self._fallback)
        self._siting = Instance(Siting)
        self._siting.set(site_count=len(depots), option_count=options.shape[1])
        self._siting.point(
            sites=filled(Site, len(depots), fixed_cost=self._fixed, capacity=self.capacity)
        )

    def estimate(
        self, sets: Sequence[Collection[int]], bar: float, rows: Integers | slice = EVERYONE
    ) -> list[float]:
        """What each set of depots costs for these customers, from below; roughly beyond `bar`."""
        masks, estimates = np.zeros((len(sets), len(self._depots)), bool), np.zeros(len(sets))
        for mask, depots in zip(masks, sets, strict=True):
            mask[[*depots]] = True
        self._siting.point(options=self._options[rows], clients=self._clients[rows])
        self._siting.set(client_count=len(self._siting.rows["clients"]))
        estimate_sets(self._siting.address, masks, bar, estimates)
        return [*map(float, estimates)]

    def assignment(self, depots: Collection[int]) -> Assignment:
        is_open = np.isin(np.arange(len(self._depots)), [*depots])
        return assign(self._options, is_open, self._demand, self.capacity)

    def openness(self, must_stop: Callable[[], bool]) -> Floats:
        """How far each depot is open in the linear relaxation, by the volume algorithm."""
        options = self._options[:, :RELAXED_OPTIONS]
        costs, depots = options["cost"].copy(), options["depot"].copy()
        prices = centre = np.minimum(costs[:, min(1, costs.shape[1] - 1)], self._fallback)
        best, shortfall, openness = self._relax(costs, depots, prices)
        stride = 0.1 * (abs(best) + np.abs(self._fixed).mean())
        for _ in range(RELAXED_STEPS):
            if must_stop():
                break
            prices = centre + stride * shortfall / (shortfall @ shortfall + 1e-9)
            value, missing, is_open = self._relax(costs, depots, prices)
            shortfall += BLEND * (missing - shortfall)
            openness += BLEND * (is_open - openness)
            stride *= 1.15 if value > best else 0.85
            if value > best:
                best, centre = value, prices
        return openness

    def _relax(
        self, costs: Floats, depots: Integers, prices: Floats
    ) -> tuple[float, Floats, Floats]:
        """With service paid at `prices`: the value, each customer's shortfall, the open depots."""
        customers, columns = np.nonzero(costs < prices[:, None])
        gains, sites = prices[customers] - costs[customers, columns], depots[customers, columns]
        loads = self._demand[customers] + 1e-12
        # Each depot fills up with the customers that gain it most per unit. Short keys sort fast.
        grades = (GRADES * np.log(loads / gains)).clip(-32_000, 32_000).astype(np.int16)
        order = np.lexsort((grades, sites.astype(np.min_scalar_type(len(self._fixed)))))
        customers, gains, sites, loads = customers[order], gains[order], sites[order], loads[order]
        before = np.cumsum(loads) - loads
        before -= before[np.searchsorted(sites, np.arange(len(self._fixed)))[sites]]
        taken = np.clip((self.capacity[sites] - before) / loads, 0, 1)
        net = self._fixed - np.bincount(sites, gains * taken, len(self._fixed))
        room = np.minimum(self.capacity, self.required) * self._depots["usable"] + 1e-12
        certain = self._depots["must_open"] | ((net < 0) & self._depots["usable"])
        ranked = np.argsort(np.where(certain, -math.inf, net / room), kind="stable")
        is_open = np.zeros(len(net))
        is_open[ranked] = (self.required - np.cumsum(room[ranked])) / room[ranked] + 1
        is_open = np.maximum(np.clip(is_open, 0, 1) * self._depots["usable"], certain)
        served = np.bincount(customers, taken * is_open[sites], len(prices))
        value = np.minimum(prices, self._fallback).sum() + net @ is_open
        return float(value), 1.0 - served - (prices > self._fallback), is_open


def _presence(layout: Layout, plan: Snapshot) -> Floats:
    """By customer, its share of its order."""
    presence = np.ones(layout.model.node_count)
    skipped = np.array(plan.unserved, int)
    presence[skipped] = ~layout.places["needed"][skipped]  # else its pattern leaves it out today
    for order in layout.model.orders:
        presence[list(order.visits)] = 1 if order.shared else 1 / len(order.visits)
    return np.asarray(presence[layout.customers])


def _capacities(model: Model) -> Floats:
    if model.facilities:
        return np.full(len(model.depots), math.inf)
    return np.asarray(Facts(model).most_depot_loads)


def _row_costs(model: Model, usual_load: float) -> Floats:
    """By depot, a fixed cost and one per unit that follow its own rows' costs around this load."""
    costs, loads = np.zeros((2, len(model.depots))), np.array([0.5, 1.5]) * (usual_load or 1.0)
    for row in model.other_rows:
        if row.cost and len(row.loads) == 1:
            ((depot, weight),) = row.loads.items()
            low, high = row.cost.at(0, weight * loads, TOLERANCE)
            rate = (high - low) / (loads[1] - loads[0])
            costs[:, depot] += low - rate * loads[0], rate
    return costs


def _with_margin(layout: Layout, capacity: Floats, required: float) -> Floats:
    """A few depots can all be filled to the brim, but filling many takes long detours."""
    largest = np.sort(capacity[layout.offered])[::-1]
    allowed = largest[np.arange(len(largest)) < layout.model.open_range[1]]
    crowded = largest[:MANY_DEPOTS].sum() < required < FILLED * allowed.sum()
    return capacity * FILLED if crowded else capacity


def _shares(layout: Layout, plan: Snapshot, presence: Floats) -> Floats:
    """Each customer's part of a trip: by load where vehicles run full, else by head."""
    demand = layout.places["demand"][layout.customers] * presence
    routes = plan.tables["routes"][plan.slots]
    trips = len(routes) + np.count_nonzero(plan.tables["visits"]["via"] >= 0)
    capacity = layout.vehicles["capacity"][routes["vehicle"]].sum() / max(len(routes), 1)
    if demand.sum() > 0.6 * trips * capacity > 0:
        return np.asarray(demand / capacity)
    return np.asarray(presence * trips / (presence.sum() or 1.0))


def _options(
    layout: Layout, plan: Snapshot, presence: Floats, per_unit: Floats
) -> NDArray[np.void]:
    model, customers = layout.model, layout.customers[:, None]
    travel, clock, depots = model.travel, model.clock, layout.near_depots[layout.customers]
    vehicles, ways = layout.vehicles, [(depots, customers), (customers, depots)]
    # Where some type does not return, there need be no way home.
    ways = ways if vehicles["returns"].all() else ways[:1]
    lengths = np.sum([travel.distances(*way) for way in ways], axis=0)
    direct = np.isfinite(lengths)
    lengths = np.where(direct, lengths, 2 * lengths[direct].max(initial=0.0))
    driving = lengths * layout.distance_cost * (1 + vehicles["returns"].mean()) / len(ways)
    per_trip = RADIAL * driving + layout.depots["route_cost"][depots]
    per_unit = per_unit + model.sites.unit_cost
    if isinstance(model.supply, DirectSupply):
        per_unit = per_unit + layout.supplies["marginal"]
    elif isinstance(model.supply, ShuttledSupply):
        per_unit = per_unit + layout.supplies["marginal"] / model.supply.capacity
    costs = _shares(layout, plan, presence)[:, None] * per_trip
    costs += model.loads[0].amounts[customers] * presence[:, None] * per_unit[depots]
    times = [travel.times(*way) for way in ways]
    late = clock.opens[depots] + times[0] > clock.closes[customers] + TOLERANCE
    slow = sum(times) + clock.dwell[customers] > vehicles["longest"].max() + TOLERANCE
    barred = ~np.take_along_axis(model.filter.depots[: len(depots)], depots, 1)
    unfit = barred | (direct & (late | slow) & (model.vehicles.speed == math.inf).all())
    costs += unfit * (driving.max() + layout.depots["open_cost"].max())
    order = np.argsort(costs, axis=1, kind="stable")
    columns = {"depot": depots, "cost": costs}
    ordered = {
        name: np.take_along_axis(column, order, 1).ravel() for name, column in columns.items()
    }
    return filled(DepotChoice, costs.size, **ordered).reshape(costs.shape)

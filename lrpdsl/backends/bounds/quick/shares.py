"""Each customer's share, by its demand, of its route's costs from each depot."""

from collections.abc import Iterator

import numpy as np

from lrpdsl.backends.bounds.distances import RoundTrips, least_paces, priced, supply_rates
from lrpdsl.backends.bounds.quick.location import LocationRelaxation, with_choices
from lrpdsl.ir import Facts
from lrpdsl.ir.nearness import blocks
from lrpdsl.problem import TOLERANCE, Floats

LISTED_DEPOTS = 24


class CustomerShares:
    def __init__(self, facts: Facts) -> None:
        self.facts, model, vehicles = facts, facts.model, facts.model.vehicles
        route_costs = vehicles.fixed_cost[:, None] + model.sites.route_cost
        self.rates: Floats = vehicles.distance_cost + model.clock.rate * least_paces(model)
        self.visits = model.clock.rate[:, None] * model.clock.dwell[model.customers]  # by type
        if (tariff := model.tariff) and tariff.only_grows:
            route_costs += tariff.start[model.kinds].T
            self.rates += tariff.legs["per_distance"].min(axis=(1, 2))[model.kinds].min(axis=0)
            stops = tariff.stops["adds"] + tariff.legs["adds"].min(axis=1)[:, tariff.end_class]
            self.visits += stops.reshape(-1, len(vehicles), model.node_count).min(axis=0)[
                :, model.customers
            ]
        cheapest = route_costs[:, model.sites.may_open].min(initial=route_costs.max())
        self.least_route_cost = float(cheapest)
        # With reloads, one route may carry any load.
        extra = (route_costs - cheapest).clip(0) * facts.single_trips
        self.per_unit = extra / facts.payload[:, None] + model.sites.unit_cost
        if model.supply is not None:
            self.per_unit += supply_rates(facts).min(axis=0, initial=np.inf)

    def locations(self, weights: tuple[float, ...]) -> Iterator[tuple[LocationRelaxation, float]]:
        """For each weight, the problem with that share of the driving and of the skip costs.

        With it comes what every plan overpays there.
        """
        facts, model, trips = self.facts, self.facts.model, None
        depots, count = np.array(model.depots), len(model.customers)
        if any(weights):
            places = np.array([*model.customers, *model.stations])
            trips = RoundTrips(
                model.travel, depots, places, back=bool(model.vehicles.returns.all())
            )
        # A trip has at most two arcs for each of its customers, and a station makes two of one.
        lost = (4 if model.stations else 2) * trips.shortfall * self.rates.max() if trips else 0.0
        lists: list[list[tuple[np.ndarray, ...]]] = [[] for _ in weights]
        for block in blocks(count, len(depots)):
            rows = slice(block.start, min(block.stop, count))
            lengths = trips.to(rows) if trips else np.zeros((rows.stop - rows.start, len(depots)))
            for weight, parts in zip(weights, lists, strict=True):
                spared = weight * lost * facts.most_visits[rows, None]
                parts.append(_short_lists(self._costs(rows, lengths, weight) - spared))
        for weight, parts in zip(weights, lists, strict=True):
            listed, costs, beyond = map(np.concatenate, zip(*parts, strict=True))
            skips = priced(weight, model.places.skip_cost[model.customers])
            skips, overpaid = with_choices(facts, skips, costs.min(axis=1))
            yield LocationRelaxation(facts, listed, costs, np.minimum(beyond, skips)), overpaid

    def _costs(self, rows: slice, lengths: Floats, weight: float) -> Floats:
        facts, allowed = self.facts, self.facts.model.filter
        demand = facts.demand[rows, None] * facts.depots_load_all
        costs = np.full(lengths.shape, np.inf)
        guests = facts.model.reload.any_depot  # whose loads the lists of depots do not concern
        for vehicle, rate in enumerate(self.rates / facts.payload):
            rates = self.per_unit[vehicle] + priced(weight * rate, lengths)
            # An order of nothing needs no supply, so it can come from a depot that none reaches.
            shares = np.where(demand > TOLERANCE, priced(demand, rates), 0.0)
            shares += self.visits[vehicle, rows, None]
            may_serve = allowed.vehicles[rows, vehicle, None] & (allowed.bases[vehicle] | guests)
            np.minimum(costs, shares, out=costs, where=may_serve)
        return np.where((allowed.depots[rows] | guests) & facts.model.sites.may_open, costs, np.inf)


def _short_lists(costs: Floats) -> tuple[np.ndarray, ...]:
    """Each customer's cheapest depots, their costs, and the least cost of any other."""
    count, depots = costs.shape
    if depots <= LISTED_DEPOTS:
        return np.tile(np.arange(depots), (count, 1)), costs, np.full(count, np.inf)
    order = np.argpartition(costs, LISTED_DEPOTS, axis=1)[:, : LISTED_DEPOTS + 1]
    listed = np.take_along_axis(costs, order, axis=1)
    return order[:, :-1], listed[:, :-1], listed[:, -1]

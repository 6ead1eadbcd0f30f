"""Each customer's share, by its demand, of its route's costs from each depot."""

import numpy as np

from lrpdsl.backends.bounds.distances import RoundTrips, priced
from lrpdsl.backends.bounds.least_costs import LeastCosts
from lrpdsl.backends.bounds.quick.location import short_lists, with_choices
from lrpdsl.backends.bounds.quick.passes import Remaining, timely_blocks
from lrpdsl.ir import Facts
from lrpdsl.problem import TOLERANCE, Floats


class CustomerShares(LeastCosts):
    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        cheapest = self.routes[:, facts.model.sites.may_open].min(initial=self.routes.max())
        self.least_route_cost = float(cheapest)
        # With reloads, one route may carry any load.
        extra = (self.routes - cheapest).clip(0) * facts.single_trips
        self.per_unit = extra / facts.payload[:, None] + self.handling
        self._trips: RoundTrips | None = None

    def lists(self, weight: float, remaining: Remaining) -> tuple[np.ndarray, ...]:
        """The location problem's lists, with this share of the driving and of the skip costs.

        Then come the skip costs, and what every plan overpays by them.
        """
        facts, model = self.facts, self.facts.model
        depots, count = np.array(model.depots), len(model.customers)
        if weight and not self._trips:
            places, back = np.array([*model.customers, *model.stations]), model.vehicles.returns
            self._trips = RoundTrips(model.travel, depots, places, back=bool(back.all()))
        trips, parts = self._trips if weight else None, []
        # A trip has at most two arcs for each of its customers, and a station makes two of one.
        lost = (4 if model.stations else 2) * trips.shortfall * self.rates.max() if trips else 0.0
        for block in timely_blocks(count, len(depots), remaining):
            rows = slice(block.start, min(block.stop, count))
            lengths = trips.to(rows) if trips else np.zeros((rows.stop - rows.start, len(depots)))
            spared = weight * lost * facts.most_visits[rows, None]
            parts.append(short_lists(self._costs(rows, lengths, weight) - spared))
        listed, costs, beyond = map(np.concatenate, zip(*parts, strict=True))
        skips = priced(weight, model.places.skip_cost[model.customers])
        skips, overpaid = with_choices(facts, skips, costs.min(axis=1))
        return listed, costs, beyond, skips, np.array([overpaid])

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

"""What driving, visits, routes and loads cost at the least, whatever the rules add."""

import numpy as np

from lrpdsl.backends.bounds.distances import least_paces, supply_rates
from lrpdsl.ir import Facts
from lrpdsl.problem import Floats


class LeastCosts:
    def __init__(self, facts: Facts) -> None:
        self.facts, model, vehicles = facts, facts.model, facts.model.vehicles
        self.routes: Floats = vehicles.fixed_cost[:, None] + model.sites.route_cost  # type, depot
        self.lengths: Floats = vehicles.distance_cost.astype(float)  # by type, without wages
        self.visits = model.clock.rate[:, None] * model.clock.dwell[model.customers]  # type, row
        if (tariff := model.tariff) and tariff.only_grows:
            self.routes += tariff.start[model.kinds].T
            self.lengths += tariff.legs["per_distance"].min(axis=(1, 2))[model.kinds].min(axis=0)
            stops = tariff.stops["adds"] + tariff.legs["adds"].min(axis=1)[:, tariff.end_class]
            by_type = stops.reshape(-1, len(vehicles), model.node_count).min(axis=0)
            self.visits += by_type[:, model.customers]
        self.rates: Floats = self.lengths + model.clock.rate * least_paces(model)
        self.handling: Floats = model.sites.unit_cost  # by depot, of a unit of load and its supply
        if model.supply is not None:
            self.handling = self.handling + supply_rates(facts).min(axis=0, initial=np.inf)

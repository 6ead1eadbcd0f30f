"""A model as the arrays that every thread of the search shares."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lrpdsl.backends.search import tables
from lrpdsl.backends.search.constructs import Constructs
from lrpdsl.backends.search.matrices import nearest, tabulate
from lrpdsl.backends.search.metrics import Metrics, with_estimates
from lrpdsl.backends.search.python_rules import CompiledRules
from lrpdsl.ir import Model
from lrpdsl.problem import Floats, Integers
from lrpdsl.problem.tolerances import typical

NEIGHBOURS = 80
NEAR_DEPOTS = 128
NEAR_SITES = 48
NEAR_FACILITIES = 3
NEAR_STATIONS = 24
UNIT_NEIGHBOURS = 5
OUTLYING = 1e4
LISTED = 3_000_000  # entries in a table of near places, which is narrower for many customers
NARROWEST = 32
HEATS = 0.25, 4.0


class Layout:
    def __init__(self, model: Model) -> None:
        model = with_estimates(model)
        self.model, self.rules = model, CompiledRules(model)
        # One node for each customer, without the further visits of orders that may be split.
        self.further_visits = [
            node for each in model.orders if each.shared for node in each.visits[1:]
        ]
        self.customers = np.setdiff1d(model.customers, self.further_visits)
        self.places, self.depots = tables.places(model), tables.depots(model)
        self.optional = np.isfinite(model.places.skip_cost[self.customers])
        self.may_go_unserved = ~self.places["needed"][self.customers]
        self.plants, self.barred_from = tables.plants(model), tables.barred_from(model)
        self.amounts, self.limits = tables.loads(model)
        self.supply_costs = tables.supply_costs(model)
        self.supplies = tables.supplies(model, self.supply_costs)
        self.usable_depots = np.flatnonzero(self.depots["usable"])
        self.matrices = tabulate(model)
        self.metrics = Metrics(model, self.matrices)
        self.neighbours = self._nearest(self.customers, NEIGHBOURS)
        self.near_facilities = self._nearest(model.facilities, NEAR_FACILITIES)
        self.near_stations = self._nearest(model.stations, NEAR_STATIONS)
        self.near_sites = nearest(
            model, self.matrices, self.usable_depots, NEAR_SITES, np.asarray(model.depots)
        )
        self.offer(self.usable_depots)
        self.step, self.step_time = self._step()
        self.constructs = Constructs(model, self.step)
        surcharges = self.constructs.kinks(model.clock.surcharge, len(model.vehicles))
        self.vehicles = tables.vehicles(model, surcharges)
        self.distance_cost = self._distance_cost()
        self.unit = self._unit()

    @cached_property
    def has_windows(self) -> bool:
        """Whether some customer has one. Those of depots and shifts leave any order open."""
        model, clock = self.model, self.model.clock
        opens_late = clock.opens[model.customers].max() > clock.opens[model.depots].min()
        closes = np.isfinite(clock.closes[model.customers]).any() or clock.lateness.charged.any()
        return clock.has_windows and bool(opens_late or closes or clock.gaps is not None)

    def offer(self, depots: Integers) -> None:
        """List just these as the depots to choose among."""
        self.offered, self.near_depots = depots, self._nearest(depots, NEAR_DEPOTS)

    @cached_property
    def heats(self) -> Floats:
        """By node, the length of the arcs around a customer against the typical one."""
        near = self.neighbours[self.customers]
        steps = self.model.travel.distances(self.customers[:, None], near[:, : UNIT_NEIGHBOURS + 1])
        own = np.zeros(len(self.neighbours))
        own[self.customers] = np.minimum(steps, OUTLYING * self.step).sum(axis=1) / UNIT_NEIGHBOURS
        return np.asarray(np.clip(own[self.neighbours[:, :16]].mean(axis=1) / self.step, *HEATS))

    def _nearest(self, targets: ArrayLike, most: int) -> Integers:
        most = min(most, max(LISTED // len(self.customers), NARROWEST))
        return nearest(self.model, self.matrices, np.asarray(targets), most)

    def _step(self) -> tuple[float, float]:
        """The typical distance and time between near customers, or else from a depot."""
        travel, origins = self.model.travel, self.customers[:, None]
        for near in self.neighbours[:, 1 : UNIT_NEIGHBOURS + 1], self.near_depots:
            steps, times = (
                travel.distances(origins, near[self.customers]),
                travel.times(origins, near[self.customers]),
            )
            # A huge number for a missing road is no typical step.
            allowed = steps <= OUTLYING * typical(
                steps.min(axis=1, where=steps > 0, initial=np.inf)
            )
            if steps[allowed].any():
                step, speeds = steps[allowed].mean(), self.model.vehicles.speed
                by_type = np.where(np.isfinite(speeds), step / speeds, times[allowed].mean())
                return step, by_type.mean() or 1.0
        return 1.0, 1.0

    def _distance_cost(self) -> float:
        """The typical cost of a unit of distance, with its time and its tariff."""
        model = self.model
        for_time = model.clock.rate.mean() * self.step_time / self.step
        tariff = model.tariff.legs["per_distance"].mean() if model.tariff else 0.0
        return float(model.vehicles.distance_cost.mean() + for_time + tariff)

    def _unit(self) -> float:
        """The typical cost of a small change of plan, in which temperatures are given."""
        fixed = self.vehicles["fixed_cost"].mean() + np.abs(self.depots["open_cost"]).mean()
        return float(self.step * self.distance_cost or fixed / len(self.customers) or 1.0)

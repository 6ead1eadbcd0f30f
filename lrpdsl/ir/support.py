"""Which constructs a model has, and what each method makes of them."""

import enum
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

import numpy as np
from attrs import frozen

from lrpdsl.ir.horizon import Horizon
from lrpdsl.ir.model import Model
from lrpdsl.problem import (
    PLAN_RULES,
    ROUTE_RULES,
    DirectSupply,
    LeftOutError,
    RoutedSupply,
    ShuttledSupply,
)

Level = Literal["exact", "relaxed", "refused"]


class Construct(enum.Enum):
    """What a method may lack, beyond one vehicle type with one load and depots to choose."""

    FLEET_MIX = "several vehicle types"
    OWN_SPEEDS = "a vehicle's own speed"
    OWN_TRAVEL = "a vehicle's own profile or matrix"
    NEAR_PAIRS = "roads between more places than a matrix holds"
    OPEN_ROUTES = "routes that do not return"
    SITE_LIMITS = "limits and costs on a depot's load and vehicles"
    SKIPS = "optional customers"
    FURTHER_LOAD = "a further load"
    PICKUPS = "pickups"
    SHARED_ORDERS = "orders that may be split"
    GAPS = "opening hours"
    BREAKS = "breaks"
    WINDOWS = "windows hard"
    LATENESS = "windows soft"
    DURATION_LIMIT = "max_duration"
    DURATION_COST = "wages"
    RIDE_LIMITS = "limits on the time since departure"
    FACILITY_RELOADS = "reload at facilities"
    DEPOT_RELOADS = "reload at depot"
    OTHER_DEPOTS = "trips from other depots"
    UNLOADING = "unloading"
    STATIONS = "stations"
    DIRECT_SUPPLY = "supply direct"
    ROUTED_SUPPLY = "supply routed"
    SHUTTLED_SUPPLY = "supply shuttled"
    LISTS = "lists of vehicles and depots"
    BARRED_STEPS = "rules that bar legs or stops"
    TARIFF = "costs on routes, legs or stops"
    SUM_LIMIT = "a limit on a route's sum"
    RESOURCE = "a resource"
    DEPOT_COUNT = "a number of open depots"
    FLEET_COUNT = "a number of vehicles"
    PLAN_ROW = "a plan row"
    ORDERS = "alternative visits"
    PERIODS = "periods"
    PATTERNS = "visit patterns"
    TERRITORIES = "fixed territories"
    OWNING = "vehicles owned for the busiest period"
    OPAQUE_RULE = "a rule in Python, with no MILP block"
    OPAQUE_BLOCK = "a rule in Python, with a MILP block"


class Use(NamedTuple):
    construct: Construct
    words: str  # what the spec calls it


@frozen
class Support:
    """A method's one declaration. What it lists nowhere, it refuses.

    What it relaxes it leaves out in part, which keeps a bound true but may leave a gap.
    """

    exact: Collection[Construct] = ()
    relaxed: Collection[Construct] = ()

    def level(self, construct: Construct) -> Level:
        if construct in self.relaxed:
            return "relaxed"
        return "exact" if construct in self.exact else "refused"

    def words(self, model: Model | Horizon, level: Level) -> list[str]:
        """What the model has that gets this level."""
        found = (use.words for use in uses(model) if self.level(use.construct) == level)
        return list(dict.fromkeys(found))

    def check(self, model: Model | Horizon, method: str) -> None:
        if refused := self.words(model, "refused"):
            raise LeftOutError(f"{method} does not cover {', '.join(refused)}")


def uses(model: Model | Horizon) -> Iterator[Use]:
    return _uses(model) if isinstance(model, Model) else _horizon_uses(model)


def _horizon_uses(horizon: Horizon) -> Iterator[Use]:
    present = {
        Construct.PERIODS: True,
        Construct.PATTERNS: horizon.patterns,
        Construct.TERRITORIES: horizon.fixed_territories,
        Construct.OWNING: horizon.owning_cost.any(),
    }
    yield from (Use(construct, construct.value) for construct in present if present[construct])
    yield from (Use(Construct.PLAN_ROW, row.name) for row in horizon.rows if row.cost)
    models = dict.fromkeys(block.model for block in horizon.blocks)
    yield from dict.fromkeys(use for model in models for use in _uses(model))


def _uses(model: Model) -> Iterator[Use]:
    sites, clock, reload = model.sites, model.clock, model.reload
    counted = np.r_[sites.least_load, sites.unit_cost, sites.route_cost].any()
    limited = np.isfinite([sites.capacity, sites.most_routes]).any()
    present = {
        Construct.FLEET_MIX: np.count_nonzero(model.fleet_counts) > 1,
        Construct.OWN_SPEEDS: np.isfinite(model.vehicles.speed).any(),
        Construct.OWN_TRAVEL: len(model.travel.ways) > 1,
        Construct.NEAR_PAIRS: model.travel.slack is not None,
        Construct.OPEN_ROUTES: not model.vehicles.returns.all(),
        Construct.SITE_LIMITS: counted or limited,
        Construct.SKIPS: np.isfinite(model.places.skip_cost[model.customers]).any(),
        Construct.PICKUPS: model.loads[0].pickups is not None,
        Construct.SHARED_ORDERS: (model.places.most_visits > 1).any()
        or any(each.shared for each in model.orders),
        Construct.GAPS: clock.gaps is not None,
        Construct.BREAKS: clock.break_after is not None,
        Construct.OTHER_DEPOTS: reload.any_depot,
        Construct.SHUTTLED_SUPPLY: isinstance(model.supply, ShuttledSupply),
        Construct.WINDOWS: clock.has_windows and not clock.lateness.charged.any(),
        Construct.LATENESS: clock.lateness.charged.any(),
        Construct.DURATION_LIMIT: np.isfinite(clock.longest).any(),
        Construct.DURATION_COST: clock.is_paid.any(),
        Construct.RIDE_LIMITS: clock.longest_rides is not None,
        Construct.FACILITY_RELOADS: reload.facilities and not reload.unloading,
        Construct.DEPOT_RELOADS: reload.depot and not reload.unloading,
        Construct.UNLOADING: reload.unloading,
        Construct.STATIONS: bool(model.stations),
        Construct.DIRECT_SUPPLY: isinstance(model.supply, DirectSupply),
        Construct.ROUTED_SUPPLY: isinstance(model.supply, RoutedSupply),
        Construct.LISTS: model.filter.has_lists,
        Construct.BARRED_STEPS: model.filter.breaches is not None,
        Construct.TARIFF: model.tariff is not None,
        Construct.DEPOT_COUNT: model.open_range != (0, np.inf),
        Construct.FLEET_COUNT: np.isfinite(model.fleet_counts).any(),
        Construct.ORDERS: not all(each.shared for each in model.orders),
    }
    yield from (Use(construct, construct.value) for construct in present if present[construct])
    yield from (Use(Construct.FURTHER_LOAD, f"measure {load.name}") for load in model.loads[1:])
    for resource in model.resources:
        plain = resource.is_plain_limit
        yield Use(Construct.SUM_LIMIT if plain else Construct.RESOURCE, resource.name)
    yield from (Use(Construct.PLAN_ROW, row.name) for row in model.other_rows)
    for variant in model.opaque:
        if variant.rules((*ROUTE_RULES, *PLAN_RULES)):
            # A block is written for one visit to each customer, and one distance for each arc.
            beyond = present[Construct.SHARED_ORDERS] or present[Construct.OWN_TRAVEL]
            has_block = variant.has_milp and not beyond
            construct = Construct.OPAQUE_BLOCK if has_block else Construct.OPAQUE_RULE
            yield Use(construct, f"extension '{variant.name}'")

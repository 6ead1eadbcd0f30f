"""What the costs of a model's plans can be: how large, and how finely spaced."""

import numpy as np

from lrpdsl.backends.bounds.master.layout import MasterLayout
from lrpdsl.backends.bounds.master.linear import BranchRank
from lrpdsl.backends.bounds.pricing import resources
from lrpdsl.backends.bounds.pricing.space import RouteSpace
from lrpdsl.problem import Floats


def dearest_plan(layout: MasterLayout) -> float:
    """More than any plan costs in the relaxation, so that a higher bound proves none exists."""
    routes = sum(_dearest_routes(day.space) for day in layout.days)
    return layout.constant + 1.01 * float(np.abs(layout.costs) @ layout.upper + routes) + 1


def _dearest_routes(space: RouteSpace) -> float:
    model = space.model
    clock, legs, length = model.clock, resources.most_legs(model), space.longest_leg
    driving = max(space.slowest_leg, length / model.vehicles.speed.min())
    driving *= 1 + (space.fleets["break_time"] / space.fleets["break_after"]).max()
    openings = np.r_[clock.opens, clock.shift_opens, () if clock.gaps is None else clock.gaps.flat]
    end = openings[np.isfinite(openings)].max() + legs * (driving + clock.dwell.max())
    wages = clock.rate * end + clock.surcharge.at(np.arange(space.types), end, 0.0)
    parts = [
        legs * (length * model.vehicles.distance_cost.max() + model.places.visit_cost.max()),
        len(model.customers) * wages.max(),
        clock.lateness.at(model.customers, end, 0.0).sum(),
        resources.extent(model, model.tariff, length) if model.tariff else 0.0,
        *(resources.dearest(model, resource, length) for resource in model.resources),
    ]
    return float(sum(parts))


def step_costs(space: RouteSpace) -> tuple[Floats, Floats]:
    """The different costs of a leg, and those of a start or a stop. Time is left out."""
    legs, others = [], [space.model.places.visit_cost]
    for kind in np.unique(space.model.kinds).tolist():
        start, charges, stops = space.sums.charges(kind)
        lengths = np.nan_to_num(space.own_legs[kind % space.types][:, :, 0], posinf=np.nan)
        costs = space.model.vehicles.distance_cost[kind % space.types] * lengths + charges
        legs.append(np.unique(costs[np.isfinite(costs)]))
        others.append(np.append(stops, start))
    rest = np.concatenate(others)
    return np.concatenate(legs), rest[np.isfinite(rest)]


def cost_grain(layout: MasterLayout, steps: Floats) -> float:
    """A cost of which every plan's is a whole multiple, or 0.

    The layout has one day, and `steps` are all its `step_costs`.
    """
    (day,) = layout.days
    facts, model = day.facts, day.space.model
    clock, costs = model.clock, layout.costs.copy()
    costs[day.loads] = 0.0
    kinked = [
        clock.lateness,
        clock.surcharge,
        *(each.cost for each in model.resources if each.cost),
    ]
    priced = any(track.is_priced for each in model.resources for track in each.tracks)
    by_amount = costs[layout.ranks == BranchRank.CONTINUOUS].any() or clock.rate.any()
    if priced or by_amount or any(cost.slopes.any() for cost in kinked):
        return 0.0
    handling = np.unique(model.sites.unit_cost)[:, None] * np.unique(facts.demand)
    parts = [np.append(costs, facts.cost_if_all_closed), handling, steps]
    parts += [cost.jumps for cost in kinked]
    # A cost that is whole in the spec is a multiple of this, unless that is too fine to matter.
    grain = max(1 / model.frame.cost, 1.0)
    multiples = np.concatenate(parts, axis=None) / grain
    return grain * bool(np.abs(multiples - multiples.round()).max() < 1e-10 / grain)

"""Thinning out sites that lie far closer together than depots will."""

import numpy as np

from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.matrices import nearest
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.ir import Facts
from lrpdsl.problem import DirectSupply, Integers

CHOICES = 3  # sites for each depot that is likely to open
SAMPLE = 64
ALIKE = 1.25  # a site stands for those near it with up to this many times its capacity


def shortlist(layout: Layout, plan: Snapshot, random: np.random.Generator) -> Integers:
    """The cheapest site of each neighbourhood. Depots reach the others by moving there later."""
    model, usable = layout.model, layout.usable_depots
    listed = layout.near_depots.shape[1]
    if len(usable) <= listed or model.filter.has_lists:
        return usable
    likely, demand = _likely_count(layout, plan, random), Facts(model).required_demand
    crowd = int(len(usable) / max(CHOICES * likely, listed / 2))
    if crowd < 2:
        return usable
    depots, direct = layout.depots[usable], isinstance(model.supply, DirectSupply)
    unit_cost = depots["unit_cost"] + layout.supplies["marginal"][usable] * direct
    load = np.minimum(depots["capacity"], demand / likely)
    dearness = depots["open_cost"] - depots["closed_cost"] + unit_cost * load
    near = usable.searchsorted(nearest(model, layout.matrices, usable, crowd, usable))
    covered, kept = np.zeros(len(usable), bool), depots["must_open"].copy()
    for site in np.argsort(dearness, kind="stable"):
        if not covered[site]:
            kept[site] = True
            covered[near[site]] |= (
                depots["capacity"][near[site]] <= ALIKE * depots["capacity"][site]
            )
    return np.asarray(usable[kept])


def _likely_count(layout: Layout, plan: Snapshot, random: np.random.Generator) -> float:
    """Driving to and from p depots falls as the root of p, which gives the p that costs least."""
    model, usable, customers = layout.model, layout.usable_depots, layout.customers
    sample, depots = random.permutation(usable)[:SAMPLE], layout.depots[usable]
    homes = nearest(model, layout.matrices, sample, 1, customers)[:, 0]
    reach = np.median(model.travel.distances(homes, customers))
    driving = 2 * reach * layout.distance_cost * len(plan.slots) * len(sample) ** 0.5
    opening = np.quantile(depots["open_cost"] - depots["closed_cost"], 0.25)
    economic = (driving / (2 * opening)) ** (2 / 3) if opening > 0 else len(usable)
    needed = Facts(model).required_demand / max(np.median(depots["capacity"]), 1e-9)
    fewest, most = model.open_range
    return float(min(max(economic, needed, fewest, 1), max(most, 1)))

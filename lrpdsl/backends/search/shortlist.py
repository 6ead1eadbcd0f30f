"""Rough choices among very many sites, made before any is weighed with care."""

import numpy as np

from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.matrices import nearest
from lrpdsl.backends.search.snapshot import Snapshot
from lrpdsl.ir import Facts
from lrpdsl.problem import DirectSupply, Integers

CHOICES = 3  # sites for each depot that is likely to open
SAMPLE = 64
ROOMY = 1.3  # times the demand, since depots at random leave some regions short
ALIKE = 1.25  # a site stands for those near it with up to this many times its capacity


def shortlist(layout: Layout, plan: Snapshot, random: np.random.Generator) -> Integers:
    """The cheapest site of each neighbourhood. Depots reach the others by moving there later."""
    model, usable = layout.model, layout.usable_depots
    listed = layout.near_depots.shape[1]
    if len(usable) <= listed or model.filter.has_lists:
        return usable
    likely, demand = _likely_count(layout, len(plan.slots), random), Facts(model).required_demand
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


def scattered(layout: Layout, random: np.random.Generator) -> frozenset[int]:
    """About as many depots as are likely to open, near random customers; none if they lack room."""
    model, demand = layout.model, Facts(layout.model).required_demand
    routes = max(demand / layout.vehicles["capacity"].max(), 1.0)
    count, sites = _likely_count(layout, routes, random), model.sites.site
    chosen = {sites[depot]: depot for depot in np.flatnonzero(model.sites.must_open).tolist()}
    room = layout.depots["capacity"][[*chosen.values()]].sum()
    for depot in layout.near_depots[random.permutation(layout.customers), 0].tolist():
        if len(chosen) >= model.open_range[1] or (len(chosen) >= count and room >= ROOMY * demand):
            break
        if sites[depot] not in chosen:
            chosen[sites[depot]], room = depot, room + layout.depots["capacity"][depot]
    return frozenset(chosen.values() if room >= demand else ())


def _likely_count(layout: Layout, routes: float, random: np.random.Generator) -> float:
    """Driving to and from p depots falls as the root of p, which gives the p that costs least."""
    model, usable, customers = layout.model, layout.usable_depots, layout.customers
    sample, depots = random.permutation(usable)[:SAMPLE], layout.depots[usable]
    homes = nearest(model, layout.matrices, sample, 1, customers)[:, 0]
    reach = np.median(model.travel.distances(homes, customers))
    driving = 2 * reach * layout.distance_cost * routes * len(sample) ** 0.5
    opening = np.quantile(depots["open_cost"] - depots["closed_cost"], 0.25)
    economic = (driving / (2 * opening)) ** (2 / 3) if opening > 0 else len(usable)
    needed = Facts(model).required_demand / max(np.median(depots["capacity"]), 1e-9)
    fewest, most = model.open_range
    return float(min(max(economic, needed, fewest, 1), max(most, 1)))

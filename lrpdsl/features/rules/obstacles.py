"""What counting says about a `require` that no plan can meet."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from lrpdsl.features.reachability import must_be_served, out_of_reach
from lrpdsl.features.rules.lowering import lower_rules
from lrpdsl.features.wording import MOST_NAMED, for_each, listed, place
from lrpdsl.ir import Facts, Model, PlanRow, Reach, Resource
from lrpdsl.problem import Problem, show
from lrpdsl.problem.rules import Rule


def rules_involved(problem: Problem) -> list[str]:
    """A sentence for when there is no plan, and no single cause is known."""
    rules = list(map(str, problem.rules.stating("require")))
    return [f"the spec's own rules may be the cause: {listed(rules)}"] if rules else []


def obstacles_of(problem: Problem, without: Model, rule: Rule) -> Iterator[str]:
    """`without` is the model with no stated rule."""
    model = lower_rules(problem, without, [rule])
    facts, before = Facts(model), Facts(without)
    causes = list(_barred(problem, facts, before))
    for row in model.rows[len(without.rows) :]:
        owner = row.name.removeprefix(rule.title).lstrip(", ")
        causes += [f"{owner} {cause}".strip() for cause in _out_of_range(facts, row)]
    for resource in model.resources[len(without.resources) :]:
        causes += out_of_reach(facts, partial(_used_up, problem, resource))
    more = f" (and {len(causes) - MOST_NAMED} more alike)" * (len(causes) > MOST_NAMED)
    for number, cause in enumerate(causes[:MOST_NAMED], 1):
        yield f"no plan can meet the rule {rule}: {cause}" + more * (number == MOST_NAMED)


def _barred(problem: Problem, facts: Facts, before: Facts) -> Iterator[str]:
    def servable(known: Facts) -> np.ndarray:
        lists = known.model.filter
        homes = (lists.depots & known.usable_depots) @ lists.bases.T
        return np.asarray((homes & lists.vehicles & known.usable_vehicles).any(axis=1))

    model = facts.model
    if model.filter is before.model.filter and model.sites is before.model.sites:
        return
    stranded = facts.required & ~servable(facts) & servable(before)
    if stranded.any() and not facts.usable_depots.any():
        yield "it leaves no depot that can send a vehicle"
        return
    ids = problem.customers.ids
    yield from for_each(stranded, lambda row: f"it lets no route serve customer {ids[row]}")


def _out_of_range(facts: Facts, row: PlanRow) -> Iterator[str]:
    if row.loads or row.routes or row.driven:
        return
    model, ends = facts.model, np.zeros(2)
    sites, required = model.sites, np.isinf(model.places.skip_cost)
    for weights, must, may in (
        (row.opens, sites.must_open, sites.may_open),
        (row.served, required, None),
    ):
        for key, weight in weights.items():
            ends += sorted((weight * must[key], weight * (may is None or may[key])))
    if not (row.opens or row.served):
        yield "it cannot hold, whatever the plan does"
    elif ends[0] > row.upper + row.tolerance:
        remedy = "; a customer must be served unless it has a skip_cost" * bool(row.served)
        yield f"its sum is always too large, by {show(ends[0] - row.upper)} or more{remedy}"
    elif ends[1] < row.lower - row.tolerance:
        yield f"its sum is always too small, by {show(row.lower - ends[1])} or more"
    elif row.reads_only_openings and min(row.opens.values()) >= 0 and row.upper < math.inf:
        yield from _too_few_depots(facts, row)


def _too_few_depots(facts: Facts, row: PlanRow) -> Iterator[str]:
    """Not even parts of depots, bought by their room for the weight, hold the orders."""
    sites, budget = facts.model.sites, row.upper + row.tolerance
    weights = np.array([row.opens.get(depot, 0.0) for depot in facts.model.depots])
    budget -= weights[sites.must_open].sum()
    weights[sites.must_open] = 0.0
    usable = np.flatnonzero(facts.loading_depots & (weights <= budget))
    if facts.has_routes and facts.usable_depots.any() and not len(usable):
        yield "it leaves no depot that can send a vehicle"
        return
    usable = usable[np.argsort(weights[usable] / facts.room[usable])]
    spent, room = (np.r_[0.0, np.cumsum(each[usable])] for each in (weights, facts.room))
    most = float(room[-1] if budget >= spent[-1] else np.interp(budget, spent, room))
    demand = facts.depot_demand
    if facts.exceeds(demand, most) and not facts.exceeds(demand, facts.room.sum()):
        yield (
            f"the customers order {show(demand)} in all, "
            f"but the depots that it lets open hold at most {most:.6g}"
        )


def _used_up(problem: Problem, resource: Resource, reach: Reach) -> Iterator[str]:
    """The customers that are past a limit on a growing track, even by the shortest way."""
    track, *others = resource.tracks
    if others or not track.only_grows:
        return iter(())
    rates = track.legs["per_distance"].min(axis=(1, 2))[:, None]
    out, home = (np.nan_to_num(reach.distances(home=home), posinf=0.0) for home in (False, True))
    there = track.start[:, None] + rates * out + track.stops["adds"]
    beyond = np.maximum(
        there - track.stops["limit"], there + rates * home - resource.limit[:, None]
    )
    least = beyond.min(axis=0)
    return for_each(
        must_be_served(reach) & (least > 2 * resource.tolerance),
        lambda node: f"a route to {place(problem, node)} breaks it by {show(least[node])} or more",
    )

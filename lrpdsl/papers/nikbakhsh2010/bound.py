"""A location problem with supply and the ways home, plus a Lagrangian forest for the rest."""

import math

import numpy as np

from lrpdsl.backends.bounds.master.linear import BranchRank, LinearModel
from lrpdsl.backends.bounds.master.supply import FirstEchelon
from lrpdsl.ir import Construct, Facts, Horizon, Model, Support
from lrpdsl.papers.common.forest import admit, arc_costs, cheapest_forest, climb
from lrpdsl.problem import TOLERANCE, Floats, Link
from lrpdsl.runtime.highs import Worker

SUPPORT = Support(
    relaxed={
        Construct.SITE_LIMITS,
        Construct.DEPOT_COUNT,
        Construct.WINDOWS,
        Construct.LATENESS,
        Construct.DURATION_LIMIT,
        Construct.DIRECT_SUPPLY,
    }
)


def run(whole: Model | Horizon, link: Link) -> None:
    model = admit(whole, "nikbakhsh2010", SUPPORT)
    facts = Facts(model)
    arcs, starts, returns = arc_costs(model)
    placing = _location(facts, returns.min(axis=1), link) + facts.cost_if_all_closed
    if placing == math.inf:
        link.offer_bound(placing)
        return
    count, nodes = len(arcs), np.array(model.customers)
    times = model.travel.times(np.arange(nodes[-1] + 1)[:, None], nodes)
    longest = _longest_route(model)
    # In units of the longest route, each arc's time with its customer's service.
    times = np.nan_to_num(times + model.clock.dwell[nodes], posinf=0.0) / longest
    between, outward = times[-count:], times[:-count] - math.isfinite(longest)

    def evaluate(point: Floats) -> tuple[float, Floats]:
        """Multipliers for one arc into each customer, one out at most, enough routes, and time."""
        entering, leaving, (routes, time) = np.split(point, [count, 2 * count])
        by_depot = starts + time * outward + entering - routes
        costs = arcs + time * between + entering + leaving[:, None]
        forest = cheapest_forest(costs, by_depot.min(axis=0))
        origins = by_depot[:, forest.firsts].argmin(axis=0)
        overrun = between[forest.tails, forest.heads].sum() + outward[origins, forest.firsts].sum()
        value = forest.cost - entering.sum() - leaving.sum() + routes * facts.least_routes
        into = np.bincount(np.r_[forest.heads, forest.firsts], minlength=count)
        out_of = np.bincount(forest.tails, minlength=count)
        lacking = facts.least_routes - len(forest.firsts)
        return placing + float(value), np.r_[into - 1.0, out_of - 1.0, lacking, overrun]

    floor = np.r_[np.full(count, -np.inf), np.zeros(count + 2)]
    climb(evaluate, np.zeros(len(floor)), floor, link)


def _longest_route(model: Model) -> float:
    depots, clock = model.depots, model.clock
    opening_hours = (clock.closes[depots] - clock.opens[depots]).max()
    return float(max(min(clock.longest[0], opening_hours), 0.0) + 2 * TOLERANCE)


def _location(facts: Facts, homing: Floats, link: Link) -> float:
    """Open depots, load and supply them, and pay each route the shortest way back to its depot."""
    linear, sites, count = LinearModel(), facts.model.sites, len(facts.demand)
    unit = float(facts.demand.max()) or 1.0
    is_open = linear.add(facts.cost_to_open, sites.must_open, sites.may_open, BranchRank.SITE)
    loads = linear.add(sites.unit_cost * unit, 0, facts.room / unit, BranchRank.CONTINUOUS)
    routes = linear.add(homing, 0, np.minimum(sites.most_routes, count), BranchRank.DEPOT_ROUTES)
    FirstEchelon(linear, facts, is_open, loads, unit)
    for depot, room in enumerate(facts.room / unit):
        linear.at_most(0, (1, loads[depot]), (-room, is_open[depot]))
        linear.at_most(0, (1, loads[depot]), (-facts.payload[0] / unit, routes[depot]))
        linear.at_most(0, (1, routes[depot]), (-count, is_open[depot]))
    linear.at_most(-facts.total_demand / unit, (-1, loads))
    linear.total(routes, facts.least_routes, count, BranchRank.ROUTE_COUNT)
    linear.total(is_open, facts.least_depots, facts.model.open_range[1], BranchRank.DEPOT_COUNT)
    left = link.remaining() / 2
    with Worker() as worker:
        outcome = worker.solve(linear.program(), lambda: link.remaining() - left)
    return max(outcome.bound, float(np.minimum(linear.costs * linear.upper, 0).sum()))

"""A location problem and a spanning forest with capacity cuts, tied by Lagrange multipliers."""

import math

import numpy as np

from lrpdsl.backends.bounds.quick.location import LocationRelaxation
from lrpdsl.ir import Construct, Horizon, Model, Support
from lrpdsl.ir.facts import Facts, round_up
from lrpdsl.papers.common.forest import Forest, admit, arc_costs, cheapest_forest, climb
from lrpdsl.problem import Floats, Link

SUPPORT = Support(relaxed={Construct.SITE_LIMITS, Construct.DEPOT_COUNT})
CUTS_PER_CUSTOMER = 6


def run(whole: Model | Horizon, link: Link) -> None:
    model = admit(whole, "ozyurt2007", SUPPORT)
    relaxation = _ForestRelaxation(Facts(model))
    climb(relaxation.evaluate, relaxation.start, relaxation.floor, link)


class _ForestRelaxation:
    """The multipliers are, in order: by depot and customer, for leaving it and for entering it;
    those of the location problem; for as many starts as returns; and for the capacity cuts.
    """

    def __init__(self, facts: Facts) -> None:
        self.facts, model = facts, facts.model
        self.arcs, self.starts, self.returns = arc_costs(model)
        self.shape = depots, count = self.starts.shape
        self.handling = model.sites.unit_cost[:, None] * facts.demand
        self.may_open = model.sites.may_open
        self.listed = np.tile(np.arange(depots), (count, 1))
        self.sets = np.zeros((CUTS_PER_CUSTOMER * count, count), bool)
        self.most_inside = np.zeros(len(self.sets))
        self.known: set[bytes] = set()
        sizes = depots * count, depots * count, count + 1, depots, len(self.sets)
        self.parts = np.cumsum(sizes)[:-1]
        self.start, self.floor = np.zeros(sum(sizes)), np.full(sum(sizes), -np.inf)
        self.floor[self.parts[2] - 1] = self.floor[self.parts[3] :] = 0.0

    def evaluate(self, point: Floats) -> tuple[float, Floats]:
        leaving, entering, prices, balance, cuts = np.split(point, self.parts)
        leaving, entering = leaving.reshape(self.shape), entering.reshape(self.shape)
        costs = (leaving + entering + self.handling).T
        location = LocationRelaxation([self.facts], self.listed, costs, np.full(len(costs), np.inf))
        placing, unserved, assigned = location.solve(prices)
        # Each arc is taken at its cheapest depot, which no plan can beat.
        arcs = np.full(self.arcs.shape, np.inf)
        for depot in np.flatnonzero(self.may_open):
            np.minimum(arcs, self.arcs - leaving[depot, :, None] - entering[depot], out=arcs)
        for cut in np.flatnonzero(cuts):
            arcs[np.ix_(self.sets[cut], self.sets[cut])] += cuts[cut]
        starts = self.starts - entering + balance[:, None]
        returns = self.returns - leaving - balance[:, None]
        forest = cheapest_forest(arcs, starts.min(axis=0))
        homing = returns.min(axis=0)
        lasts = np.argsort(homing)[: max((homing < 0).sum(), self.facts.least_routes)]
        routing = forest.cost + homing[lasts].sum() - cuts @ self.most_inside
        value = placing + routing + self.facts.cost_if_all_closed
        if not math.isfinite(value):
            return math.inf, 0 * point
        left, entered = assigned.T.copy(), assigned.T.copy()
        gains = leaving[:, forest.tails] + entering[:, forest.heads]
        owners = np.where(self.may_open[:, None], gains, -np.inf).argmax(axis=0)
        origins, homes = starts[:, forest.firsts].argmin(axis=0), returns[:, lasts].argmin(axis=0)
        np.subtract.at(left, (np.r_[owners, homes], np.r_[forest.tails, lasts]), 1)
        np.subtract.at(entered, (np.r_[owners, origins], np.r_[forest.heads, forest.firsts]), 1)
        surplus = np.bincount(origins, None, len(balance)) - np.bincount(homes, None, len(balance))
        slopes = left.ravel(), entered.ravel(), unserved, surplus, self._excess(forest)
        return value, np.concatenate(slopes)

    def _excess(self, forest: Forest) -> Floats:
        """How far each cut is broken, once each tree that overloads a vehicle has one."""
        shares = self.facts.trip_shares[0]
        for first in np.flatnonzero(np.bincount(forest.trees, shares) > 1 + 1e-6):
            members, slot = forest.trees == first, len(self.known)
            if slot < len(self.sets) and members.tobytes() not in self.known:
                self.known.add(members.tobytes())
                self.sets[slot] = members
                self.most_inside[slot] = members.sum() - round_up(shares[members].sum())
        inside = (self.sets[:, forest.tails] & self.sets[:, forest.heads]).sum(axis=1)
        return np.asarray(inside - self.most_inside)

"""A bound on the total distance by an LP over edges, in which a customer may have many visits.

Importing this imports Numba and highspy.
"""

import math
import time
from contextlib import suppress
from itertools import compress

import numpy as np

from lrpdsl.backends.bounds.master.cuts import growth_arguments, short_sets
from lrpdsl.backends.bounds.master.kernels.capacity import grow_sets
from lrpdsl.backends.bounds.master.lagrangian import ROUNDING
from lrpdsl.backends.bounds.master.linear import BranchRank, LinearModel, by_row, entries, row
from lrpdsl.backends.bounds.master.lp import LinearProgram, OutOfTimeError, UnsolvedError
from lrpdsl.backends.bounds.quick.degree import either_way, ways_home
from lrpdsl.ir.facts import Facts, round_up
from lrpdsl.problem import Floats, Integers, Link
from lrpdsl.runtime.compiled import load_kernels

TIME_SHARE = 0.6
MOST_IDLE_ROUNDS = 30


def cut_distance(link: Link, facts: Facts, skips: Floats) -> float:
    """No plan drives less, if a customer left out counts as `skips`."""
    vector = np.zeros(2)
    arguments = growth_arguments(np.zeros((2, 2)), vector, vector, vector, vector.astype(np.int64))
    load_kernels([(grow_sets, arguments)], link.compiling)
    deadline, best, idle = time.monotonic() + TIME_SHARE * link.remaining(), -math.inf, 0
    with suppress(OutOfTimeError, UnsolvedError):
        program = EdgeProgram(facts, skips)
        while idle < MOST_IDLE_ROUNDS:
            program.lp.solve(lambda: min(link.remaining(), deadline - time.monotonic()))
            bound = program.bound()
            idle, best = (0 if bound > best + 1e-4 * abs(bound) else idle + 1), max(best, bound)
            if not program.cut():
                break
    return best


class EdgeProgram(LinearModel):
    """All places at which a trip may end are one node. Cuts follow the `rows` that always stay."""

    def __init__(self, facts: Facts, skips: Floats) -> None:
        super().__init__()
        self.facts, model, most, free = facts, facts.model, facts.most_visits, BranchRank.CONTINUOUS
        nodes, self.random = np.array(model.customers), np.random.default_rng(0)
        self.ends = one, other = np.triu_indices(len(nodes), 1)
        lengths = either_way(model.travel, nodes[one], nodes[other])
        self.edges = self.add(lengths, 0, np.minimum(most[one], most[other]), free)
        homes = self.add(ways_home(facts), 0, 2 * most, free)
        open_ends = self.add(0.0, 0, most * (not facts.all_return), free)
        self.visits, self.skips = self.add(0.0, 0, most, free), self.add(skips, 0, 1, free)
        self.saves = np.ceil(np.max(facts.trip_shares, axis=0)).clip(1)
        self.at_most(0, (1, open_ends), (-1, homes))
        for customer, own in enumerate(zip(homes, open_ends, strict=True)):
            edges = self.edges[(one == customer) | (other == customer)]
            self.balance((1, edges), (1, own), (-2, self.visits[customer]))
        for members in (*np.arange(len(nodes))[:, None], np.arange(len(nodes))):
            self._add_cut(members)
        self.kept, self.lp = len(self.rows), LinearProgram(tolerance=1e-7)
        self.lp.add_columns(self.costs, self.lower, self.upper, entries([row()]))
        self._send(0)

    def bound(self) -> float:
        """What the last duals prove, whatever the solver's tolerances."""
        lower, upper = np.array([(each.lower, each.upper) for each in self.rows]).T
        duals = np.array(self.lp.highs.getSolution().row_dual)
        sides = np.where(duals > 0, lower, upper)
        duals, sides = np.where(np.isfinite(sides), np.array([duals, sides]), 0.0)
        rows, variables, coefficients = entries(self.rows)
        paid = coefficients * duals[rows]
        reduced = self.costs - np.bincount(variables, paid, len(self.costs))
        terms = np.r_[duals * sides, reduced.clip(max=0) * self.upper]
        sizes = np.abs(terms).sum() + np.abs(paid) @ self.upper[variables]
        return float(terms.sum() - ROUNDING * sizes)

    def cut(self) -> bool:
        """Replace the slack cuts by some that the last solution breaks. False if it breaks none."""
        solution = self.lp.highs.getSolution()
        values, flows = np.array(solution.col_value), np.zeros((len(self.visits),) * 2)
        slack = np.array(solution.row_value) > [each.lower + 0.1 for each in self.rows]
        slack[: self.kept] = False
        self.lp.call("deleteRows", int(slack.sum()), np.flatnonzero(slack).astype(np.int32))
        self.rows = list(compress(self.rows, ~slack))
        flows[self.ends], before = values[self.edges], len(self.rows)
        degrees = values[self.visits] + self.saves * values[self.skips]
        for members in short_sets(flows + flows.T, degrees, self.facts.trip_shares, self.random):
            self._add_cut(members)
        if len(self.rows) > before:
            self._send(before)
        return len(self.rows) > before

    def _add_cut(self, members: Integers) -> None:
        """Their visits, less the edges among them, are the entries that their orders need."""
        least = max(1, *(round_up(shares[members].sum()) for shares in self.facts.trip_shares))
        within = self.edges[np.isin(self.ends[0], members) & np.isin(self.ends[1], members)]
        skips = self.saves[members], self.skips[members]
        self.rows.append(row((1, self.visits[members]), (-1, within), skips, lower=least))

    def _send(self, first: int) -> None:
        rows = self.rows[first:]
        lower, upper = np.array([(each.lower, each.upper) for each in rows]).T.copy()
        self.lp.add_rows(lower, upper, by_row(len(rows), entries(rows)))

"""Inequalities that every plan meets, added where the model's relaxation breaks them.

There is one for each set of customers, so they cannot be part of a compact model.
"""

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from attrs import evolve

from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.backends.milp.moves.shares import first_visits
from lrpdsl.backends.milp.parts import days
from lrpdsl.problem import TOLERANCE, Floats, Integers
from lrpdsl.runtime.highs import Program, Worker

if TYPE_CHECKING:
    from lrpdsl.backends.milp.solving.arrays import Arrays

FEWEST_CUSTOMERS = 6  # below this, branching is quicker
MOVES_PER_SECOND = 300  # above this, there is no time to solve the relaxation again and again
TIME_SHARE = 0.25
MOST_ROUNDS = 40
CUTS_PER_ROUND = 40
WORTHWHILE = 0.02  # the least violation


class Cut(NamedTuple):
    """The weighted sum of `columns` is at most `limit`."""

    columns: Integers
    weights: Floats
    limit: float


def strengthen(
    arrays: "Arrays",
    worker: Worker,
    remaining: Callable[[], float],
    on_bound: Callable[[float], None],
) -> Program:
    """The program, with the cuts that hold its relaxation up. Each round proves a bound."""
    program, began = arrays.program, remaining()
    large = [day for day in days(arrays.milp) if len(day.customers) >= FEWEST_CUSTOMERS]
    if not large or sum(len(day.graph.moves) for day in large) > MOVES_PER_SECOND * began:
        return program
    relaxed = evolve(program, is_integer=np.zeros_like(program.is_integer))
    separators, cuts, binding = [_Separator(arrays, day) for day in large], list[Cut](), list[Cut]()
    for turn in range(MOST_ROUNDS):
        seconds = min(TIME_SHARE * began - (began - remaining()), 1e6)
        if seconds <= 0:
            break
        options = {"time_limit": seconds}
        outcome = worker.solve(
            with_cuts(relaxed, cuts), remaining, options=options, resume=turn > 0
        )
        if outcome.status != "optimal" or (values := outcome.values) is None:
            break
        on_bound(outcome.bound - 1e-7 * abs(outcome.bound))
        binding = [cut for cut in cuts if values[cut.columns] @ cut.weights > cut.limit - 1e-6]
        if not (broken := [cut for each in separators for cut in each.broken_by(values)]):
            break
        cuts += broken
    return with_cuts(program, binding)


def with_cuts(program: Program, cuts: list[Cut]) -> Program:
    sizes = np.array([len(cut.columns) for cut in cuts], np.int64)
    return evolve(
        program,
        row_lower=np.append(program.row_lower, np.full(len(cuts), -math.inf)),
        row_upper=np.append(program.row_upper, [cut.limit for cut in cuts]),
        row_starts=np.append(program.row_starts, program.row_starts[-1] + np.cumsum(sizes)),
        columns=np.concatenate([program.columns, *(cut.columns for cut in cuts)]),
        coefficients=np.concatenate([program.coefficients, *(cut.weights for cut in cuts)]),
    )


class _Candidate(NamedTuple):
    members: frozenset[int]
    customer: int | None = None  # for a cut on depots
    depots: tuple[int, ...] = ()


class _Separator:
    """Grows a set from each customer, by the neighbour that is most tied to it, and tries:

    - a capacity cut: the set takes as many trips as its orders fill vehicles;
    - a depot cut: if one of some depots serves a member, a route comes into the set from one of
      them or from another customer.

    The first visit of a shared order stands for all of them.
    """

    def __init__(self, arrays: "Arrays", day: Any) -> None:
        graph = day.graph
        self.moves, self.takes = graph.moves, arrays.columns(graph.takes)
        self.depots, self.nodes = len(graph.model.depots), graph.model.customers.stop
        self.serves = arrays.columns(day.serves.values()).reshape(self.depots, -1)
        capacity = graph.facts.largest_vehicle + 2 * TOLERANCE
        firsts, pickups = first_visits(graph.model)[: self.nodes], graph.model.loads[0].pickups
        self.origin, self.end = firsts[self.moves.origin], firsts[self.moves.end]
        self.to_further = self.end != self.moves.end  # by move, whether it makes a further visit
        visits = np.bincount(firsts, minlength=self.nodes)
        self.orders = (self.depots + np.flatnonzero(visits[self.depots :])).tolist()
        cargoes = [graph.demand] if pickups is None else [graph.demand, graph.reached(pickups)]
        self.fill = np.minimum(np.array(cargoes)[:, : self.nodes] / capacity, visits)
        # By order, the most trips that are saved if it goes unserved.
        self.saved = np.ceil(self.fill.max(axis=0)).clip(1)

    def broken_by(self, values: Floats) -> list[Cut]:
        moves, taken = self.moves, values[self.takes]
        flows = np.zeros((2, self.nodes, self.nodes))  # of all moves, and of those with no reload
        np.add.at(flows[0], (self.origin, self.end), taken)
        np.add.at(flows[1], (self.origin, self.end), taken * (moves.via == NOWHERE))
        ties, starts = flows + flows.transpose(0, 2, 1), flows[0, : self.depots]
        # What an order adds to the moves inside a set by itself, less its further visits.
        further = np.bincount(self.end, taken * self.to_further, self.nodes).astype(float)
        own = flows.diagonal(axis1=1, axis2=2) - further
        violations = {
            candidate: violation
            for seed in self.orders
            for candidate, violation in self._grow(seed, ties, own, starts, values[self.serves])
        }
        worst = sorted(violations, key=violations.__getitem__, reverse=True)
        return [self._cut(candidate) for candidate in worst[:CUTS_PER_ROUND]]

    def _grow(
        self, seed: int, ties: Floats, own: Floats, starts: Floats, serves: Floats
    ) -> Iterator[tuple[_Candidate, float]]:
        members, tied, inside = [seed], ties[:, seed].copy(), own[:, seed].copy()
        sent, pull = starts[:, seed].copy(), np.full(self.nodes, -math.inf)
        pull[self.orders] = self.fill.max(axis=0)[self.orders] / 2
        pull[seed] = -math.inf
        worst: tuple[_Candidate | None, float] = None, WORTHWHILE
        for _ in range(len(self.orders) - 1):
            node = int((tied[0] + pull).argmax())
            members.append(node)
            inside += tied[:, node] + own[:, node]
            tied, sent, pull[node] = tied + ties[:, node], sent + starts[:, node], -math.inf
            if (excess := inside[1] - len(members) + self._trips(members)) > WORTHWHILE:
                yield _Candidate(frozenset(members)), excess
            unsent = np.maximum(serves[:, np.array(members) - self.depots] - sent[:, None], 0.0)
            member = int(unsent.sum(axis=0).argmax())
            excess = unsent[:, member].sum() + inside[0] + sent.sum() - len(members)
            if excess > worst[1]:
                depots = tuple(np.flatnonzero(unsent[:, member] > 1e-6).tolist())
                worst = _Candidate(frozenset(members), members[member], depots), excess
        if worst[0] is not None:
            yield worst[0], worst[1]

    def _trips(self, members: list[int]) -> int:
        return max(1, math.ceil(self.fill[:, members].sum(axis=1).max() - 1e-9))

    def _cut(self, candidate: _Candidate) -> Cut:
        """Each visit is entered once, so few ways in means many moves inside."""
        moves, members = self.moves, list(candidate.members)
        enters, leaves = np.isin(self.end, members), np.isin(self.origin, members)
        if candidate.customer is None:
            inside = enters & leaves & (moves.via == NOWHERE)
            weights = inside + enters * np.where(self.to_further, -1, self.saved[self.end] - 1)
            limit = int(self.saved[members].sum()) - self._trips(members)
            return Cut(self.takes[weights != 0], weights[weights != 0], limit)
        from_others = (moves.origin < self.depots) & ~np.isin(moves.origin, candidate.depots)
        served = self.serves[list(candidate.depots), candidate.customer - self.depots]
        weights = enters * (1.0 * (leaves | from_others) - self.to_further)
        columns, weights = np.r_[self.takes, served], np.r_[weights, np.ones(len(served))]
        return Cut(columns[weights != 0], weights[weights != 0], len(members))

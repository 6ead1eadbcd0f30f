"""Column generation at one node, with smoothed duals."""

import itertools
import math
import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from lrpdsl.backends.bounds.master.cuts import ArcFlows, all_links
from lrpdsl.backends.bounds.master.day_routes import DatedRoute
from lrpdsl.backends.bounds.master.linear import MasterRow
from lrpdsl.backends.bounds.master.lp import UnsolvedError
from lrpdsl.backends.bounds.master.restricted import Master, WarmStart
from lrpdsl.backends.bounds.pricing.pricer import Depth
from lrpdsl.backends.bounds.tree import rounds
from lrpdsl.backends.bounds.tree.box import DualBox
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.backends.bounds.tree.frontier import Frontier
from lrpdsl.backends.bounds.tree.resting import FleetRests
from lrpdsl.problem import Floats

SMOOTHING, WIDE_SMOOTHING, MANY_FLEETS = 0.5, 0.7, 8  # the duals swing more with many fleets
NEW_ROUTES = 150
FAR = 0.03  # of the cost, between the master and its estimate
ROUTES_PER_ROW = 7
# The most of the time that goes on proofs before the duals have converged.
PROOF_SHARE = 0.15
LARGEST_SCALED_PENALTY = 1e12


class ColumnGeneration:
    """Pricing looks between the master's duals and its `center`, whose bound seems `estimate`.

    Only `prove` raises `bound`, and it tells the `frontier` when it does.
    """

    def __init__(
        self,
        context: TreeContext,
        start: WarmStart,
        limits: tuple[Floats, Floats],
        bound: float,
        frontier: Frontier,
    ) -> None:
        self.context, self.bound, self.frontier = context, bound, frontier
        self.master = Master(context.layout, start, limits, context.scale, context.penalty)
        self.exact = self.closing = False
        self._rests = FleetRests(context)
        self.box = DualBox(start.center[context.layout.cover_rows], context.scale)
        self.estimate = -math.inf
        self._found: rounds.PricingRound | None = None
        self.witness: rounds.Witness | None = None  # the best here
        self.fixed_at = math.inf  # the gap at which the domains were last narrowed
        self._next_proof = time.monotonic() + 0.5

    def converge(self, tolerance: Callable[[], float]) -> None:
        """Go on until the estimate is within `tolerance()` of the master, or at the cutoff."""
        self.box.narrow()
        while self.bound < self.context.cutoff:
            try:
                self.master.ease(not self.closing)
                self.solve()
                if self.estimate == -math.inf:
                    self._try(self.master.center)
                if not self._step(tolerance()) and not self._raise_penalty():
                    break
            except rounds.TooHardError as error:
                self._loosen(*error.args)
        if self.master.ease(is_eased=False) and self.bound < self.context.cutoff:
            self.master.solve(self.context.link.remaining)

    def solve(self) -> None:
        """Solve the master, with the links that it needs."""
        master = self.master
        master.confine(self.box.middle, self.box.radius)
        master.solve(self.context.link.remaining)
        if len(master.routes) > 2 * self.most_routes:
            master.purge(self.most_routes)
        while self.add_cuts(all_links(master, flows := [*map(ArcFlows, master.days)])):
            master.solve(self.context.link.remaining)
        for pricer, day, own in zip(self.context.pricers, master.days, flows, strict=True):
            pricer.graphs.learn(own.arcs)
            pricer.costing.tangents.learn(day.laid, day.weights)
        self.box.follow(master.duals[master.layout.cover_rows])

    @property
    def most_routes(self) -> int:
        return 100 + ROUTES_PER_ROW * len(self.context.layout.cover_rows)

    @property
    def is_sure(self) -> bool:
        """Whether pricing is thorough, or exact pricing has come cheap without being asked for."""
        found = self._found
        return self.exact or bool(found and np.isfinite(found.proved[found.gains > 0]).all())

    def be_exact(self) -> None:
        """Compare labels exactly from now on, and doubt an estimate that was made otherwise."""
        if not self.is_sure:
            self.estimate, self._found = -math.inf, None
        self.exact = True

    def is_past(self, mark: float, tolerance: float) -> bool:
        """Whether the bound is there. It is proved anew if the estimate says that it could be."""
        if self.bound < mark < self.estimate - 0.3 * tolerance:
            with suppress(rounds.TooHardError):
                self.prove(tolerance)
        return self.bound >= mark

    def add_cuts(self, rows: list[MasterRow]) -> bool:
        present = {row.key for row in self.master.rows}
        if new := [row for row in rows if row.key not in present]:
            self.master.add_rows(new)
        return bool(new)

    def rebuild(self, start: WarmStart | None = None, *, keep_estimate: bool = False) -> None:
        """Start again, by default from the same basis, after the relaxation has changed."""
        old = self.master
        limits = old.lower, old.upper
        self.master = Master(old.layout, start or old.warm_start(), limits, old.scale, old.penalty)
        if not keep_estimate:
            self.estimate, self._found = -math.inf, None

    def prove(self, tolerance: float, floor: float = -math.inf) -> list[DatedRoute]:
        """Turn the estimate into a bound, and return the routes that lowered it.

        It takes no pains over the bound if a first look puts the estimate below the `floor`.
        """
        master, context, began = self.master, self.context, time.monotonic()
        center = master.center
        every = self._rests.awake(everyone=True)
        found = self._found or rounds.price(context, master, center, every, Depth.QUICK)
        loss = 0.3 * max(tolerance, 0.1 * (min(master.objective, context.cutoff) - self.estimate))
        enough, routes = loss / len(master.layout.cover_rows), list[DatedRoute]()
        for passes in (1, rounds.MOST_PASSES):
            found = rounds.confirm(context, master, center, found, enough, passes)
            self.estimate, routes = (
                rounds.bound(master, center, found.gains).bound,
                routes + found.routes,
            )
            if self.estimate < floor:
                break
        self._record(center, found.proved)
        self._found = found
        now = time.monotonic()
        seconds, left = now - began, context.link.remaining()
        # One last proof is due while there is still time for it.
        last = left - 3 * seconds - 0.3
        if self.estimate >= floor:
            self._next_proof = now + min(seconds / PROOF_SHARE, last if last > seconds else np.inf)
        return routes

    def _step(self, tolerance: float) -> bool:
        """Add routes that lower the master's cost. False if it has converged."""
        master, cutoff = self.master, self.context.cutoff
        routes: list[DatedRoute] = []
        is_wide = master.days[0].live_fleets.sum() >= MANY_FLEETS
        smoothing = WIDE_SMOOTHING if is_wide else SMOOTHING
        for attempt in itertools.count(1):
            done = master.objective - self.estimate <= tolerance
            # Far from convergence a proof is dear and weak, so it must have much to add.
            ripe = self.estimate - self.bound > 0.5 * (master.objective - self.estimate)
            due = self.estimate >= cutoff or (ripe and time.monotonic() > self._next_proof)
            if (due and self.estimate > self.bound + 1e-6) or (done and self.closing):
                routes += self.prove(tolerance, -math.inf if due else master.objective - tolerance)
                done = master.objective - self.estimate <= tolerance
            if done or self.bound >= cutoff:
                return False
            weight = max(1 - attempt * (1 - smoothing), 0.0)
            routes[:0] = self._try(weight * master.center + (1 - weight) * master.duals)
            if master.add_routes(routes, master.duals, NEW_ROUTES):
                return True
            if weight < 1e-9:
                break
        return self.closing and bool(master.add_routes(self.prove(tolerance), master.duals))

    def _try(self, duals: Floats) -> list[DatedRoute]:
        """Price at `duals`, and make them the center if they seem better."""
        awake = self._rests.awake(everyone=self.closing)
        found = rounds.price(self.context, self.master, duals, awake, self._depth)
        self._rests.follow(self.master, found.gains, awake)
        if np.isfinite(found.proved).all():
            self._record(duals, found.proved)
        if (estimate := rounds.bound(self.master, duals, found.gains).bound) > self.estimate:
            self.estimate, self.master.center, self._found = estimate, duals, found
        return found.routes

    @property
    def _depth(self) -> Depth:
        size = abs(self.master.objective - self.master.layout.constant)
        is_far = self.master.objective - max(self.estimate, self.bound) > FAR * size
        return Depth.THOROUGH if self.exact else Depth.HASTY if is_far else Depth.QUICK

    def _record(self, duals: Floats, tolls: Floats) -> None:
        proof = rounds.bound(self.master, duals, tolls)
        if self.witness is None or proof.bound > self.witness.proof.bound:
            self.witness = rounds.Witness(proof, self.master.table, duals, tolls)
        if proof.bound > self.bound:
            self.bound = proof.bound
            self.frontier.raise_bound(self.bound)

    def _raise_penalty(self) -> bool:
        """Make excuses dearer if the converged master still uses one."""
        master, largest = self.master, LARGEST_SCALED_PENALTY * self.master.scale
        if max(master.penalty, self.box.radius.max()) > largest:
            return False
        if master.excused:
            master.penalise(4 * master.penalty)
        if master.boxed:
            self.box.widen(2)
        return master.excused or master.boxed

    def _loosen(self, day: int) -> None:
        old = self.master
        if not (kept := np.array([row.subset is None for row in old.rows])).all():
            self.context.takes_subsets = False
            rows, domains = [*itertools.compress(old.rows, kept)], old.warm_start().domains
            self.rebuild(WarmStart(rows, old.routes, old.center[kept], domains))
        elif self.context.spaces[day].loosen():
            self.rebuild()
        else:
            raise UnsolvedError

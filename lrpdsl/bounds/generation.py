"""Column generation at one node, with smoothed duals."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lrpdsl.bounds.context import Context
from lrpdsl.bounds.cuts import Flows, links
from lrpdsl.bounds.lagrangian import Proof, lagrangian
from lrpdsl.bounds.master import Master, Snapshot, UnsolvedError
from lrpdsl.bounds.pricing import TooHardError
from lrpdsl.bounds.rows import Row
from lrpdsl.problem import Floats, NodeRoute

SMOOTHING = 0.8
ROUTES_PER_JOB = 30
ROUTES_PER_ROW = 3
# The most of the time that goes on proofs before the duals have converged.
PROOF_SHARE = 0.15
LARGEST_SCALED_PENALTY = 1e12


class Round(NamedTuple):
    """One pricing of every job."""

    routes: list[NodeRoute]
    gains: Floats  # by job: the most that a route found gains for each customer
    lowest: Floats  # by job: the least reduced cost


class Generation:
    """Pricing looks between the master's duals and its `center`, whose bound seems to be `estimate`.

    Only `prove` raises `bound`, and it calls `on_bound` when it does.
    """

    def __init__(
        self,
        context: Context,
        start: Snapshot,
        limits: tuple[Floats, Floats],
        bound: float,
        on_bound: Callable[[float], None],
    ) -> None:
        self.context, self.bound, self.on_bound = context, bound, on_bound
        self.master = Master(context.skeleton, start, limits, context.scale, context.penalty)
        self.exact = False
        self.estimate, self._found, self._exact_at_center = -math.inf, None, False
        self.proof: Proof | None = None
        self._next_proof = time.monotonic() + 0.5

    def converge(self, tolerance: Callable[[], float]) -> None:
        """Go on until the estimate is within `tolerance()` of the master, or at the cutoff."""
        while self.bound < self.context.cutoff:
            try:
                self.solve()
                if self.estimate == -math.inf:
                    self._try(self.master.center)
                if not self._step(tolerance()) and not self._raise_penalty():
                    return
            except TooHardError:
                self._loosen()

    def solve(self) -> None:
        """Solve the master, with the links that it needs."""
        master = self.master
        master.solve(self.context.link.remaining)
        if len(master.routes) > 2 * self.most_routes:
            master.purge(self.most_routes)
        while self.add_cuts(links(master, Flows(master))):
            master.solve(self.context.link.remaining)

    @property
    def most_routes(self) -> int:
        return 100 + ROUTES_PER_ROW * len(self.context.network.customers)

    def add_cuts(self, rows: list[Row]) -> bool:
        present = {row.key for row in self.master.rows}
        if new := [row for row in rows if row.key not in present]:
            self.master.add_rows(new)
        return bool(new)

    def rebuild(self) -> None:
        """Start again from the same basis, after the relaxation has changed."""
        old = self.master
        limits = old.lower, old.upper
        self.master = Master(old.skeleton, old.snapshot(), limits, old.scale, old.penalty)
        self.estimate, self._found = -math.inf, None

    def prove(self) -> None:
        """Turn the estimate into a bound, or find the routes that refute it."""
        master, began = self.master, time.monotonic()
        center = master.center
        found = self._found or self._price(center, exact=False)
        tolls, lowest, routes = found.gains, found.lowest, []
        # With a toll on each customer few routes are left, so the exact search is quick.
        doubtful = master.live_jobs & ((lowest < 0) | (not self._exact_at_center))
        for _ in range(3):
            again = self._price(center, exact=True, tolls=tolls, jobs=doubtful)
            proved, tolls, routes = tolls - again.lowest, tolls + again.gains, routes + again.routes
            self._record(self._lagrangian(center, proved))
            self.estimate = self._lagrangian(center, tolls).bound
            doubtful = again.lowest < 0
            if self.estimate - self._lagrangian(center, proved).bound < 1e-6 + 0.02 * (
                master.objective - self.estimate
            ):
                break
        self._found, self._exact_at_center = Round([], tolls, -tolls), True
        self._waiting = routes
        now = time.monotonic()
        self._next_proof = now + (now - began) / PROOF_SHARE

    def _step(self, tolerance: float) -> bool:
        """Add routes that lower the master's cost. False if it has converged."""
        master, cutoff = self.master, self.context.cutoff
        self._waiting: list[NodeRoute] = []
        for attempt in range(1, 100):
            done = master.objective - self.estimate <= tolerance
            due = self.estimate >= cutoff or time.monotonic() > self._next_proof
            if (due and self.estimate > self.bound + 1e-6) or (done and self.exact):
                self.prove()
                done = master.objective - self.estimate <= tolerance
            if done or self.bound >= cutoff:
                return False
            weight = max(1 - attempt * (1 - SMOOTHING), 0.0)
            routes = self._try(weight * master.center + (1 - weight) * master.duals)
            if master.add_routes(routes + self._waiting, master.duals):
                return True
            if weight < 1e-9:
                break
        if self.exact:
            self.prove()
        return bool(master.add_routes(self._waiting, master.duals))

    def _try(self, duals: Floats) -> list[NodeRoute]:
        """Price at `duals`, and make them the center if they seem better."""
        found = self._price(duals, exact=self.exact)
        if self.exact:
            self._record(self._lagrangian(duals, -found.lowest))
        if (estimate := self._lagrangian(duals, found.gains).bound) > self.estimate:
            self.estimate, self.master.center = estimate, duals
            self._found, self._exact_at_center = found, self.exact
        return found.routes

    def _price(
        self,
        duals: Floats,
        *,
        exact: bool,
        tolls: Floats | None = None,
        jobs: np.ndarray | None = None,
    ) -> Round:
        master, context = self.master, self.context
        prices, count = master.table.prices(duals), len(context.network.jobs)
        found = Round([], np.zeros(count), np.zeros(count))
        for job in np.flatnonzero(master.live_jobs if jobs is None else jobs).tolist():
            context.check_time()
            toll = 0.0 if tolls is None else tolls[job]
            priced = context.pricer.price(job, prices, ROUTES_PER_JOB, exact=exact, toll=toll)
            found.routes.extend(priced.routes)
            found.gains[job], found.lowest[job] = priced.per_stop, priced.lowest
        return found

    def _lagrangian(self, duals: Floats, gains: Floats) -> Proof:
        master = self.master
        by_depot = gains.reshape(-1, self.context.network.types).max(axis=1)
        return lagrangian(master.table, master.lower, master.upper, duals, by_depot)

    def _record(self, proof: Proof) -> None:
        if self.proof is None or proof.bound > self.proof.bound:
            self.proof = proof
        if proof.bound > self.bound:
            self.bound = proof.bound
            self.on_bound(self.bound)

    def _raise_penalty(self) -> bool:
        """Make excuses dearer if the converged master still uses one."""
        master = self.master
        if not master.excused or master.penalty > LARGEST_SCALED_PENALTY * master.scale:
            return False
        master.penalise(10 * master.penalty)
        return True

    def _loosen(self) -> None:
        if not self.context.network.loosen():
            raise UnsolvedError
        self.rebuild()

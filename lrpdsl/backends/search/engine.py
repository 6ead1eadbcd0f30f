"""One thread's compiled search, as the built-in stages drive it."""

import math
import time
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import nullcontext

import numpy as np
from attrs import evolve
from numpy.typing import ArrayLike

from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.kernels.data.records import NONE
from lrpdsl.backends.search.kernels.data.state import BEST, COPIES, KEPT, WORKING
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.memory import Memory, move_odds
from lrpdsl.backends.search.snapshot import EXCESSES, TABLES, Snapshot, as_bytes, copied
from lrpdsl.problem import Floats, Integers, NodeRoute

# Long enough that waiting for the GIL between slices costs little, and short enough for Ctrl-C.
SLICE_SECONDS = 0.05
FIRST_SLICE = 50
FEW_ROUTES = 12  # up to here an insertion tries them all

NEAR_NEIGHBOURS = 16
# Customers. A first plan for more tries only near routes; all, if that fails and they are fewer.
THOROUGH, MOST_THOROUGH = 3000, 20_000
FEW_SPLIT_ROUTES = 80  # the same where only the first piece of an order is anyone's neighbour
STIFF = 1e4  # times the usual penalties
FEASIBLE_SHARE = 0.8  # how often the penalties aim to leave each kind of rule unbroken
ADAPTATION = 0.005  # their relative change in an iteration
FASTEST = 0.05
SETTLING = 40.0  # that change over a whole run, at least


class Engine:
    def __init__(self, layout: Layout, must_stop: Callable[[], bool]) -> None:
        self.layout, self._must_stop = layout, must_stop
        self._memory = Memory(layout)
        self._state = self._memory.state
        self._fields, self._rows = self._state.fields, self._state.rows
        self._tuning, self._python = self._state.part("tuning"), self._state.part("python")
        self.address = self._state.address
        self._slice = FIRST_SLICE
        self._odds = {free: move_odds(layout, free) for free in (False, True)}
        self.empty = self.snapshot()
        self._even_heats = np.ones(len(layout.places))
        self._scan(everything=True)
        self.iterations = 0
        self.flows = self._rows["flows"].reshape(-1, len(layout.depots))  # by plant and depot

    def operate(
        self, operation: int, first: int = 0, second: int = 0, order: ArrayLike = ()
    ) -> None:
        self._state.point(order=np.asarray(order, np.int64))
        self._fields["order_count"] = len(self._rows["order"])
        entry.operate(self.address, operation, first, second)
        self.check_rules()

    def check_rules(self) -> None:
        """After a kernel has run: raise the error of a variant's rule that failed in it."""
        if self._python.fields["failed_rule"] != NONE:
            evidence = self._python.rows["transcripts"][0], self._memory.transcripts[0].rows
            raise self.layout.rules.failure(self._python.fields["failed_rule"], *evidence)

    def reseed(self, seed: int) -> None:
        self._fields["chance"] = seed

    def confine(self, near_depots: Integers) -> None:
        """Let insertions know only these depots, listed by node, so that they open no other."""
        self._state.part("near_depots").point(nodes=near_depots)
        self._state.part("near_depots").set(count=near_depots.shape[1])

    def stiffen(self) -> None:
        """Raise the penalties until a feasible plan nearly always has the lower value."""
        for kind in EXCESSES:
            self._fields["weights"][kind] = STIFF * self.empty.weights[kind]

    def violation(self, plan: Snapshot) -> float:
        """The plan's penalty at the usual weights, which unlike its own are the same for all."""
        return evolve(plan, weights=self.empty.weights).penalty

    def snapshot(self, copy: int = WORKING) -> Snapshot:
        tables = {name: copied(self._rows[name].reshape(COPIES, -1)[copy]) for name in TABLES}
        return Snapshot(tables, self._fields["weights"].copy())

    @property
    def best_cost(self) -> float:
        """Of the feasible plans since the last `restore`; infinite if there was none."""
        return float(self._rows["totals"]["cost"][BEST])

    def outcome(self) -> Snapshot:
        """The best feasible plan since the last `restore`, or else the kept plan."""
        return self.snapshot(BEST if self.best_cost < math.inf else KEPT)

    def restore(self, snapshot: Snapshot, lacks_plan: bool = False) -> None:
        self._write(snapshot)
        self._state.set(lacks_plan=lacks_plan)
        metrics = self.layout.metrics
        # Whatever the moves have only estimated is true from here on.
        with metrics.tiles.lock if metrics.tiles else nullcontext():
            self.operate(entry.RECOUNT)
            if metrics.tiles and metrics.fetch_legs(self.table("visits"), self.table("routes")):
                self._forget_best()
                self.operate(entry.RECOUNT)

    def build(
        self,
        order: ArrayLike,
        routes: Iterable[NodeRoute] = (),
        depots: Collection[int] = (),
        shares: Floats | None = None,
    ) -> None:
        """Start afresh from some routes, and insert the other customers in this order.

        Given `depots`, it opens those and no others unless a route needs them.
        """
        routes, count = tuple(routes), np.size(order)
        for thorough in [False] * (count > THOROUGH) + [True] * (count <= MOST_THOROUGH):
            self._write(self.empty)
            self._fields["removed_count"] = count
            self._rows["removed"][:count] = np.asarray(order)[::-1]
            self._scan(thorough, NEAR_NEIGHBOURS if thorough else math.inf)
            self._state.set(depots_free=not depots, lacks_plan=True)
            self.stiffen()
            self.operate(entry.RECOUNT)
            self.change_depots(depots, ())
            for route in routes:
                self.add_route(route, shares)
            self.operate(entry.KEEP)
            self._open_enough()
            if self.best_cost == math.inf and not routes:
                self.sweep(entry.SPLIT_ROUTES)
            if self.best_cost < math.inf or self._must_stop():
                break
        self._open_enough()
        self._fields["weights"] = self.empty.weights

    def sweep(self, operation: int, order: ArrayLike = (), heat: float = 0.0) -> None:
        """One of the kernels' passes over the whole plan."""
        self._tuning.set(temperature=heat * self.layout.unit)
        self.operate(operation, order=order)
        self.operate(entry.RECOUNT)

    def add_route(self, route: NodeRoute, shares: Floats | None = None) -> None:
        """`shares` are by node. A visit without one takes its whole order."""
        customers = self.layout.model.customers
        parts = [
            shares[stop] if shares is not None and stop in customers else 1 for stop in route.stops
        ]
        self._state.point(order_shares=np.array(parts))
        self.operate(entry.ADD_ROUTE, route.depot, route.vehicle, route.stops)

    def change_depots(self, opened: Collection[int], closed: Collection[int]) -> None:
        self.operate(entry.SET_DEPOTS, len(opened), order=[*sorted(opened), *sorted(closed)])

    def use_depots(self, depots: frozenset[int]) -> None:
        """Have exactly these depots open, moving whole routes to suit."""
        if self._open_depots() != depots:
            self.graft((), (), depots)

    def graft(
        self,
        routes: Sequence[NodeRoute],
        loose: Sequence[int],
        depots: frozenset[int],
        shares: Floats | None = None,
    ) -> None:
        """Put in these routes, insert the `loose` customers afresh, and use these depots."""
        shared = self.layout.places["shared"] if self.layout.further_visits else None
        pieces = (
            []
            if shared is None
            else [stop for route in routes for stop in route.stops if shared[stop]]
        )
        self.operate(entry.REMOVE, order=[*loose, *pieces])
        for route in routes:
            self.add_route(route, shares)
        present = self._open_depots()
        self.change_depots(depots - present, present - depots)
        self.operate(entry.KEEP)
        self._forget_best()
        self.operate(entry.RECOUNT)

    def anneal(
        self,
        iterations: int,
        hot: float,
        cold: float,
        depots_free: bool = False,
        steady: bool = False,
        around: ArrayLike | None = None,
        large: bool = False,
    ) -> None:
        """Cool from `hot` to `cold`, in the layout's unit. How it is sliced changes nothing.

        Penalties must settle early in a run, so they move faster in a short one, unless `steady`.
        In a `large` plan they never fall, or some route somewhere would always break a rule and be
        mended at any price. The unit then follows the lengths of the arcs around each move.
        """
        pace = (
            ADAPTATION if steady else min(max(SETTLING / max(iterations, 1), ADAPTATION), FASTEST)
        )
        routes = self.table("vehicles")["used"].sum()
        seeds = self.layout.customers if around is None else np.asarray(around)
        self._state.set(depots_free=depots_free)
        heats = self.layout.heats if large else self._even_heats
        self._tuning.point(move_odds=self._odds[depots_free], seeds=seeds, heats=heats)
        self._scan(routes <= (FEW_SPLIT_ROUTES if self.layout.further_visits else FEW_ROUTES))
        self._tuning.set(
            seed_count=len(seeds),
            weight_rise=math.exp(pace * FEASIBLE_SHARE),
            weight_fall=1.0 if large else math.exp(-pace * (1 - FEASIBLE_SHARE)),
            temperature=hot * self.layout.unit,
            cooling=(cold / hot) ** (1 / max(iterations, 1)),
        )
        while iterations > 0 and not self._must_stop():
            count, started = min(iterations, self._slice), time.perf_counter()
            self.operate(entry.ANNEAL, count)
            fitting = count * SLICE_SECONDS / (time.perf_counter() - started + 1e-9)
            self._slice = max(1, int(min(fitting, 10 * self._slice)))
            self.iterations += count
            iterations -= count

    def table(self, name: str) -> np.ndarray:
        """A live view of the working copy of one of the plan's tables."""
        return np.asarray(self._rows[name].reshape(COPIES, -1)[WORKING])

    def _scan(self, everything: bool, neighbours: float = NEAR_NEIGHBOURS) -> None:
        near_count = min(neighbours, self.layout.neighbours.shape[1])
        self._tuning.set(scans_all=everything, near_count=near_count)

    def _open_depots(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(self.table("depots")["is_open"]).tolist())

    def _open_enough(self) -> None:
        """Open the cheapest further depots, if the spec wants more than the routes took."""
        depots = self.table("depots")
        closed = np.flatnonzero(depots["usable"] & ~depots["is_open"])
        missing = self.layout.model.open_range[0] - depots["is_open"].sum()
        if missing > 0:
            dearness = (depots["open_cost"] - depots["closed_cost"])[closed]
            self.change_depots(closed[np.argsort(dearness, kind="stable")[:missing]].tolist(), ())
            self.operate(entry.KEEP)

    def _forget_best(self) -> None:
        self._rows["totals"]["cost"][BEST] = math.inf

    def _write(self, snapshot: Snapshot) -> None:
        for name, table in snapshot.tables.items():
            as_bytes(self._rows[name]).reshape(COPIES, -1)[:] = as_bytes(table)
        self._begin(snapshot, snapshot.slots[-1] + 1 if snapshot.slots else 0)

    def _begin(self, snapshot: Snapshot, slots: int) -> None:
        self._forget_best()
        self._state.set(weights=snapshot.weights, slots_used=slots, spare_slot=0, removed_count=0)

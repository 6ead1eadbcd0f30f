"""One thread's compiled search, as the built-in stages drive it."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from attrs import evolve
from numpy.typing import ArrayLike

from lrpdsl.backends.search.compiled_plan import CompiledPlan
from lrpdsl.backends.search.kernels import entry
from lrpdsl.backends.search.layout import Layout
from lrpdsl.backends.search.pacing import Slicer, weight_changes
from lrpdsl.backends.search.snapshot import EXCESSES, Snapshot
from lrpdsl.backends.search.tuning import move_odds
from lrpdsl.problem import Floats, NodeRoute

FEW_ROUTES = 12  # up to here an insertion tries them all
FEW_SPLIT_ROUTES = 80  # the same where only the first piece of an order is anyone's neighbour
NEAR_NEIGHBOURS = 16
# Customers. A first plan for more tries only near routes; all, if that fails and they are fewer.
THOROUGH, MOST_THOROUGH = 3000, 20_000
STIFF = 1e4  # times the usual penalties
FIRM = 100.0  # the same, for limits that a run is not to break
ROUTES_OWN = "load", "time", "rule"  # kinds of limit
FEASIBLE_SHARE = 0.8  # how often the penalties aim to leave each kind of rule unbroken


class Engine(CompiledPlan):
    def __init__(self, layout: Layout, must_stop: Callable[[], bool]) -> None:
        super().__init__(layout)
        self._must_stop, self._slices = must_stop, Slicer(must_stop)
        self._odds = {free: move_odds(layout, free) for free in (False, True)}
        self.empty = self.snapshot()
        self._even_heats = np.ones(len(layout.places))
        self._scan(everything=True)
        self.iterations = 0

    def stiffen(self) -> None:
        """Raise the penalties until a feasible plan nearly always has the lower value."""
        for kind in EXCESSES:
            self._fields["weights"][kind] = STIFF * self.empty.weights[kind]

    def violation(self, plan: Snapshot) -> float:
        """The plan's penalty at the usual weights, which unlike its own are the same for all."""
        return evolve(plan, weights=self.empty.weights).penalty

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
        firm: bool = False,
    ) -> None:
        """Cool from `hot` to `cold`, in the layout's unit. How it is sliced changes nothing.

        Penalties move slowly if `steady`, however short the run. In a `large` plan they never fall,
        or some route somewhere would always break a rule and be mended at any price. The unit then
        follows the lengths of the arcs around each move. For `firm`, see `_holding`.
        """
        changes = weight_changes(math.inf if steady else iterations, FEASIBLE_SHARE)
        routes = self.table("vehicles")["used"].sum()
        seeds = self.layout.customers if around is None else np.asarray(around)
        self._state.set(depots_free=depots_free)
        heats = self.layout.heats if large else self._even_heats
        self._tuning.point(move_odds=self._odds[depots_free], seeds=seeds, heats=heats)
        self._scan(routes <= (FEW_SPLIT_ROUTES if self.layout.further_visits else FEW_ROUTES))
        self._tuning.set(
            seed_count=len(seeds),
            rejoinings_due=0.0,
            **changes | ({"weight_fall": 1.0} if large else {}),
            temperature=hot * self.layout.unit,
            cooling=(cold / hot) ** (1 / max(iterations, 1)),
        )
        with self._holding(firm):
            for count in self._slices(iterations):
                self.operate(entry.ANNEAL, count)
                self.iterations += count

    @contextmanager
    def _holding(self, firm: bool) -> Iterator[None]:
        """For a while, a kind of limit that every route keeps is too dear to break."""
        weights, least = self._fields["weights"], self._fields["least_weights"]
        total = self.table("totals")[0]
        # A plan may have to break them on its way to feasibility, or to a smaller fleet.
        firm = firm and not (self._fields["lacks_plan"] or total["count"])
        held = [kind for kind in ROUTES_OWN if firm and not total[kind]]
        before = {kind: (weights[kind], least[kind]) for kind in held}
        for kind in held:
            weights[kind] = least[kind] = FIRM * self.empty.weights[kind]
        yield
        for kind in held:
            weights[kind], least[kind] = before[kind]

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

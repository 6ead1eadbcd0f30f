"""The restricted master: an LP over the routes found so far, in HiGHS."""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from lrpdsl.backends.bounds.master.day_routes import USED, DatedRoute, DayRoutes
from lrpdsl.backends.bounds.master.layout import MasterLayout
from lrpdsl.backends.bounds.master.linear import MasterRow, VariableRange, by_row, entries, row
from lrpdsl.backends.bounds.master.lp import LinearProgram
from lrpdsl.backends.bounds.master.table import RowTable
from lrpdsl.backends.bounds.pricing.domain import Domain
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats


class WarmStart(NamedTuple):
    """What a master is built from. `center` holds the best duals so far."""

    rows: Sequence[MasterRow]
    routes: Sequence[DatedRoute]
    center: Floats
    domains: Sequence[Domain]  # by day
    basis: Any = None


class Master:
    """Its columns are the layout's variables, then excuses, then routes.

    An excuse breaks rows at a `penalty`, so the LP always has a solution and duals. Excuses are
    no part of any bound. Costs are divided by `scale` on their way into HiGHS.
    """

    def __init__(
        self,
        layout: MasterLayout,
        start: WarmStart,
        limits: tuple[Floats, Floats],
        scale: float,
        penalty: float,
    ) -> None:
        self.layout, self.scale, self.is_eased = layout, scale, False
        self.lower, self.upper = limits
        # A row's tolerance times its dual is lost from the bound, and huge costs make huge duals.
        self.lp = LinearProgram(tolerance=float(np.clip(1e-2 / penalty, 1e-10, 1e-7)))
        self.table: RowTable
        self.days = [DayRoutes(day, self.upper, start.domains[day.number]) for day in layout.days]
        self._allowed: Mask = np.zeros(0, bool)
        self.routes: list[DatedRoute] = []
        self.rows: list[MasterRow] = []
        self.center = np.zeros(0)
        self._known: set[DatedRoute] = set()
        # The last of the empty columns is the excuse that all inequalities share.
        self._shared = len(self.lower)
        # A huge cost on a fixed variable would turn the solver's tolerance into a real error.
        fixed = self.lower == self.upper
        self._constant = layout.constant + layout.costs[fixed] @ self.lower[fixed]
        costs, lower, upper = (
            np.r_[layout.costs * ~fixed / scale, 0],
            *map(np.append, limits, (0, np.inf)),
        )
        self.lp.add_columns(costs, lower, upper, entries([row()]))
        self.add_rows(start.rows)
        self.center = start.center.copy()
        equations = np.flatnonzero(self.table.lower == self.table.upper).repeat(2)
        covers = np.isin(equations, layout.cover_rows)
        self._box = (self._shared + 1 + np.flatnonzero(covers)).astype(np.int32)
        zeros, signs = np.zeros(len(equations)), np.resize([1.0, -1.0], len(equations))
        self.lp.add_columns(
            zeros,
            zeros,
            np.where(covers & (signs < 0), 1.0, np.inf),
            (equations, np.arange(len(zeros)), signs),
        )
        self.first_route = self._shared + 1 + len(equations)
        self.penalise(penalty)
        self._add_routes(start.routes)
        if start.basis is not None:
            self.lp.call("setBasis", start.basis)

    def penalise(self, penalty: float) -> None:
        self.penalty = penalty
        excuses = np.arange(self._shared, self.first_route, dtype=np.int32)
        costs = np.full(len(excuses), penalty / self.scale)
        costs[0] *= len(self.layout.cover_rows)
        self.lp.call("changeColsCost", len(excuses), excuses, costs)

    def confine(self, middle: Floats, radius: Floats) -> None:
        """Price the customers' excuses so that their duals stay within `radius` of `middle`."""
        costs = np.c_[middle + radius, radius - middle].ravel() / self.scale
        self.lp.call("changeColsCost", len(costs), self._box, costs)

    def ease(self, is_eased: bool) -> bool:
        """Let the rows give a little, or make them true again. False if nothing changes."""
        table, was_eased, self.is_eased = self.table, self.is_eased, is_eased
        if changes := is_eased != was_eased and bool(table.give.any()):
            self.lp.limit_rows(table.lower, table.upper + is_eased * table.give)
        return changes

    def add_rows(self, new: Sequence[MasterRow]) -> None:
        added = self._send(new)
        self.table = RowTable(self.layout, [*self.rows, *new]) if self.rows else added
        self.rows = list(self.table.rows)
        self.center = np.append(self.center, np.zeros(len(new)))

    def probe(
        self, ranges: Sequence[VariableRange], rows: Sequence[MasterRow], steps: int
    ) -> float:
        """By about how much these would raise the objective. The LP is left as it was."""
        lp, basis = self.lp, self.lp.highs.getBasis()
        for variable, *ends in ranges:
            lp.call(
                "changeColBounds",
                variable,
                *np.clip(ends, self.lower[variable], self.upper[variable]),
            )
        if rows:
            self._send(rows)
        objective = lp.glimpse(steps) * self.scale + self._constant
        for variable, *_ in ranges:
            lp.call("changeColBounds", variable, self.lower[variable], self.upper[variable])
        lp.call("deleteRows", len(rows), len(self.rows) + np.arange(len(rows), dtype=np.int32))
        lp.call("setBasis", basis)
        return float(objective - self.objective)

    def _send(self, new: Sequence[MasterRow]) -> RowTable:
        added = RowTable(self.layout, new)
        loose = np.flatnonzero(added.lower != added.upper)
        signs = np.where(np.isfinite(added.lower[loose]), 1.0, -1.0)
        parts = [added.entries, (loose, np.full(len(loose), self._shared), signs)]
        for day, own in zip(self.days, added.days, strict=True) if self.routes else ():
            rows, routes, counts = own.counts(day.laid)
            parts.append((rows, day.columns[routes] + self.first_route, counts))
        upper = added.upper + self.is_eased * added.give
        self.lp.add_rows(added.lower, upper, by_row(len(new), *parts))
        return added

    def add_routes(
        self, routes: Iterable[DatedRoute], duals: Floats | None = None, most: int = 10**9
    ) -> int:
        """Add those that are new and allowed and, given `duals`, would lower the cost.

        No day gets more than the `most`.
        """
        new = [route for route in dict.fromkeys(routes) if route not in self._known]
        chosen: list[DatedRoute] = []
        for day, rows in zip(self.days, self.table.days, strict=True):
            places, laid = day.appraise(new)
            wanted = day.admits(laid)
            if duals is not None:
                wanted &= rows.reduced_costs(laid, duals) < -2e-7 * self.scale
            chosen += [new[place] for place in places[wanted][:most]]
        if chosen:
            self._add_routes(chosen)
        return len(chosen)

    def solve(self, remaining: Callable[[], float]) -> None:
        """Sets `objective`, `duals`, the layout's `values` and the routes' `weights`."""
        self.lp.solve(remaining)
        solution = self.lp.highs.getSolution()
        cuts = [self._shared, self.first_route]
        self.values, excuses, self.weights = np.split(np.array(solution.col_value), cuts)
        self.boxed = bool(excuses[self._box - self._shared].max() > 1e-9)
        self.excused = bool(np.delete(excuses, self._box - self._shared).max() > 1e-9)
        self.duals = self.table.signed(np.array(solution.row_dual) * self.scale)
        self.objective: float = self.lp.highs.getObjectiveValue() * self.scale + self._constant
        # What these duals are worth to the true rows.
        self.objective -= self.is_eased * float(self.duals @ self.table.give)
        for day in self.days:
            day.values, day.weights = self.values, self.weights[day.columns]

    def used(self) -> list[DatedRoute]:
        return list(compress(self.routes, self.weights > USED))

    def purge(self, most_routes: int) -> None:
        """Drop idle cuts, and all but the most promising routes. The last solution stays."""
        basic = np.asarray(self.lp.call("getBasicVariables"))
        reduced = np.zeros(len(self.routes))
        for day, rows in zip(self.days, self.table.days, strict=True):
            reduced[day.columns] = rows.reduced_costs(day.laid, (self.duals + self.center) / 2)
        reduced[~self._allowed] = np.inf
        reduced[basic[basic >= self.first_route] - self.first_route] = -np.inf
        kept = np.zeros(len(reduced), bool)
        kept[np.argsort(reduced)[: max(most_routes, len(self.rows))]] = True
        kept &= reduced < np.inf
        dropped = (np.flatnonzero(~kept) + self.first_route).astype(np.int32)
        self.lp.call("deleteCols", len(dropped), dropped)
        self.weights, self._allowed = self.weights[kept], self._allowed[kept]
        self.routes = list(compress(self.routes, kept))
        self._known = set(self.routes)
        for day in self.days:
            day.columns, day.laid = day.appraise(self.routes)
            day.weights = self.weights[day.columns]
        idle = np.zeros(len(self.rows), bool)
        idle[-1 - basic[basic < 0]] = True
        idle &= np.array([each.key is not None for each in self.rows])
        idle &= np.abs(self.center) < 1e-3 * self.scale
        self.lp.call("deleteRows", int(idle.sum()), np.flatnonzero(idle).astype(np.int32))
        self.rows = list(compress(self.rows, ~idle))
        self.table = RowTable(self.layout, self.rows)
        self.center, self.duals = self.center[~idle], self.duals[~idle]

    def warm_start(self) -> WarmStart:
        domains, basis = [day.domain for day in self.days], self.lp.highs.getBasis()
        return WarmStart(tuple(self.rows), tuple(self.routes), self.center, domains, basis)

    def _add_routes(self, routes: Sequence[DatedRoute]) -> None:
        """Routes that are no longer allowed are fixed at 0, which keeps a basis whole."""
        allowed, costs, parts = np.zeros(len(routes), bool), np.zeros(len(routes)), []
        for day, own in zip(self.days, self.table.days, strict=True):
            places, laid = day.appraise(routes)
            allowed[places], costs[places] = day.admits(laid), laid.costs / self.scale
            rows, columns, values = own.columns(laid)
            parts.append((places[columns], rows, values))
            day.columns = np.append(day.columns, places + len(self.routes))
            day.laid = day.laid.joined(laid)
        starts, rows, values = by_row(len(routes), *parts)
        matrix = rows, np.repeat(np.arange(len(routes)), np.diff(starts)), values
        costs, upper = np.where(allowed, costs, 0.0), np.where(allowed, np.inf, 0.0)
        self.lp.add_columns(costs, 0 * costs, upper, matrix)
        self._allowed = np.append(self._allowed, allowed)
        self.routes += routes
        self._known.update(compress(routes, allowed))

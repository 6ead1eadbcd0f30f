"""Set partitioning over the routes seen so far, for better plans of one day. It gives no bound."""

import math
import time
from collections.abc import Iterator
from itertools import compress

import numpy as np
from attrs import evolve

from lrpdsl.backends.bounds.master.day_routes import DatedRoute
from lrpdsl.backends.bounds.master.restricted import Master
from lrpdsl.backends.bounds.master.table import DayRows
from lrpdsl.backends.bounds.tree.context import TreeContext
from lrpdsl.problem import Floats, NodeRoute
from lrpdsl.runtime.highs import Program, Worker

MOST_POOLED = 30_000
MOST_ROUTES = 2500
MOST_FED = 1000
FIRST_AFTER = 1.5  # seconds, by which a small problem is solved without a worker
TIME_SHARE = 0.08


class Partitioner:
    def __init__(self, context: TreeContext) -> None:
        self.context = context
        self.pool: dict[NodeRoute, None] = {}
        self._worker: Worker | None = None
        self._shared = 0
        self._began, self._spent = time.monotonic(), 0.0

    def feed(self, master: Master) -> None:
        """Give the master the best plan's routes, and those shared since the last time."""
        best, shared = self.context.best_routes(), self.context.shared_routes(self._shared)
        self._shared += len(shared)
        self._remember([*shared, *(route for _, route in best)])
        master.add_routes([*(DatedRoute(0, route) for route in shared[-MOST_FED:]), *best])

    def consider(self, master: Master) -> None:
        """Note a node's routes, and look for a plan if enough time has gone by."""
        context = self.context
        if not context.can_price_plans:
            return
        routes, weights = master.days[0].used()
        self._remember([*routes, *self._rounded([routes[index] for index in np.argsort(-weights)])])
        began = time.monotonic()
        elapsed = began - self._began
        share = TIME_SHARE * (3 if context.best_cost == math.inf else 1)
        seconds = share * elapsed - self._spent
        if elapsed > FIRST_AFTER and seconds > max(0.3, self._spent / 2):
            self._solve(self._promising(master), began + seconds + 0.2)
            self._spent += time.monotonic() - began

    def close(self) -> None:
        if self._worker is not None:
            self._worker.close()
            self._worker = None

    def _remember(self, routes: list[NodeRoute]) -> None:
        self.pool.update(dict.fromkeys(routes))
        if len(self.pool) > MOST_POOLED:
            self.pool = dict.fromkeys(list(self.pool)[-MOST_POOLED // 2 :])

    def _rounded(self, routes: list[NodeRoute]) -> Iterator[NodeRoute]:
        """The routes without the customers of those before them, so that some fit together."""
        customers, served = self.context.spaces[0].customers, set[int]()
        for route in routes:
            at = [position for position, stop in enumerate(route.stops) if stop in customers]
            stops: list[int] = []
            for before, position in zip([-1, *at], at, strict=False):
                if (customer := route.stops[position]) not in served:
                    # Not every detour may begin a route.
                    stops += route.stops[before + 1 : position] if stops else route.stops[: at[0]]
                    stops.append(customer)
                    served.add(customer)
            if stops:
                yield route._replace(stops=(*stops, *route.stops[at[-1] + 1 :]))

    def _promising(self, master: Master) -> list[NodeRoute]:
        """Feasible routes of low reduced cost, and those of the best plan."""
        space, incumbent = self.context.spaces[0], self.context.link.incumbent()
        routes = list(self.pool | dict.fromkeys(route for _, route in master.routes))
        laid = space.appraise(routes, truly=True)
        costs = master.table.days[0].reduced_costs(laid, master.duals)
        costs[laid.faults != 0] = np.inf
        # Routes of good plans fit together far better than the LP's own.
        costs[: len(self.pool)] *= 0.25
        best = np.argsort(costs)[: min(MOST_ROUTES, np.isfinite(costs).sum())]
        chosen = [routes[index] for index in best]
        return list(dict.fromkeys([*chosen, *(incumbent.plan.routes if incumbent else ())]))

    def _solve(self, routes: list[NodeRoute], deadline: float) -> None:
        context, variables = self.context, len(self.context.layout.costs)

        def found(values: Floats, _: float) -> None:
            context.offer(values[:variables], list(compress(routes, values[variables:] > 0.5)))

        options = {"mip_feasibility_tolerance": 1e-7, "mip_rel_gap": 1e-6, "threads": 1}
        options["time_limit"] = max(deadline - time.monotonic(), 0.1)
        if context.best_cost < math.inf:
            constant = context.layout.constant
            options["objective_bound"] = (context.cutoff - constant) / context.scale
        self._worker = self._worker or Worker()
        outcome = self._worker.solve(
            self._program(routes),
            lambda: min(context.link.remaining(), deadline + 0.5 - time.monotonic()),
            on_solution=found,
            options=options,
        )
        if outcome.status in ("stopped", "failed"):
            self.close()

    def _program(self, routes: list[NodeRoute]) -> Program:
        layout = self.context.layout
        laid = self.context.spaces[0].appraise(routes, truly=True)
        program = layout.program(laid.costs, DayRows(layout.days[0], layout.rows).columns(laid))
        return evolve(program, costs=program.costs / self.context.scale)

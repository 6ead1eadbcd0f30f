"""Limits on what a depot handles, and what its work costs."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from lrpdsl.features.counting import (
    best_total,
    depots_load_all,
    exceeds,
    is_set,
    largest,
    most_depot_loads,
    required,
    required_demand,
    required_orders,
    single_trips,
    total_demand,
    usable_depots,
)
from lrpdsl.features.encoding.moves import load_grace
from lrpdsl.features.wording import about_rows, counted, for_each, warning
from lrpdsl.problem import (
    TOLERANCE,
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    NativeVariant,
    Problem,
    ScheduledPlan,
    Violation,
    show,
)


class Depots(NativeVariant):
    """An open depot's load lies between its limits, and it sends no more routes than it may."""

    fields = [
        Field("depots", "capacity", float, UNLIMITED, meaning="the most load"),
        Field("depots", "min_load", float, 0.0, meaning="the least load, if open"),
        Field("depots", "unit_cost", float, 0.0, meaning="per unit of load"),
        Field("depots", "vehicle_cost", float, 0.0, meaning="per route from here"),
        Field("depots", "max_vehicles", int, UNLIMITED, meaning="the most routes from here"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        depots = problem.depots
        for message, location in about_rows(
            depots,
            depots.min_load > depots.capacity + 2 * TOLERANCE,
            "min_load",
            lambda depot: (
                f"depot {depots.ids[depot]} can never be open: its min_load of "
                f"{show(depots.min_load[depot])} is above its capacity of "
                f"{show(depots.capacity[depot])}"
            ),
        ):
            yield warning(message, location)

    def obstacles(self, problem: Problem) -> Iterator[str]:
        if usable_depots(problem).any():
            yield from _too_little_room(problem)
        yield from _too_little_demand(problem)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        depots = problem.depots
        sent = Counter(route.depot for route in scheduled.plan.routes)
        is_open = set(scheduled.plan.open_depots)
        for depot, load in enumerate(scheduled.depot_loads):
            if depot not in is_open and not (load or sent[depot]):
                continue
            yield Charge("handling", depots.unit_cost[depot] * load)
            yield Charge("vehicles", depots.vehicle_cost[depot] * sent[depot])
            name = f"depot {depots.ids[depot]}"
            handles = f"{name} {'takes in' if problem.reload.unloading else 'loads'} {show(load)}"
            if load > (most := depots.capacity[depot]) + TOLERANCE:
                yield Violation(f"{handles}, above its capacity of {show(most)}")
            if depot in is_open and load < (least := depots.min_load[depot]) - TOLERANCE:
                yield Violation(f"{handles}, below its min_load of {show(least)}")
            if sent[depot] > (most := depots.max_vehicles[depot]):
                routes = counted(sent[depot], "route")
                yield Violation(f"{name} sends {routes}, above its max_vehicles of {show(most)}")

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from pyomo.core import Constraint

        depots, forgiven, demand = problem.depots, load_grace(problem), total_demand(problem)

        @block.Constraint(model.depots)
        def capacity(_: Any, depot: int) -> Any:
            most = min(float(depots.capacity[depot]) + forgiven, demand)
            return model.throughput[depot] <= most * model.is_open[depot]

        @block.Constraint(model.depots)
        def min_load(_: Any, depot: int) -> Any:
            least = float(depots.min_load[depot]) - forgiven
            return (
                model.throughput[depot] >= least * model.is_open[depot]
                if least > 0
                else Constraint.Skip
            )

        @block.Constraint(model.depots)
        def max_vehicles(_: Any, depot: int) -> Any:
            most = min(float(depots.max_vehicles[depot]), len(problem.customers))
            return model.routes_from[depot] <= most * model.is_open[depot]

        if depots_load_all(problem) and required(problem).any():
            room = np.cumsum(np.sort(most_depot_loads(problem))[::-1]).tolist()
            needed = 1 + sum(exceeds(problem, required_demand(problem), each) for each in room)
            block.enough_depots = Constraint(expr=sum(model.is_open.values()) >= needed)
        block.cost = sum(
            float(depots.unit_cost[depot]) * model.throughput[depot]
            + float(depots.vehicle_cost[depot]) * model.routes_from[depot]
            for depot in model.depots
        )


def _too_little_room(problem: Problem) -> Iterator[str]:
    if not depots_load_all(problem):
        return
    depots, customers, demand = problem.depots, problem.customers, required_demand(problem)
    roomiest = depots.capacity[usable_depots(problem)].max()
    yield from for_each(
        required_orders(problem) > roomiest + TOLERANCE,
        lambda row: (
            f"customer {customers.ids[row]} orders {show(customers.demand[row])}, "
            f"but the largest depot that can be used has a capacity of {show(roomiest)}"
        ),
    )
    lead = f"the customers order {show(demand)} in all, but the depots that can be open together"
    if exceeds(problem, demand, room := best_total(problem, depots.capacity)):
        yield f"{lead} have a capacity of {show(room)}"
    elif single_trips(problem) and np.isfinite(depots.max_vehicles).any():
        room = best_total(problem, most_depot_loads(problem))
        if exceeds(problem, demand, room):
            yield (
                f"{lead} can send {show(room)}, given their max_vehicles "
                f"and {show(largest(problem, 'capacity'))} in the largest vehicle"
            )


def _too_little_demand(problem: Problem) -> Iterator[str]:
    depots, opening, demand = problem.depots, problem.opening, total_demand(problem)
    most = most_depot_loads(problem)
    forced = np.isin(problem.depot_nodes, list(opening.forced_open))
    yield from for_each(
        forced & (depots.min_load > most + TOLERANCE * len(problem.node_ids)),
        lambda depot: (
            f"depot {depots.ids[depot]} must be open with a min_load of "
            f"{show(depots.min_load[depot])}, but it can load at most {show(most[depot])}"
        ),
    )
    free = ~forced & ~np.isin(problem.depot_nodes, list(opening.forced_closed))
    further = max(0, max(opening.at_least, int(required(problem).any())) - int(forced.sum()))
    least = depots.min_load[forced].sum() + np.sort(depots.min_load[free])[:further].sum()
    if exceeds(problem, least, demand):
        yield (
            f"the min_load of the depots that must be open comes to at least {show(least)}, "
            f"but the customers order {show(demand)} in all"
        )

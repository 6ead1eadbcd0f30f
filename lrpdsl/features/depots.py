"""Limits on what a depot handles, and what its work costs."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from lrpdsl.features.feature import Feature
from lrpdsl.features.splitting import too_large
from lrpdsl.features.wording import SHUTTLE, about_rows, counted, for_each, warning
from lrpdsl.ir import Facts, Mask, Model
from lrpdsl.problem import (
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    Problem,
    RoutedSupply,
    ScheduledPlan,
    Violation,
    show,
)


class Depots(Feature):
    """An open depot's load lies between its limits, and it sends no more routes than it may."""

    position = 1
    fields = [
        Field(
            "depots",
            "capacity",
            float,
            UNLIMITED,
            meaning="the most load that it handles",
            unit="load",
        ),
        Field(
            "depots",
            "min_load",
            float,
            0.0,
            meaning="the least load that it handles, if open",
            unit="load",
        ),
        Field(
            "depots",
            "unit_cost",
            float,
            0.0,
            meaning="paid for what it handles",
            unit="money per load",
        ),
        Field(
            "depots",
            "vehicle_cost",
            float,
            0.0,
            meaning="paid for each route from here",
            unit="money",
        ),
        Field("depots", "max_vehicles", int, UNLIMITED, meaning="the most routes from here"),
    ]

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        depots = problem.depots
        for message, location in about_rows(
            depots,
            depots.min_load > depots.capacity + 2 * problem.tolerances.load,
            "min_load",
            lambda depot: (
                f"depot {depots.ids[depot]} can never be open: its min_load of "
                f"{show(depots.min_load[depot])} is above its capacity of "
                f"{show(depots.capacity[depot])}"
            ),
        ):
            yield warning(message, location)

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        if facts.usable_depots.any():
            yield from _too_little_room(problem, facts)
        yield from _too_little_demand(problem, facts)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        depots = problem.depots
        sent = Counter(route.depot for route in scheduled.plan.routes)
        is_open = set(scheduled.plan.open_depots)
        for depot, load in enumerate(scheduled.depot_loads):
            if depot not in is_open and not (load or sent[depot]):
                continue
            yield Charge("handling", depots.unit_cost[depot] * load, places=(depot,))
            yield Charge("vehicles", depots.vehicle_cost[depot] * sent[depot], places=(depot,))
            name = f"depot {depots.ids[depot]}"
            handles = f"{name} {'takes in' if problem.reload.unloading else 'loads'} {show(load)}"
            if load > (most := depots.capacity[depot]) + problem.tolerances.load:
                yield Violation(f"{handles}, above its capacity of {show(most)}")
            if (
                depot in is_open
                and load < (least := depots.min_load[depot]) - problem.tolerances.load
            ):
                yield Violation(f"{handles}, below its min_load of {show(least)}")
            if sent[depot] > (most := depots.max_vehicles[depot]):
                routes = counted(sent[depot], "route")
                yield Violation(f"{name} sends {routes}, above its max_vehicles of {show(most)}")

    def lower(self, problem: Problem, model: Model) -> Model:
        depots = problem.depots
        return model.amend(
            "sites",
            capacity=depots.capacity,
            least_load=depots.min_load,
            unit_cost=depots.unit_cost,
            route_cost=depots.vehicle_cost,
            most_routes=depots.max_vehicles,
        )


def usable_depots(problem: Problem) -> Mask:
    """By depot, whether a route may start there. Checks need this before there is a model."""
    return np.asarray(loading_depots(problem) & (problem.depots.max_vehicles > 0))


def loading_depots(problem: Problem) -> Mask:
    """By depot, whether it may have a load: that of its own routes, or of guests."""
    opening, depots = problem.opening, problem.depots
    usable = depots.min_load <= depots.capacity + 2 * problem.tolerances.load
    usable &= (depots.max_vehicles > 0) | problem.reload.any_depot
    usable[list(opening.forced_closed)] = False
    if len(opening.forced_open) >= opening.at_most:
        usable &= np.isin(problem.depot_nodes, list(opening.forced_open))
    return np.asarray(usable)


def _too_little_room(problem: Problem, facts: Facts) -> Iterator[str]:
    if not facts.depots_load_all:
        return
    depots, demand = problem.depots, facts.required_demand
    roomiest = depots.capacity[facts.loading_depots].max()
    yield from too_large(problem, facts, roomiest, "depot that can be used has a capacity of")
    lead = f"the customers order {show(demand)} in all, but the depots that can be open together"
    if facts.exceeds(demand, room := facts.best_total(depots.capacity)):
        yield f"{lead} have a capacity of {show(room)}"
    elif facts.single_trips and np.isfinite(depots.max_vehicles).any():
        room = facts.best_total(facts.most_depot_loads)
        if facts.exceeds(demand, room):
            yield (
                f"{lead} can send {show(room)}, given their max_vehicles "
                f"and {show(facts.largest_vehicle)} in the largest vehicle"
            )


def _too_little_demand(problem: Problem, facts: Facts) -> Iterator[str]:
    depots, opening, demand = problem.depots, problem.opening, facts.total_demand
    most, supply = facts.most_depot_loads, problem.supply
    truckload = supply.capacity if isinstance(supply, RoutedSupply) else None
    forced = np.isin(problem.depot_nodes, list(opening.forced_open))
    yield from for_each(
        forced & (depots.min_load > most + problem.tolerances.load * len(problem.node_ids)),
        lambda depot: (
            f"depot {depots.ids[depot]} must be open with a min_load of "
            f"{show(depots.min_load[depot])}, but it can load at most {show(most[depot])}"
            + SHUTTLE
            * bool(truckload == most[depot])
        ),
    )
    free = ~forced & ~np.isin(problem.depot_nodes, list(opening.forced_closed))
    further = max(0, max(opening.at_least, int(facts.required.any())) - int(forced.sum()))
    least = depots.min_load[forced].sum() + np.sort(depots.min_load[free])[:further].sum()
    if facts.exceeds(least, demand):
        yield (
            f"the min_load of the depots that must be open comes to at least {show(least)}, "
            f"but the customers order {show(demand)} in all"
        )

"""The cheapest supply for the loads that a plan's shipments or tours do not bring.

It is found as a problem of its own, in which each depot has one customer at its door.
"""

import math
from typing import Any

import numpy as np
from attrs import evolve

from lrpdsl.answers.side_runs import SideRuns
from lrpdsl.features import attach
from lrpdsl.language import loads
from lrpdsl.problem import DirectSupply, Opening, Problem, Reload, RoutedSupply, Verdict
from lrpdsl.problem.periods import Period
from lrpdsl.report import Result
from lrpdsl.report.days import Day, days_of

SHARE = 0.1  # of the time limit


def shortfalls(day: Day) -> dict[int, float]:
    """By open depot, the part of its load that nothing brings."""
    scheduled = day.verdict.scheduled
    lacking = {depot: scheduled.depot_loads[depot] for depot in scheduled.plan.open_depots}
    for _, depot, amount in day.supplied:
        lacking[depot] = lacking.get(depot, 0.0) - amount
    least = day.problem.tolerances.load
    return {x: need for x, need in lacking.items() if day.problem.supply and need > least}


def missing_supply(problem: Problem, verdict: Verdict, side: SideRuns) -> Result | None:
    """Shipments or tours within the limits of the plants and trucks, or else without those."""
    needy = {day: needs for day in days_of(problem, verdict) if (needs := shortfalls(day))}
    for strict in (True, False) if needy else ():
        parts = {day: _problem(day, needs, strict) for day, needs in needy.items()}
        whole = next(iter(parts.values()))
        if problem.periods:
            periods = (Period(day.id or "", day.weight, part) for day, part in parts.items())
            every = {depot: need for needs in needy.values() for depot, need in needs.items()}
            whole = evolve(_problem(next(iter(needy)), every, strict), periods=(*periods,))
        if (result := side.solve(whole, SHARE, is_small=True)).plan is not None:
            return result
    return None


def _problem(day: Day, needs: dict[int, float], strict: bool) -> Problem:
    real, plan, supply = day.problem, day.verdict.scheduled.plan, day.problem.supply
    assert supply is not None
    door = {"x": 0, "y": 0}
    tables: dict[str, Any] = {
        "depots": [door | {"id": f"d{depot}"} for depot in real.depot_nodes],
        "customers": [
            door | {"id": f"c{depot}", "demand": need, "depots": f"d{depot}"}
            for depot, need in sorted(needs.items())
        ],
        "plants": [door | {"id": f"p{row}"} for row in range(len(real.plants))],
    }
    bare = loads("vehicle van { distance_cost = 0 }", tables=tables)
    shipped = np.zeros(len(real.plants))
    for plant, _, amount in day.supplied:
        shipped[plant - real.plant_nodes.start] += amount
    stock = (real.plants.capacity - shipped).clip(0) if strict else bare.plants.capacity
    plants = {"capacity": stock, "opening_cost": real.plants.opening_cost * (shipped <= 0)}
    nodes = np.array([*real.depot_nodes, *sorted(needs), *real.plant_nodes])
    limits: dict[str, Any] = {}
    if not isinstance(supply, DirectSupply):
        made = len(plan.supply_routes) + sum(plan.supply_trips(real))
        limits["count"] = max(supply.count - made, 0) if strict else math.inf
    if isinstance(supply, RoutedSupply) and not strict:
        limits["capacity"] = max(supply.capacity, *needs.values())
    opened = frozenset(plan.open_depots)
    homes = np.array([real.depots.ids[depot] for depot in sorted(needs)], object)
    return attach(
        evolve(
            bare,
            depots=evolve(bare.depots, ids=real.depots.ids),
            customers=evolve(bare.customers, columns=bare.customers.columns | {"depots": homes}),
            plants=evolve(bare.plants, ids=real.plants.ids, columns=bare.plants.columns | plants),
            supply=evolve(supply, travel=supply.travel.among(nodes), **limits),
            opening=Opening(opened, frozenset(real.depot_nodes) - opened),
            reload=Reload(depot=True, unloading=True) if real.reload.unloading else Reload(),
        )
    )

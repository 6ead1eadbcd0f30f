"""A first echelon, from plants to depots."""

from collections.abc import Iterator
from typing import Any

from lrpdsl.features.counting import (
    depots_load_all,
    exceeds,
    has_rows,
    required_demand,
)
from lrpdsl.features.supply import direct, routed
from lrpdsl.features.wording import warning
from lrpdsl.problem import (
    TOLERANCE,
    UNLIMITED,
    Charge,
    Diagnostic,
    DirectSupply,
    Field,
    NativeVariant,
    Problem,
    RoutedSupply,
    ScheduledPlan,
    Violation,
    show,
)


class Supply(NativeVariant):
    """Each depot's load comes from plants, directly or on tours."""

    fields = [
        Field("plants", "capacity", float, UNLIMITED, meaning="the most that it ships"),
        Field("plants", "opening_cost", float, 0.0, meaning="paid if it ships anything"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.supply is not None

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        origins = problem.origins
        if len(problem.plants) and not problem.supply:
            suggestion = "add 'supply direct' or 'supply routed by'"
            yield warning("the plants are never used", origins.get("plants"), suggestion)
        if problem.supply and not len(problem.plants) and has_rows(problem):
            yield Diagnostic("supply needs a plant", origins.get("supply"), "add a 'plants' table")

    def obstacles(self, problem: Problem) -> Iterator[str]:
        if not depots_load_all(problem):
            return
        demand, room = required_demand(problem), problem.plants.capacity.sum()
        if exceeds(problem, demand, room):
            yield (
                f"the customers order {show(demand)} in all, "
                f"but the plants have a capacity of {show(room)}"
            )
        if isinstance(problem.supply, RoutedSupply):
            yield from routed.obstacles(problem, problem.supply)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        supply, plants = problem.supply, problem.plants
        if isinstance(supply, DirectSupply):
            shipped = yield from direct.judge(problem, supply, scheduled)
        else:
            assert supply is not None
            shipped = yield from routed.judge(problem, supply, scheduled)
        for plant, amount in shipped.items():
            row = plant - problem.plant_nodes.start
            if amount > TOLERANCE:
                yield Charge("supply", plants.opening_cost[row])
            if amount > plants.capacity[row] + TOLERANCE:
                yield Violation(
                    f"plant {plants.ids[row]} ships {show(amount)}, "
                    f"above its capacity of {show(plants.capacity[row])}"
                )

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from lrpdsl.features.supply.milp import constrain

        constrain(problem, model, block)

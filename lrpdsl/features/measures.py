"""Further kinds of load, such as weight beside pallets."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lrpdsl.features.counting import exceeds, largest, required, single_trips, usable_vehicles
from lrpdsl.features.encoding.moves import Mask, Moves, fitting, grace
from lrpdsl.features.trips import loads, trips
from lrpdsl.features.wording import for_each, place, the_route, warning
from lrpdsl.problem import (
    TOLERANCE,
    UNLIMITED,
    Charge,
    Diagnostic,
    NativeVariant,
    Problem,
    ScheduledPlan,
    Violation,
    show,
)


class Measures(NativeVariant):
    """Each trip fits its vehicle by every measure. The `measure` statement declares the fields."""

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(_limited(problem))

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        for name in problem.measures:
            if name not in _limited(problem):
                has_amounts = problem.customers.columns[name].any()
                lack = (
                    f"no vehicle has a max_{name}" if has_amounts else f"no customer has any {name}"
                )
                yield warning(
                    f"the measure has no effect: {lack}", problem.origins.get(f"measure.{name}")
                )

    def obstacles(self, problem: Problem) -> Iterator[str]:
        for name in _limited(problem) if usable_vehicles(problem).any() else ():
            yield from _too_much(problem, name)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        for name in problem.measures:
            amounts, limits = problem.nodes[name].tolist(), problem.vehicles.columns[f"max_{name}"]
            for route in scheduled.plan.routes:
                for trip in trips(problem, route):
                    total = sum(amounts[customer] for customer in trip.customers)
                    if total > limits[route.vehicle] + TOLERANCE:
                        yield Violation(
                            f"{the_route(problem, route)} {loads(problem)} "
                            f"a {name} of {show(total)} "
                            f"at {place(problem, trip.place)}, above its max_{name} of "
                            f"{show(limits[route.vehicle])}"
                        )

    def admits(self, problem: Problem, moves: Moves) -> Mask:
        fits = [
            fitting(moves, problem.nodes[name], problem.fleet[f"max_{name}"])
            for name in problem.measures
        ]
        return np.asarray(np.all(fits, axis=0))

    def constrain(self, problem: Problem, model: Any, block: Any) -> None:
        from pyomo.core import Block

        from lrpdsl.features.encoding.cargo import add_cargo

        block.measure = Block(_limited(problem))
        for name, measure in block.measure.items():
            amounts, limits = problem.nodes[name], problem.fleet[f"max_{name}"]
            add_cargo(model, measure, amounts, limits + grace(amounts, limits))


def _limited(problem: Problem) -> list[str]:
    customers, vehicles = problem.customers.columns, problem.vehicles.columns
    return [
        name
        for name in problem.measures
        if customers[name].any() and (vehicles[f"max_{name}"] < UNLIMITED).any()
    ]


def _too_much(problem: Problem, name: str) -> Iterator[str]:
    customers, vehicles, usable = problem.customers, problem.vehicles, usable_vehicles(problem)
    amounts, most = customers.columns[name] * required(problem), largest(problem, f"max_{name}")
    yield from for_each(
        amounts > most + TOLERANCE,
        lambda row: (
            f"customer {customers.ids[row]} has a {name} of {show(amounts[row])}, "
            f"but the largest max_{name} is {show(most)}"
        ),
    )
    counts = np.minimum(vehicles.count, len(customers))
    room = float(counts[usable] @ vehicles.columns[f"max_{name}"][usable])
    if single_trips(problem) and exceeds(problem, amounts.sum(), room):
        yield (
            f"the orders have a {name} of {show(amounts.sum())} in all, "
            f"but the fleet can carry {show(room)}"
        )

"""Further kinds of load, such as weight beside pallets."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import Feature
from lrpdsl.features.splitting import fleet_room, sharing_remedy
from lrpdsl.features.trips import loads, trips
from lrpdsl.features.wording import for_each, place, the_route, warning
from lrpdsl.ir import Facts, Load, Model
from lrpdsl.problem import (
    UNLIMITED,
    Charge,
    Diagnostic,
    Problem,
    ScheduledPlan,
    Violation,
    show,
    tolerance_of,
)


class Measures(Feature):
    """Each trip fits its vehicle by every measure. The `measure` statement declares the fields."""

    position = 9
    judges_routes = True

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

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        for name in _limited(problem) if facts.usable_vehicles.any() else ():
            yield from _too_much(problem, facts, name)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        for name in problem.measures:
            amounts, limits = problem.nodes[name].tolist(), problem.vehicles.columns[f"max_{name}"]
            tolerance = tolerance_of(problem.customers.columns[name])
            for schedule in scheduled.schedules:
                for trip in trips(problem, route := schedule.route, schedule.shares):
                    total = sum(trip.parts(amounts))
                    if total > limits[route.vehicle] + tolerance:
                        yield Violation(
                            f"{the_route(problem, route)} {loads(problem)} "
                            f"a {name} of {show(total)} "
                            f"at {place(problem, trip.place)}, above its max_{name} of "
                            f"{show(limits[route.vehicle])}"
                        )

    def lower(self, problem: Problem, model: Model) -> Model:
        further = (
            Load(name, amounts, problem.vehicles.columns[f"max_{name}"], tolerance_of(amounts))
            for name in _limited(problem)
            for amounts in [np.array(problem.nodes[name])]
        )
        return evolve(model, loads=(*model.loads, *further))


def _limited(problem: Problem) -> list[str]:
    customers, vehicles = problem.customers.columns, problem.vehicles.columns
    return [
        name
        for name in problem.measures
        if customers[name].any() and (vehicles[f"max_{name}"] < UNLIMITED).any()
    ]


def _too_much(problem: Problem, facts: Facts, name: str) -> Iterator[str]:
    customers, vehicles = problem.customers, problem.vehicles
    amounts, tolerance = (
        customers.columns[name] * facts.required,
        tolerance_of(customers.columns[name]),
    )
    most = facts.loosest(vehicles.columns[f"max_{name}"])
    yield from for_each(
        amounts / facts.most_visits > most + tolerance,
        lambda row: (
            f"customer {customers.ids[row]} has a {name} of {show(amounts[row])}, "
            f"but the largest max_{name} is {show(most)}"
            + sharing_remedy(problem, row, amounts[row], most)
        ),
    )
    room = fleet_room(problem, facts, vehicles.columns[f"max_{name}"])
    if facts.single_trips and facts.exceeds(amounts.sum(), room, tolerance):
        yield (
            f"the orders have a {name} of {show(amounts.sum())} in all, "
            f"but the fleet can carry {show(room)}"
        )

"""Hard and soft time windows."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lrpdsl.features.feature import Feature
from lrpdsl.features.reachability import beyond, out_of_reach
from lrpdsl.features.windows.checks import contradictions, idle_settings
from lrpdsl.features.wording import (
    for_each,
    moment,
    place,
    the_route,
)
from lrpdsl.ir import (
    Facts,
    Model,
    PiecewiseCost,
    Reach,
)
from lrpdsl.problem import (
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    Problem,
    ScheduledPlan,
    Violation,
)


class Windows(Feature):
    """Service starts in its window or, if windows are soft, is paid for until its deadline."""

    position = 6
    judges_routes = True
    needs_times = True
    fields = [
        Field(
            "customers",
            "earliest",
            float,
            0.0,
            meaning="the first start of service",
            quantity="clock",
        ),
        Field(
            "customers",
            "latest",
            float,
            UNLIMITED,
            meaning="the last start that is on time",
            quantity="clock",
        ),
        Field("customers", "late_fee", float, 0.0, meaning="paid once if late"),
        Field(
            "customers", "late_cost", float, 0.0, meaning="per unit of time late", quantity="rate"
        ),
        Field(
            "customers",
            "deadline",
            float,
            UNLIMITED,
            meaning="the last start, however late",
            quantity="clock",
        ),
        Field("depots", "earliest", float, 0.0, meaning="the first departure", quantity="clock"),
        Field("depots", "latest", float, UNLIMITED, meaning="the last return", quantity="clock"),
        Field("vehicle", "earliest", float, 0.0, meaning="its first departure", quantity="clock"),
        Field(
            "vehicle",
            "latest",
            float,
            UNLIMITED,
            meaning="the last end of its route",
            quantity="clock",
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.windows != "none"

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        yield from contradictions(problem)
        yield from idle_settings(problem, self.fields)

    def find_obstacles(self, problem: Problem, facts: Facts) -> list[str]:
        return out_of_reach(facts, partial(_unreachable, problem))

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        table, customers, soft = (
            problem.customers,
            problem.customer_nodes,
            problem.windows == "soft",
        )
        latest, deadline = table.latest.tolist(), table.deadline.tolist()
        hard_field, last = ("deadline", deadline) if soft else ("latest", latest)
        for schedule in scheduled.schedules:
            route = schedule.route
            for stop, start in zip(route.stops, schedule.starts, strict=True):
                if stop not in customers:
                    continue
                row = stop - customers.start
                if soft and (late := start - latest[row]) > problem.tolerances.time:
                    yield Charge("lateness", table.late_fee[row] + table.late_cost[row] * late)
                if start > last[row] + problem.tolerances.time:
                    yield Violation(
                        f"service at {place(problem, stop)} starts at {moment(problem, start)}, "
                        f"after its {hard_field} of {moment(problem, last[row])}"
                    )
            end, vehicles = schedule.arrivals[-1], problem.vehicles
            limits = {"vehicle": vehicles.latest[route.vehicle]}
            if returns := vehicles.returns[route.vehicle]:
                limits["depot"] = problem.depots.latest[route.depot]
            for owner, limit in limits.items():
                if end > limit + problem.tolerances.time:
                    yield Violation(
                        f"{the_route(problem, route)} {'returns' if returns else 'ends'} at "
                        f"{moment(problem, end)}, after its {owner}'s latest of "
                        f"{moment(problem, limit)}"
                    )

    def lower(self, problem: Problem, model: Model) -> Model:
        timing = problem.timing
        return model.amend(
            "clock",
            opens=timing.earliest,
            closes=timing.last,
            lateness=PiecewiseCost.single(timing.due, timing.late_fee, timing.late_cost),
            shift_opens=problem.vehicles.earliest,
            shift_closes=problem.vehicles.latest,
            has_windows=True,
        )


def _unreachable(problem: Problem, reach: Reach) -> Iterator[str]:
    nodes, tolerance = problem.nodes, problem.tolerances.time
    field = "deadline" if problem.windows == "soft" else "latest"
    first_shift = problem.vehicles.earliest.min(initial=UNLIMITED)
    last, arrival = nodes[field], reach.times(np.maximum(nodes.earliest, first_shift))
    missed = beyond(reach, arrival, last, tolerance)
    yield from for_each(
        missed,
        lambda node: (
            f"{place(problem, node)} has a {field} of {moment(problem, last[node])}, "
            f"but no vehicle can be there before {moment(problem, arrival[node])}"
        ),
    )
    done = np.maximum(arrival, nodes.earliest) + nodes.service
    if (last_shift := float(problem.vehicles.latest.max(initial=0.0))) < UNLIMITED:
        back = done + reach.times(home=True)
        yield from for_each(
            beyond(reach, back, last_shift, tolerance) & ~missed,
            lambda node: (
                f"a route to {place(problem, node)} cannot end before "
                f"{moment(problem, back[node])}, "
                f"but the last shift ends at {moment(problem, last_shift)}"
            ),
        )
    if np.isinf(problem.depots.latest).all():
        return
    # Counted back from each depot's closing, a depot that never closes being very late to.
    leave_by = -reach.times(-np.minimum(nodes.latest, np.finfo(float).max), home=True)
    stranded = (
        beyond(reach, done, leave_by, tolerance) & ~missed & (reach.direct | np.isfinite(leave_by))
    )
    yield from for_each(
        stranded,
        lambda node: (
            f"service at {place(problem, node)} cannot end before "
            f"{moment(problem, done[node])}, too late to be back before any depot closes "
            f"(the last at {moment(problem, problem.depots.latest.max())})"
        ),
    )

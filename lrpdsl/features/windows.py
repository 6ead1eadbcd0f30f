"""Hard and soft time windows."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from lrpdsl.features.feature import Feature, has_rows, is_set
from lrpdsl.features.reachability import beyond, first_arrivals, out_of_reach
from lrpdsl.features.wording import (
    about_rows,
    for_each,
    listed,
    moment,
    no_effect,
    place,
    row_location,
    the_route,
    warning,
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
    Table,
    Violation,
)
from lrpdsl.problem.fields import Owner


def _moment(table: Owner, name: str, default: float, meaning: str) -> Field:
    return Field(table, name, float, default, meaning=meaning, quantity="clock")


class Windows(Feature):
    """Service starts in its window or, if windows are soft, is paid for until its deadline."""

    position = 6
    judges_routes = True
    needs_times = True
    fields = [
        _moment("customers", "earliest", 0.0, "the first start of service"),
        _moment("customers", "latest", UNLIMITED, "the last start that is on time"),
        Field(
            "customers",
            "late_fee",
            float,
            0.0,
            meaning="paid once if service starts after latest",
            unit="money",
        ),
        Field(
            "customers",
            "late_cost",
            float,
            0.0,
            meaning="paid for the time by which service is late",
            quantity="rate",
        ),
        _moment("customers", "deadline", UNLIMITED, "the last start, however late"),
        _moment("depots", "earliest", 0.0, "the first departure"),
        _moment("depots", "latest", UNLIMITED, "the last return"),
        _moment("vehicle", "earliest", 0.0, "its first departure"),
        _moment("vehicle", "latest", UNLIMITED, "the last end of its route"),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.windows != "none"

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        yield from _contradictions(problem)
        yield from _idle_settings(problem, self.fields)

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
                    fine = table.late_fee[row] + table.late_cost[row] * late
                    yield Charge("lateness", fine, schedule=schedule, places=(stop,))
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
    last, arrival = nodes[field], first_arrivals(problem, reach)
    missed = beyond(reach, arrival, last, tolerance)
    yield from for_each(
        missed,
        lambda node: (
            f"{place(problem, node)} has a {field} of {moment(problem, last[node])}, "
            f"but no vehicle can be there before {moment(problem, arrival[node])}"
        ),
    )
    done = np.maximum(arrival, problem.timing.earliest) + nodes.service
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


PRICES = ("late_fee", "late_cost")


def _contradictions(problem: Problem) -> Iterator[Diagnostic]:
    yield from _ends_before_start(problem, problem.depots, "depot", "latest")
    yield from _ends_before_start(problem, problem.customers, "customer", "latest")
    yield from _ends_before_start(problem, problem.vehicles, "vehicle", "latest")
    if problem.windows == "soft":
        yield from _ends_before_start(problem, problem.customers, "customer", "deadline")


def _ends_before_start(problem: Problem, table: Table, kind: str, end: str) -> Iterator[Diagnostic]:
    first, last = table.earliest, table.columns[end]
    if (first <= last).all():  # which spares finding the tolerance
        return
    for message, location in about_rows(
        table,
        first > last + problem.tolerances.time,
        end,
        lambda row: (
            f"{kind} {table.ids[row]} has its earliest, {moment(problem, first[row])}, "
            f"after its {end}, {moment(problem, last[row])}"
        ),
    ):
        yield Diagnostic(message, location, "a time after midnight is written like 26:30")


def _idle_settings(problem: Problem, fields: Sequence[Field]) -> Iterator[Diagnostic]:
    tables = {"customers": problem.customers, "depots": problem.depots, "vehicle": problem.vehicles}
    used = [field for field in fields if is_set(problem, [field])]
    for field in used:
        table = tables[field.table]
        idle = field.name in PRICES or (
            field.name == "deadline" and all(table.deadline > table.latest)
        )
        if problem.windows == "none" or (idle and problem.windows == "hard"):
            yield no_effect(table, field.name, f"under 'windows {problem.windows}'")
    if problem.windows != "none" and not (used or problem.opening_hours) and has_rows(problem):
        message = "the windows have no effect: nothing has an earliest or a latest"
        yield warning(message, problem.origins.get("windows"))
    if problem.windows == "soft":
        yield from _idle_lateness(problem)


def _idle_lateness(problem: Problem) -> Iterator[Diagnostic]:
    customers = problem.customers
    can_be_late = customers.latest < customers.deadline
    free = can_be_late & (customers.late_fee == 0) & (customers.late_cost == 0)
    if free.any():
        names = listed([customers.ids[row] for row in np.flatnonzero(free)])
        limited = not customers.given.keys().isdisjoint([*PRICES, "deadline"])
        meant = limited and "windows" in problem.origins
        yield Diagnostic(
            f"lateness is free at {names}, so 'latest' has no effect there",
            problem.origins.get("windows") or row_location(customers, int(free.argmax()), "latest"),
            "set 'late_fee' or 'late_cost', or a 'deadline' equal to 'latest'"
            + ("" if meant else "; if it is free, write 'windows soft' and a price of 0"),
            "warning" if meant else "error",
        )
    for field in PRICES:
        prices = customers.columns[field]
        if prices.any() and not prices[can_be_late].any():
            yield no_effect(customers, field, "where no start can be after 'latest'")
    for message, location in about_rows(
        customers,
        (customers.deadline < customers.latest) & (customers.latest < UNLIMITED),
        "deadline",
        lambda row: (
            f"customer {customers.ids[row]} has its deadline before its latest, "
            "so its latest has no effect"
        ),
    ):
        yield warning(message, location)

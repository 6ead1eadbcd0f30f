"""Existing depots, and rules on which depots are open."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import Feature, has_rows, is_set
from lrpdsl.features.wording import counted, listed, no_effect, warning
from lrpdsl.ir import Facts, Model, PlanRow
from lrpdsl.problem import (
    UNLIMITED,
    Charge,
    Diagnostic,
    Field,
    Location,
    Opening,
    Problem,
    ScheduledPlan,
    Violation,
    show,
)


class DepotNetwork(Feature):
    """What it costs to keep or close a depot, and the `open` and `close` statements."""

    name = "network"
    position = 2
    fields = [
        Field("depots", "existing", bool, False, meaning="open today, so it pays no opening cost"),
        Field(
            "depots",
            "operating_cost",
            float,
            0.0,
            meaning="paid if open, whether existing or not",
            unit="money",
        ),
        Field(
            "depots",
            "closing_cost",
            float,
            0.0,
            meaning="paid if existing and not open; negative is salvage",
            unit="money",
            minimum=-UNLIMITED,
        ),
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return problem.stated.opening != Opening() or is_set(problem, cls.fields)

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        problem = problem.stated
        depots, opening = problem.depots, problem.opening
        at_most, at_least = (problem.origins.get(f"open at {end}") for end in ("most", "least"))
        if opening.at_least > opening.at_most:
            yield Diagnostic(
                f"at least {opening.at_least} and at most {show(opening.at_most)} depots "
                "cannot both be open",
                at_least,
                related=((at_most, "the upper limit is set here"),) if at_most else (),
            )
        for depot in sorted(opening.forced_open & opening.forced_closed):
            name = depots.ids[depot]
            location = problem.origins.get(f"close.{name}")
            yield Diagnostic(f"depot {name} is both opened and closed", location)
        if not has_rows(problem):
            return
        yield from (warning(*conflict) for conflict in _conflicts(problem))
        if len(depots) < opening.at_most < UNLIMITED:
            yield warning(f"the limit has no effect on {counted(len(depots), 'depot')}", at_most)
        if depots.closing_cost.any() and not depots.closing_cost[depots.existing].any():
            reason = "on a depot that is not existing"
            found = no_effect(depots, "closing_cost", reason, "set 'existing' to true")
            yield found if "existing" in depots.given else evolve(found, severity="error")
        if depots.opening_cost.any() and not depots.opening_cost[~depots.existing].any():
            reason = "on an existing depot"
            yield no_effect(depots, "opening_cost", reason, "did you mean 'operating_cost'?")

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        return (sentence for sentence, _ in _conflicts(problem.stated))

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        depots, opening = problem.depots, problem.opening
        is_open = set(scheduled.plan.open_depots)
        for depot in problem.depot_nodes:
            if depot in is_open:
                yield Charge("operating", depots.operating_cost[depot], once=depot, places=(depot,))
            elif depots.existing[depot]:
                yield Charge("closing", depots.closing_cost[depot], once=depot, places=(depot,))
        for depot in sorted(opening.forced_open - is_open):
            yield Violation(f"depot {depots.ids[depot]} must be open, but is not")
        for depot in sorted(opening.forced_closed & is_open):
            yield Violation(f"depot {depots.ids[depot]} must be closed, but is open")
        opens = f"the plan opens {counted(len(is_open), 'depot')}"
        if len(is_open) > opening.at_most:
            yield Violation(f"{opens}, but at most {show(opening.at_most)} may be open")
        if len(is_open) < opening.at_least:
            yield Violation(f"{opens}, but at least {opening.at_least} must be open")

    def lower(self, problem: Problem, model: Model) -> Model:
        depots, opening = problem.depots, problem.opening
        sites = evolve(
            model.sites,
            open_cost=model.sites.open_cost + depots.operating_cost,
            must_open=np.isin(model.depots, list(opening.forced_open)),
            may_open=~np.isin(model.depots, list(opening.forced_closed)),
        )
        model = evolve(model, sites=sites.paying_if_closed(depots.closing_cost * depots.existing))
        if not opening.at_least and opening.at_most == UNLIMITED:
            return model
        every_depot = dict.fromkeys(model.depots, 1.0)
        row = PlanRow("open depots", opening.at_least, opening.at_most, opens=every_depot)
        return evolve(model, rows=(*model.rows, row))


def _conflicts(problem: Problem) -> Iterator[tuple[str, Location | None]]:
    """Rules on opening that no set of depots meets, each with where it is stated."""
    opening, ids, origins = problem.opening, problem.depots.ids, problem.origins
    available = len(ids) - len(opening.forced_closed)
    if len(opening.forced_open) > opening.at_most:
        forced = listed([ids[depot] for depot in sorted(opening.forced_open)])
        yield (
            (
                f"{counted(len(opening.forced_open), 'depot')} must be open ({forced}), "
                f"but at most {show(opening.at_most)} may be"
            ),
            origins.get("open at most"),
        )
    elif opening.at_most == 0 and np.isinf(problem.customers.skip_cost).any():
        yield "at most 0 depots may be open, but a route needs one", origins.get("open at most")
    if opening.at_least > available:
        yield (
            (
                f"at least {counted(opening.at_least, 'depot')} must be open, "
                f"but only {available} can be"
            ),
            origins.get("open at least"),
        )
    elif not available and np.isinf(problem.customers.skip_cost).any():
        yield "every depot is closed, but a route needs one", origins.get(f"close.{ids[-1]}")

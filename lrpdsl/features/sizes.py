"""Depot sizes, which are chosen with the site."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve

from lrpdsl.features.feature import Feature
from lrpdsl.features.wording import no_effect
from lrpdsl.ir import Model, PlanRow
from lrpdsl.problem import Diagnostic, Field, Problem, ScheduledPlan, Violation
from lrpdsl.problem.sizes import NO_SIZE, allowed_sizes

ONE_SIZE = "one size for each depot"


class Sizes(Feature):
    """An open depot has exactly one of its sizes. The other features see that size's fields."""

    position = 2
    fields = [
        Field(
            "depots",
            "sizes",
            str,
            "",
            meaning="the sizes that it may have; blank is all, or none if existing",
        )
    ]

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(problem.stated.sizes)

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        stated = problem.stated
        if not stated.sizes:
            if any(stated.depots.sizes):
                yield no_effect(stated.depots, "sizes", "without a 'size' statement")
            return
        place = problem.origins.get(f"size.{stated.sizes[0].name}")
        for variant in problem.variants:
            if not isinstance(variant, Feature):
                yield Diagnostic(
                    f"sizes cannot go with the extension '{variant.name}', "
                    "whose code knows each depot as one row",
                    place,
                    "state its rule with 'require' or 'cost', or give each size a row of depots",
                )
        for rule in problem.rules.stating("require", "cost"):
            name = rule.group.name if rule.group and rule.grouped == "depots" else ""
            if any(name in (*size.depots.given, *size.depots.cells) for size in stated.sizes):
                yield Diagnostic(
                    f"depots cannot be grouped by '{rule.group}', which depends on their size",
                    rule.location,
                    f'write a rule for each, as in sum(depots, size == "{stated.sizes[0].name}")',
                )

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Violation]:
        stated, plan = problem.stated, scheduled.plan
        is_open = set(plan.open_depots)
        for depot, size in enumerate(plan.sizes or [NO_SIZE] * len(stated.depots)):
            name, allowed = f"depot {stated.depots.ids[depot]}", allowed_sizes(stated, depot)
            choice = " or ".join(stated.sizes[each].name for each in allowed) or "no size"
            if size == NO_SIZE:
                if allowed and depot in is_open:
                    yield Violation(f"{name} is open, but has no size: it may have {choice}")
            elif depot not in is_open:
                yield Violation(f"{name} has the size {stated.sizes[size].name}, but is not open")
            elif size not in allowed:
                yield Violation(
                    f"{name} has the size {stated.sizes[size].name}, but may have {choice}"
                )

    def lower(self, problem: Problem, model: Model) -> Model:
        forced, site = problem.stated.opening.forced_open, model.sites.site
        rows = (
            PlanRow(
                ONE_SIZE,
                1.0 if depot in forced else -np.inf,
                1.0,
                opens=dict.fromkeys(np.flatnonzero(site == depot).tolist(), 1.0),
            )
            for depot in np.flatnonzero(np.bincount(site) > 1).tolist()
        )
        return evolve(model, rows=(*model.rows, *rows))

"""Lowering a problem with periods: what is paid once, and a block for each distinct day."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
from attrs import evolve

from lrpdsl.features.owning import Owning
from lrpdsl.ir import Block, Horizon, Model
from lrpdsl.problem import Problem
from lrpdsl.problem.rules import Rule

Lowering = Callable[[Problem], Model]


def horizon_of(problem: Problem, lower: Lowering) -> Horizon:
    first = problem.periods[0].problem
    bare = lower(_stating(first, ()))
    rules = [rule for rule in first.rules.rules if rule.once]
    once = lower(_stating(first, rules)) if rules else bare
    groups, row_of = identical_periods(problem), problem.customers.row_of
    days = dict.fromkeys(problem.periods[periods[0]].problem for periods in groups)
    models = {day: _recurring(day, bare, lower) for day in days}
    blocks = []
    for periods in groups:
        day = problem.periods[periods[0]].problem
        weight = sum(problem.periods[period].weight for period in periods)
        numbers = np.array([row_of[name] for name in day.customers.ids], np.int64)
        blocks.append(Block(models[day], weight, periods, numbers))
    block_of = {period: number for number, periods in enumerate(groups) for period in periods}
    patterns = {
        row_of[name]: tuple(tuple(sorted({block_of[each] for each in own})) for own in choices)
        for name, choices in problem.patterns.items()
    }
    return Horizon(
        problem,
        tuple(blocks),
        once.sites.open_cost,
        once.sites.closed_cost,
        tuple(row for row in once.rows if row.reads_only_openings),
        once.places.opening_cost[once.customers.stop :],
        np.array(first.vehicles.owning_cost),
        patterns,
        problem.fixed_territories,
    )


def identical_periods(problem: Problem) -> list[tuple[int, ...]]:
    """Groups of periods that the same plan serves best, since nothing tells them apart."""
    patterns = {pattern for choices in problem.patterns.values() for pattern in choices}
    groups: dict[object, list[int]] = defaultdict(list)
    for number, period in enumerate(problem.periods):
        groups[period.problem, frozenset(own for own in patterns if number in own)].append(number)
    return [tuple(group) for group in groups.values()]


def _recurring(day: Problem, bare: Model, lower: Lowering) -> Model:
    """The day's model, less what is paid once. `bare` has the sites' costs that no rule adds."""
    kept = (rule for rule in day.rules.rules if not (rule.once and rule.verb == "cost"))
    variants = tuple(variant for variant in day.variants if not isinstance(variant, Owning))
    model = lower(evolve(_stating(day, kept), variants=variants))
    model = model.amend(
        "sites",
        open_cost=model.sites.open_cost - bare.sites.open_cost,
        closed_cost=model.sites.closed_cost - bare.sites.closed_cost,
    )
    return model.amend("places", opening_cost=np.zeros(model.node_count))


def _stating(day: Problem, rules: Iterable[Rule]) -> Problem:
    return evolve(day, rules=evolve(day.rules, rules=tuple(rules)))

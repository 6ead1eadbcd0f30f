"""One day or a horizon, as days that share their sites and count costs in one unit."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from attrs import evolve

from lrpdsl.backends.bounds.choices import Option
from lrpdsl.backends.bounds.sharing import VisitFacts
from lrpdsl.ir import Block, Facts, Horizon, Model
from lrpdsl.passes.scaling import scale
from lrpdsl.problem import Floats, Integers, NodePlan, NodeRoute

Visit = tuple[int, int]  # a day, and a customer's row in it


def models_of(whole: Model | Horizon) -> list[Model]:
    return [whole] if isinstance(whole, Model) else [block.model for block in whole.blocks]


class Study:
    """A plan costs the sum of its `days`, and `owning_cost` for each depot's busiest day.

    Each day bears an equal part of what the sites and other places cost once.
    """

    def __init__(self, whole: Model | Horizon) -> None:
        self.whole, first = whole, models_of(whole)[0]
        self.owning_cost: Floats = np.zeros(len(first.vehicles))
        self.fixed_territories = False
        # By customer and pattern, its visits. Those that all its patterns make are required.
        self.patterns: list[list[list[Visit]]] = []
        if isinstance(whole, Model):
            self.days = [VisitFacts(whole)]
            self.customers: list[Integers] = [np.arange(len(whole.customers))]  # by day and row
            return
        self.owning_cost, self.fixed_territories = whole.owning_cost, whole.fixed_territories
        self._blocks = [number for number, each in enumerate(whole.blocks) if each.model.customers]
        self.customers = [whole.blocks[number].customer_numbers for number in self._blocks]
        models = _with_shared_costs(whole, [_weighted(block) for block in whole.blocks])
        self.days = [VisitFacts(model) for model in self._with_patterns(whole, models)]

    @cached_property
    def cost_to_open(self) -> Floats:
        return np.asarray(np.sum([day.cost_to_open for day in self.days], axis=0))

    @cached_property
    def cost_if_all_closed(self) -> float:
        return math.fsum(day.cost_if_all_closed for day in self.days)

    @cached_property
    def spans(self) -> list[slice]:
        """Where each day's visits are among those of all days in turn."""
        starts = np.cumsum([0, *(len(day.demand) for day in self.days)])
        return [slice(*ends) for ends in pairwise(starts.tolist())]

    @cached_property
    def owners(self) -> Integers:
        """By visit, its customer."""
        pairs = zip(self.customers, self.days, strict=True)
        return np.concatenate([numbers[day.order_rows] for numbers, day in pairs])

    @cached_property
    def territory_groups(self) -> Integers:
        """By visit, a number that it shares only with required ones from the same depot."""
        tied = np.concatenate([day.required for day in self.days]) & self.fixed_territories
        tied &= not self.days[0].model.reload.any_depot
        numbers = np.where(tied, self.owners, -1 - np.arange(len(tied)))
        return np.unique(numbers, return_inverse=True)[1]

    def options(self) -> list[list[Option]]:
        """Each optional visit is in one choice: of patterns, of alternatives, or its own."""
        choices = self.pattern_options(self.days)
        taken = {visit for options in choices for _, visits in options for visit in visits}
        for day, span in zip(self.days, self.spans, strict=True):
            skips = day.model.places.skip_cost[day.model.customers]
            for rows in day.choices:
                if taken.isdisjoint(visits := (rows + span.start).tolist()):
                    costs = (float(skips[rows[rows != row]].sum()) for row in rows)
                    choices.append([(x, [visit]) for x, visit in zip(costs, visits, strict=True)])
                    taken.update(visits)
            for visit in {*(np.flatnonzero(~day.required) + span.start).tolist()} - taken:
                choices.append([(0.0, [visit]), (skips[visit - span.start], [])])
        return choices

    def pattern_options(self, days: Sequence[Facts]) -> list[list[Option]]:
        """The patterns, with the visits of these `days` numbered in turn."""
        firsts = np.cumsum([0, *(len(day.demand) for day in days)]).tolist()
        return [
            [(0.0, [firsts[day] + row for day, row in own]) for own in patterns]
            for patterns in self.patterns
        ]

    def routes_of(self, plan: NodePlan) -> list[tuple[NodeRoute, ...]]:
        """By day, in its nodes."""
        plans = [plan.periods[number] for number in self._blocks] if plan.periods else [plan]
        pairs = zip(self.days, plans, strict=True)
        return [day.copies.lower(own).routes for day, own in pairs]

    def _with_patterns(self, horizon: Horizon, models: list[Model]) -> list[Model]:
        day_of = {number: day for day, number in enumerate(self._blocks)}
        skips, first = [model.places.skip_cost.copy() for model in models], len(horizon.depots)
        for customer, patterns in horizon.patterns.items():
            visits = [
                {(day_of[each], horizon.blocks[each].node_of[customer] - first) for each in own}
                for own in patterns
            ]
            certain = set.intersection(*visits)
            for day, row in certain:
                skips[day][first + row] = np.inf
            if any(own - certain for own in visits):
                self.patterns.append([sorted(own - certain) for own in visits])
        pairs = zip(models, skips, strict=True)
        return [model.amend("places", skip_cost=own) for model, own in pairs]


def _weighted(block: Block) -> Model:
    """The block's model, with its costs in the horizon's unit."""
    model, unit = block.model, 1 / block.weight if block.weight else math.inf
    required = np.isinf(model.places.skip_cost)
    model = model.amend("places", skip_cost=np.where(required, 0.0, model.places.skip_cost))
    model = scale(
        evolve(model, cost_unit=unit, tariff=model.tariff if block.weight else None)
    ).model
    return model.amend("places", skip_cost=np.where(required, np.inf, model.places.skip_cost))


def _with_shared_costs(horizon: Horizon, models: list[Model]) -> list[Model]:
    """Days without customers are left out, but for what their sites cost."""
    opened = horizon.open_cost + np.sum([model.sites.open_cost for model in models], axis=0)
    closed = horizon.closed_cost + np.sum([model.sites.closed_cost for model in models], axis=0)
    models = [model for model in models if model.customers]
    allowed = {"must_open": horizon.must_open, "may_open": horizon.may_open}
    count, priced = len(models), tuple(row for row in horizon.rows if row.cost)

    def sharing(model: Model) -> Model:
        places = np.append(np.zeros(model.customers.stop), horizon.place_cost / count)
        model = model.amend(
            "sites", open_cost=opened / count, closed_cost=closed / count, **allowed
        )
        return model.amend("places", opening_cost=places)

    first, *others = map(sharing, models)
    return [evolve(first, rows=(*first.rows, *priced)), *others]

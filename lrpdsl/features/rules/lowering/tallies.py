"""The quantities of a depot, a group or a plan, as weighted sums of what a plan row counts."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

from lrpdsl.features.rules.lowering.cases import Cases
from lrpdsl.features.rules.lowering.draft import Draft
from lrpdsl.features.rules.lowering.forms import Bend, Form, InexactError, nonlinear
from lrpdsl.features.rules.lowering.spans import increments, span
from lrpdsl.features.rules.lowering.tracks import Weights, carried, total
from lrpdsl.ir import PlanRow, Track
from lrpdsl.problem import Floats
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.rules import CLOCK, Sum, Unknown, Variable, is_variable

Parts = dict[tuple[str, Any], float]  # by a mapping of `PlanRow`, and a key in it


class Tally(NamedTuple):
    constant: float
    parts: Parts
    driven: Track | None = None

    def row(self, name: str, **fields: Any) -> PlanRow:
        mappings: dict[str, Any] = defaultdict(dict)
        for (mapping, key), weight in self.parts.items():
            mappings[mapping][key] = weight
        return PlanRow(name, driven=self.driven, **mappings, **fields)


class Tallies:
    """For the rule at hand. Its owners are its depots or groups, or the one plan."""

    def __init__(self, draft: Draft, scope: str) -> None:
        self.draft = draft
        self.groups = draft.data.groups(draft.rule) if scope == "group" else None
        self._by_row: dict[Sum, dict[int, Tally]] = {}

    def cases(self) -> Cases:
        """Of the groups, or of the plan."""
        firsts = [0] if self.groups is None else [nodes[0] for nodes in self.groups]
        return self.draft.cases(np.ones(len(firsts), bool), place=np.array(firsts, np.int64))

    def of(self, weights: Weights, owner: int) -> Tally:
        value, parts, driven = 0.0, defaultdict[tuple[str, Any], float](float), None
        for quantity, weight in weights.items():
            if isinstance(quantity, Variable):
                found = [Tally(0.0, self._of_depot(quantity.name, owner))]
            elif isinstance(quantity, Sum) and quantity.over in ("depots", "customers"):
                rows = self._rows(quantity)
                found = [rows[node] for node in (self.groups[owner] if self.groups else rows)]
            else:
                assert isinstance(quantity, Sum)
                found, weight = [self._of_routes(quantity, weight)], 1.0
            for tally in found:
                value += weight * tally.constant
                driven = total(self.draft, driven, tally.driven) if tally.driven else driven
                for key, each in tally.parts.items():
                    parts[key] += weight * each
        return Tally(value, {key: weight for key, weight in parts.items() if weight}, driven)

    def span(self, tally: Tally) -> tuple[float, float]:
        """Bounds on it, without its constant."""
        model, bounds = self.draft.model, []
        customers, demand = (
            model.places.most_visits[model.customers].sum(),
            math.fsum(self.draft.demand),
        )
        for side, sign in enumerate((-1.0, 1.0)):
            gains: dict[str, list[tuple[float, float]]] = defaultdict(list)
            for (mapping, key), weight in tally.parts.items():
                most = model.sites.capacity[key] if mapping == "loads" else 1.0
                most = model.sites.most_routes[key[0]] if mapping == "routes" else most
                gains[mapping] += [(sign * weight, float(most))] * (sign * weight > 0)
            bound = sum(weight for name in ("opens", "served") for weight, _ in gains[name])
            for name, in_all in ("loads", demand), ("routes", customers):
                if gains[name]:
                    alone = sum(weight * most for weight, most in gains[name])
                    bound += min(alone, in_all * max(gains[name])[0])
            if tally.driven:
                routes = min(customers, model.fleet_counts.sum())
                bound += routes * (sign * span(self.draft, tally.driven)[side]).max().clip(0)
            bounds.append(sign * float(bound))
        return bounds[0], bounds[1]

    def increments(self, tally: Tally) -> Floats:
        """The numbers that its value is a sum of."""
        demands = np.unique(self.draft.load_steps)
        parts = [w * demands if name == "loads" else [w] for (name, _), w in tally.parts.items()]
        return np.concatenate([[0.0], *parts, increments(tally.driven) if tally.driven else []])

    def _of_depot(self, name: str, depot: int) -> Parts:
        if name == "load":
            return {("loads", depot): 1.0}
        return {("routes", (depot, type_)): 1.0 for type_ in range(len(self.draft.model.vehicles))}

    def _rows(self, quantity: Sum) -> dict[int, Tally]:
        """By node, its term of the sum."""
        if quantity not in self._by_row:
            draft, term = self.draft, quantity.term
            nodes = getattr(draft.model, quantity.over)
            (idle, _), (active, factors) = (
                _straight(draft.rows(nodes, state), term) for state in (False, True)
            )
            state = "opens" if quantity.over == "depots" else "served"
            is_first = draft.model.sites.is_first
            self._by_row[quantity] = rows = {}
            for node, off, on in zip(nodes, idle.tolist(), active.tolist(), strict=True):
                is_further = state == "opens" and not is_first[node]
                rows[node] = Tally(0.0 if is_further else off, {(state, node): on - off})
                for variable, factor in factors.items():
                    keys = self._of_depot(str(variable), node)
                    rows[node].parts.update(dict.fromkeys(keys, float(factor[node])))
        return self._by_row[quantity]

    def _of_routes(self, quantity: Sum, weight: float) -> Tally:
        draft, tracks = self.draft, list[Track]()
        each, factors = np.zeros(draft.kind_count), {quantity: np.ones(draft.kind_count)}
        read: dict[Unknown, Floats] = dict(factors.items())
        if quantity.over == "routes":
            each, read = _straight(draft.routes(), quantity.term)
        for part, factor in read.items():
            (track,) = carried(draft, {part: 1.0}, "route")
            if not track.is_sum or (is_variable(part, *CLOCK) and draft.delays):
                why = "includes waits or breaks" if track.is_sum else "does more than add up"
                raise InexactError(part, f"'{part}' {why}, so it cannot be summed over a plan")
            if is_variable(part, *CLOCK) and (weight * factor < 0).any():
                raise InexactError(part, f"it asks for a longer '{part}'")
            each = each + factor * track.start
            for table in track.legs, track.stops:
                for name in "adds", "per_distance":
                    table[name] = (table[name].T * weight * factor).T
            tracks.append(evolve(track, start=0 * track.start))
        by_kind = np.ndenumerate(weight * each[draft.model.kinds])
        parts: Parts = {("routes", key): float(value) for key, value in by_kind}
        return Tally(0.0, parts, total(draft, *tracks))


def _straight(cases: Cases, term: Expression) -> tuple[Floats, dict[Unknown, Floats]]:
    """By case, the constant of a straight sum, and the factor of each quantity."""
    form = cases.checked(cases.form(term), True, term)
    cases.refuse_unless(np.isfinite(form.constant), term, f"'{term}' is infinite")
    return np.broadcast_to(form.constant, cases.live.shape), factors_of(form, term)


def factors_of(form: Form, node: Expression) -> dict[Unknown, Floats]:
    factors = {}
    for product, factor in form.varying.items():
        if len(product) > 1 or isinstance(product[0], Bend):
            raise nonlinear(node, product)
        factors[product[0]] = factor
    return factors

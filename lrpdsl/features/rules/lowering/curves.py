"""A cost that bends or jumps, as curves that each follow one weighted sum."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lrpdsl.features.rules.lowering.cases import Cases
from lrpdsl.features.rules.lowering.forms import (
    Bend,
    Form,
    InexactError,
    Numbers,
    Product,
    bend_value,
    nonlinear,
)
from lrpdsl.features.rules.lowering.spans import just_below
from lrpdsl.features.rules.lowering.tracks import Weights
from lrpdsl.ir import Kink
from lrpdsl.problem import Floats
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.rules import TrackValue, Unknown

MOST_KINKS = 1000
NOISE = 1e-12
Direction = tuple[tuple[Unknown, float], ...]  # weights, of which the first is 1


def priced(
    cases: Cases, node: Expression, weight: Numbers
) -> tuple[Floats, dict[Unknown, Floats], Form]:
    """The constant, the prices of the quantities that are in no curve, and the rest."""
    form = cases.checked(cases.form(node).times(weight), weight != 0, node)
    fixed, prices = form.constant + np.zeros(cases.live.shape), dict[Unknown, Floats]()
    for product, factor in form.varying.items():
        (quantity, *others), rest = product, form.without(product)
        if others or isinstance(quantity, Bend | TrackValue) or quantity in rest.unknowns():
            continue
        if (factor >= 0).all() and (fixed >= 0).all():
            prices[quantity] = factor
    return fixed, prices, form.without((), *((quantity,) for quantity in prices))


def curves(form: Form, owner: int, node: Expression) -> Iterator[tuple[Weights, Form]]:
    """One owner's form without its constant, in parts that each depend on one weighted sum."""
    own = _of_owner(form, owner).without(())
    parts: dict[Direction, dict[Product, float]] = {}
    for bends, terms in sorted(_by_bends(own).items(), key=lambda entry: not entry[0]):
        directions = set(_directions(Form(terms), node))
        if not bends and not directions <= parts.keys():
            for product, factor in terms.items():
                (direction,) = _directions(Form({product: factor}), node)
                parts.setdefault(direction, {})[product] = factor
        elif len(directions) > 1:
            raise InexactError(node, f"'{bends[0]}' ties together several quantities")
        else:
            parts.setdefault(directions.pop() if directions else (), {}).update(terms)
    return ((dict(direction), Form(terms)) for direction, terms in parts.items())


class CostCurve:
    """A form along its weighted sum, from `low` to `high`. It may fall first, and then rise."""

    def __init__(self, weights: Weights, form: Form, low: float, high: float, node: Expression):
        self.form, self.node, self.pivot = form, node, next(iter(weights), None)
        self.ends = self._ends(form, np.unique([low, max(low, high)]))
        intercepts, slopes = self._lines(form, self.ends)
        self.values = intercepts + slopes * self.ends
        self.noise = NOISE * (np.abs(intercepts) + np.abs(slopes * self.ends))
        self.lowest = int(np.argmax(self.values <= self.values.min() + self.noise))
        self.least = float(self.values[self.lowest])

    def kinks(self, sign: int, amounts: Numbers, tolerance: float) -> list[Kink]:
        """Of its rise above its least value, along the sum of `amounts` times `sign`."""
        ends, values, noise = (a[self.lowest :: sign] for a in (self.ends, self.values, self.noise))
        intercepts, slopes = self._lines(self.form, (ends[1:] + ends[:-1]) / 2)
        # The jumps just after each piece's start, and just before its end.
        after = intercepts + slopes * ends[:-1] - values[:-1]
        before = values[1:] - intercepts - slopes * ends[1:]
        after[np.abs(after) <= noise[:-1] + NOISE * np.abs(intercepts)] = 0.0
        before[np.abs(before) <= noise[1:] + NOISE * np.abs(intercepts)] = 0.0
        if (np.r_[after, before, sign * slopes] < 0).any():
            remedy = "let it grow, as with min(...) for a discount"
            raise InexactError(self.node, "the cost falls again after it has risen", remedy)
        changes = [*zip(sign * ends[:-1], after, np.diff(sign * slopes, prepend=0.0), strict=True)]
        changes += zip(
            just_below(sign * ends[1:], amounts, tolerance), before, 0 * before, strict=True
        )
        kinks: dict[float, Floats] = defaultdict(lambda: np.zeros(2))
        for threshold, *change in changes:
            kinks[float(threshold) + 0.0] += change
        return [Kink(at, *each.tolist()) for at, each in sorted(kinks.items()) if each.any()]

    def _lines(self, form: Form, sums: Floats) -> tuple[Floats, Floats]:
        """The intercepts and slopes of the straight lines that it follows at these sums."""
        lines = np.zeros((2, len(sums)))
        for product, factor in form.terms.items():
            intercept, slope = np.full(len(sums), factor), np.zeros(len(sums))
            for part in product:
                own, rate = np.zeros(len(sums)), np.full(len(sums), float(part == self.pivot))
                if isinstance(part, Bend):
                    own, rate = self._lines(part.argument, sums)
                    value = bend_value(part.shape, own + rate * sums, part.argument.slack / 100)
                    follows = (value > 0) & (part.shape == "hinge")
                    own, rate = np.where(follows, own, value), np.where(follows, rate, 0.0)
                intercept, slope = intercept * own, slope * own + intercept * rate
            lines += intercept, np.nan_to_num(slope)
        return lines[0], np.where(np.abs(lines[1]) > NOISE * self._steepest(form), lines[1], 0.0)

    @staticmethod
    def _steepest(form: Form) -> float:
        """Slopes that cancel leave a remainder that is small beside this."""
        plain = [
            abs(factor) for key, factor in form.varying.items() if not isinstance(key[0], Bend)
        ]
        return float(max(plain, default=0.0))

    def _ends(self, form: Form, ends: Floats) -> Floats:
        """With those added between which the form is straight."""
        for bend in dict.fromkeys(f for key in form.terms for f in key if isinstance(f, Bend)):
            ends = self._ends(bend.argument, ends)
            found, lines = [ends], self._lines(bend.argument, (ends[1:] + ends[:-1]) / 2)
            for (start, end), intercept, slope in zip(pairwise(ends), *lines, strict=True):
                if not (slope and math.isfinite(intercept)):
                    continue
                levels = np.zeros(1)
                if bend.shape == "stair":
                    least, most = sorted(intercept + slope * at for at in (start, end))
                    if most - least + sum(map(len, found)) > MOST_KINKS:
                        reason = f"'{bend}' may take more than the limit of {MOST_KINKS:,} steps"
                        remedy = "limit its quantity with a capacity, max_distance or max_duration"
                        raise InexactError(bend.node, reason, remedy)
                    levels = np.arange(math.ceil(least), most, dtype=float)
                # Rounding restores the plain number, such as the 36 of 3 / (1 / 12).
                at = np.array([float(f"{each:.15g}") for each in (levels - intercept) / slope])
                found.append(at[(start < at) & (at < end)])
            ends = np.unique(np.concatenate(found))
        return ends


def _of_owner(form: Form, owner: int, bends: dict[Bend, Bend] | None = None) -> Form:
    known = {} if bends is None else bends

    def own(values: Floats) -> float:
        return float(np.ravel(values)[owner if np.size(values) > 1 else 0])

    terms: dict[Product, float] = {}
    for product, factor in form.terms.items():
        if own(factor):
            for bend in (part for part in product if isinstance(part, Bend) and part not in known):
                known[bend] = Bend(bend.shape, _of_owner(bend.argument, owner, known), bend.node)
            terms[tuple(known[p] if isinstance(p, Bend) else p for p in product)] = own(factor)
    return Form(terms, own(form.slack))


def _by_bends(form: Form) -> dict[Product, dict[Product, float]]:
    groups: dict[Product, dict[Product, float]] = {}
    for product, factor in form.varying.items():
        groups.setdefault(tuple(p for p in product if isinstance(p, Bend)), {})[product] = factor
    return groups


def _directions(form: Form, node: Expression) -> Iterator[Direction]:
    for bends, terms in _by_bends(form).items():
        weights: dict[Unknown, float] = {}
        for product, factor in terms.items():
            sloped = tuple(p for p in product if not isinstance(p, Bend) or p.shape == "hinge")
            if len(sloped) > 1:
                raise nonlinear(node, sloped)
            weights |= {part: factor for part in product if not isinstance(part, Bend)}
        if ordered := sorted(weights, key=str):
            yield tuple((q, float(f"{weights[q] / weights[ordered[0]]:.14g}")) for q in ordered)
        for bend in bends:
            assert isinstance(bend, Bend)
            yield from _directions(bend.argument, node)

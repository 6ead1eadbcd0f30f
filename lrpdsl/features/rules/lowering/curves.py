"""A cost that bends or jumps, as curves that each follow one weighted sum."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from lrpdsl.features.rules.lowering.forms import (
    Bend,
    Form,
    InexactError,
    Product,
    bend_value,
    nonlinear,
)
from lrpdsl.features.rules.lowering.tracks import Weights
from lrpdsl.ir import Kink
from lrpdsl.problem import Floats
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.rules import Unknown

MOST_KINKS = 1000
Direction = tuple[tuple[Unknown, float], ...]  # weights, of which the first is 1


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


class Curve:
    """A form along its weighted sum, from `low` to `high`. It may fall first, and then rise."""

    def __init__(self, weights: Weights, form: Form, low: float, high: float, node: Expression):
        self.form, self.node, self.pivot = form, node, next(iter(weights), None)
        self.ends = self._points(form, np.unique([low, max(low, high)]))
        self.values = self._at(form, self.ends)[0]
        noise = 1e-12 * np.abs(self.values).max()
        self.lowest = int(np.argmax(self.values <= self.values.min() + noise))
        self.least = float(self.values[self.lowest])

    def kinks(self, sign: int, just_below: Callable[[float], float]) -> list[Kink]:
        """Of its rise above its least value, along the sum times `sign`."""
        ends, values = self.ends[self.lowest :: sign], self.values[self.lowest :: sign]
        middles = (ends[1:] + ends[:-1]) / 2
        inner, slopes = self._at(self.form, middles)
        noise, kinks, before = 1e-9 * np.abs(self.values).max(), dict[float, Floats](), 0.0
        for piece, slope in enumerate(slopes.tolist()):
            start, end = ends[piece : piece + 2].tolist()
            half = slope * (end - start) / 2
            first, last = (
                inner[piece] - half - values[piece],
                values[piece + 1] - inner[piece] - half,
            )
            if min(first, last, half) < -noise:
                reason = "the cost falls again after it has risen"
                raise InexactError(
                    self.node, reason, "let it grow, as with min(...) for a discount"
                )
            changes = [(sign * start, first * (first > noise), sign * slope - before)]
            changes += [(just_below(sign * end), last, 0.0)] if last > noise else []
            for threshold, *change in changes:
                kinks[threshold] = kinks.get(threshold, np.zeros(2)) + change
            before = sign * slope
        return [Kink(at + 0.0, *each.tolist()) for at, each in sorted(kinks.items()) if each.any()]

    def _at(self, form: Form, sums: Floats) -> tuple[Floats, Floats]:
        """Its values and slopes."""
        values, slopes = np.zeros(len(sums)), np.zeros(len(sums))
        for product, factor in form.terms.items():
            value, slope = np.full(len(sums), factor), np.zeros(len(sums))
            for part in product:
                if isinstance(part, Bend):
                    inner, rate = self._at(part.argument, sums)
                    own = bend_value(part.shape, inner, 1e-2 * part.argument.slack)
                    rate = rate * (inner > 0) * (part.shape == "hinge")
                else:
                    own, rate = sums * (part == self.pivot), np.full(len(sums), part == self.pivot)
                value, slope = value * own, slope * own + np.where(rate, value * rate, 0.0)
            values, slopes = values + value, slopes + np.nan_to_num(slope)
        return values, slopes

    def _points(self, form: Form, points: Floats) -> Floats:
        """With those added between which the form is straight."""
        for bend in dict.fromkeys(f for key in form.terms for f in key if isinstance(f, Bend)):
            points = self._points(bend.argument, points)
            middles = (points[1:] + points[:-1]) / 2
            found = [points]
            pieces = zip(pairwise(points), middles, *self._at(bend.argument, middles), strict=True)
            for (start, end), middle, value, slope in pieces:
                if not (slope and math.isfinite(value)):
                    continue
                reach = abs(slope) * (end - middle) if bend.shape == "stair" else 0.0
                if 2 * reach + len(points) > MOST_KINKS:
                    reason = f"'{bend}' may take more than the limit of {MOST_KINKS:,} steps"
                    remedy = "limit its quantity with a capacity, max_distance or max_duration"
                    raise InexactError(bend.node, reason, remedy)
                levels = (
                    np.arange(math.ceil(value - reach), value + reach) if reach else np.zeros(1)
                )
                crossings = middle + (levels - value) / slope
                # Rounding restores the plain number that the way by the middle blurs.
                crossings = crossings.round(13 - math.ceil(math.log10(abs(middle) + end - start)))
                found.append(crossings[(start < crossings) & (crossings < end)])
            points = np.unique(np.concatenate(found))
        return points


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

"""A condition as limits on straight sums, all of which must hold."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lrpdsl.features.rules.lowering.cases import Cases
from lrpdsl.features.rules.lowering.forms import Bend, Form, InexactError, Numbers, constant
from lrpdsl.features.rules.lowering.spans import just_below
from lrpdsl.features.rules.lowering.tallies import factors_of
from lrpdsl.features.rules.lowering.tracks import Weights
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats
from lrpdsl.problem.expressions import COMPARISONS, Binary, Call, Expression, Literal, Unary
from lrpdsl.problem.rules import Rule, Unknown

OPPOSITES = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}
MOST_PROPORTIONS = 1000
MOST_HINGES = 8


class Limit(NamedTuple):
    """The weighted sum is at most `most`, which is by case, and infinite where it is free."""

    weights: Weights
    most: Floats
    is_strict: bool
    tolerance: float

    def on(self, increments: Numbers, offset: Numbers = 0.0) -> Floats:
        """The limit on a sum of `increments` that is `offset` ahead of the weighted sum."""
        most = self.most + offset
        return just_below(most, increments, self.tolerance) if self.is_strict else most


class Clause(NamedTuple):
    form: Form  # at most 0, in the cases of the mask
    is_strict: bool
    mask: Mask


def limits(cases: Cases, rule: Rule) -> tuple[Mask, list[Limit]]:
    """The cases that break the rule whatever the plan, and the limits in the others."""
    node, barred, found = rule.expression, np.zeros(cases.live.shape, bool), []
    if rule.where:
        exempt = Unary("not", rule.where, location=rule.where.location, type="truth")
        node = Binary("or", exempt, node, location=rule.where.location, type="truth")
    for clause in _clauses(cases, node, cases.live, False):
        for form, is_strict, mask in _unbent(clause, rule.expression, MOST_HINGES):
            form = cases.checked(form, mask, rule.expression)
            value, is_free = form.constant + 0.0 * mask, mask.copy()
            factors = factors_of(form, rule.expression)
            for weights, scale in proportions(factors, mask & np.isfinite(value), rule.expression):
                tolerance = cases.magnitudes.tolerance(next(iter(weights)))
                spare = form.slack / scale - tolerance
                spare = np.where(np.abs(spare) > 1e-6 * tolerance, spare, 0.0)
                most = -value / scale + (-spare if is_strict else spare)
                found.append(
                    Limit(weights, np.where(scale > 0, most, math.inf), is_strict, tolerance)
                )
                is_free &= ~(scale > 0)
            barred |= is_free & (value >= -form.slack if is_strict else value > form.slack)
    return barred, found


def proportions(
    factors: dict[Unknown, Floats], mask: Mask, node: Expression
) -> Iterator[tuple[Weights, Floats]]:
    """Each set of weights, of which the first is 1 or -1, and by case its scale, or NaN."""
    table = np.array([np.where(mask, factor, 0.0) for factor in factors.values()])
    for _ in range(MOST_PROPORTIONS):
        if not (left := table.any(axis=0)).any():
            return
        case = table.reshape(len(table), -1)[:, left.argmax()]
        pivot = int(np.flatnonzero(case)[0])
        weights, scale = case / abs(case[pivot]), table[pivot] * np.sign(case[pivot])
        alike = np.isclose(table, np.multiply.outer(weights, scale), 1e-12, 0).all(axis=0)
        alike &= scale > 0
        named = {name: w for name, w in zip(factors, weights.tolist(), strict=True) if w}
        yield named, np.where(alike, scale, math.nan)
        table = np.where(alike, 0.0, table)
    raise InexactError(node, "its quantities are weighed differently in too many cases")


def _clauses(cases: Cases, node: Expression, mask: Mask, negated: bool) -> Iterator[Clause]:
    def settled(part: Expression) -> Numbers:
        """By case whether it holds, or None if the plan has a say."""
        if any(isinstance(each, Unknown) and not _is_given(cases, each) for each in part.walk()):
            return None
        return cases.checked(cases.truth(part), mask, part).constant != 0

    if not mask.any():
        return
    match node:
        case Unary("not", operand):
            yield from _clauses(cases, operand, mask, not negated)
        case Binary("and" | "or" as word, left, right):
            is_either = (word == "or") != negated
            if (holds := settled(left)) is None and is_either:
                left, right, holds = right, left, settled(right)
            if holds is None and is_either:
                reason = f"it is a choice between '{right}' and '{left}', which the plan decides"
                remedy = "limit a sum instead, as in a + b <= 1 for tracks that are 0 or 1"
                raise InexactError(node, reason, remedy)
            if not is_either:
                yield from _clauses(cases, left, mask, negated)
            undecided = True if holds is None else holds == (word == "and")
            yield from _clauses(cases, right, mask & undecided, negated)
        case _ if (holds := settled(node)) is not None:
            yield Clause(constant(holds == negated), False, mask)
        case Call("if", (condition, then, otherwise)) if (holds := settled(condition)) is not None:
            yield from _clauses(cases, then, mask & holds, negated)
            yield from _clauses(cases, otherwise, mask & np.logical_not(holds), negated)
        case Binary(symbol, left, right) if symbol in COMPARISONS:
            symbol, gap = (
                OPPOSITES[symbol] if negated else symbol,
                cases.form(left) - cases.form(right),
            )
            if symbol == "!=":
                raise InexactError(node, "it allows values on both sides of one", "use < or >")
            for sign in {"<": [1.0], ">": [-1.0], "=": [1.0, -1.0]}[symbol[0]]:
                yield Clause(gap.times(sign), symbol in ("<", ">"), mask)
        case _:
            zero = Literal(0.0, "0", location=node.location, type="number")
            yield from _clauses(
                cases, Binary("!=", node, zero, location=node.location), mask, negated
            )


def _is_given(cases: Cases, quantity: Expression) -> bool:
    return not cases.form(quantity).varying


def _unbent(clause: Clause, node: Expression, hinges_left: int) -> Iterator[Clause]:
    """A limit on a max is a limit on each of its values, and one on a ceil is a whole limit."""
    form, is_strict, mask = clause.form.only(clause.mask), clause.is_strict, clause.mask
    for product, factor in form.varying.items():
        bend, rest = product[0], form.without(product)
        if len(product) > 1 or not isinstance(bend, Bend):
            continue
        used = factor != 0
        if bend.shape == "hinge" and (factor >= 0).all() and hinges_left:
            beyond = rest + bend.argument.only(used).times(factor)
            yield from _unbent(Clause(rest, is_strict, mask), node, hinges_left - 1)
            yield from _unbent(Clause(beyond, is_strict, used), node, hinges_left - 1)
            return
        if bend.shape == "stair" and not rest.only(used).varying:
            ratio = -rest.constant / np.abs(np.where(used, factor, 1.0))
            whole = np.ceil(ratio - 1e-9) - 1 if is_strict else np.floor(ratio + 1e-9)
            for each in (
                Clause(rest, is_strict, mask & ~used),
                Clause(bend.argument - constant(whole), False, factor > 0),
                Clause(-bend.argument - constant(whole + 1), True, factor < 0),
            ):
                yield from _unbent(each, node, hinges_left)
            return
    yield Clause(form, is_strict, mask)

"""An expression as a polynomial in what a plan decides, with an array for each coefficient."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal

import numpy as np
from attrs import frozen

from lrpdsl.problem import Diagnostic, SpecError
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.rules import Unknown

Numbers = Any  # a number, or an array that broadcasts to a grid of cases
Shape = Literal["hinge", "stair", "step", "drop"]
MOST_TERMS = 5000
LARGEST = 1e15  # solvers take anything larger for infinity
EXTENSIONS = "a Python extension can state it: see docs/extensions.md"


class InexactError(SpecError):
    """A rule has a shape that the back ends cannot take exactly."""

    def __init__(self, node: Expression, reason: str, remedy: str = "") -> None:
        suggestion = f"{remedy}; or else {EXTENSIONS}" if remedy else EXTENSIONS
        message = f"this rule cannot be solved exactly: {reason}"
        super().__init__(Diagnostic(message, node.location, suggestion))


@frozen(eq=False)
class Bend:
    """Of its argument x: a hinge is max(x, 0), a stair ceil(x), a step x > 0 and a drop x <= 0."""

    shape: Shape
    argument: "Form"
    node: Expression

    def __str__(self) -> str:
        return str(self.node)


Factor = Unknown | Bend
Product = tuple[Factor, ...]


@frozen(eq=False, slots=False)
class Form:
    """A coefficient is NaN where the tables give no value."""

    terms: dict[Product, Numbers]
    slack: Numbers = 0.0  # its tolerance, as the meaning works it out

    @property
    def constant(self) -> Numbers:
        return self.terms.get((), 0.0)

    @property
    def varying(self) -> dict[Product, Numbers]:
        return {product: weight for product, weight in self.terms.items() if product}

    @cached_property
    def size(self) -> int:
        """Its terms, with those inside its bends."""
        bends = (part for product in self.terms for part in product if isinstance(part, Bend))
        return len(self.terms) + sum(bend.argument.size for bend in bends)

    def __add__(self, other: "Form") -> "Form":
        terms = dict(self.terms)
        for product, weight in other.terms.items():
            terms[product] = terms.get(product, 0.0) + weight
        kept = {product: weight for product, weight in terms.items() if np.any(weight)}
        return Form(kept, np.maximum(self.slack, other.slack))

    def __neg__(self) -> "Form":
        return self.times(-1.0)

    def __sub__(self, other: "Form") -> "Form":
        return self + -other

    def times(self, factor: Numbers) -> "Form":
        terms = {product: _product(weight, factor) for product, weight in self.terms.items()}
        return Form(terms, _product(self.slack, np.where(np.isfinite(factor), np.abs(factor), 0)))

    def over(self, divisor: Numbers) -> "Form":
        divisor = np.where(divisor == 0, math.nan, divisor)
        terms = {product: weight / divisor for product, weight in self.terms.items()}
        return Form(terms, self.slack / np.abs(divisor))

    def multiplied(self, other: "Form", node: Expression) -> "Form":
        _check_size(len(self.terms) * other.size + len(other.terms) * self.size, node)
        terms: dict[Product, Numbers] = {}
        for first, factor in self.terms.items():
            for second, weight in other.terms.items():
                product = tuple(sorted(first + second, key=str))
                terms[product] = terms.get(product, 0.0) + _product(weight, factor)
        slacks = self.times(other.constant).slack, other.times(self.constant).slack
        return Form(terms, np.maximum(*slacks))

    def only(self, mask: Numbers) -> "Form":
        """It is 0 outside `mask`, and has no term that is 0 throughout."""
        terms = {product: np.where(mask, weight, 0.0) for product, weight in self.terms.items()}
        kept = {product: weight for product, weight in terms.items() if weight.any()}
        return Form(kept, np.where(mask, self.slack, 0.0))

    def without(self, *products: Product) -> "Form":
        return Form({key: w for key, w in self.terms.items() if key not in products}, self.slack)

    def unknowns(self) -> Iterator[Unknown]:
        for product in self.terms:
            for factor in product:
                yield from factor.argument.unknowns() if isinstance(factor, Bend) else [factor]


def constant(value: Numbers, slack: Numbers = 0.0) -> Form:
    return Form({(): np.asarray(value, float)}, slack)


def bent(shape: Shape, argument: Form, node: Expression) -> Form:
    slack = argument.slack if shape == "hinge" else 0.0
    if argument.varying:
        _check_size(argument.size, node)
        return Form({(Bend(shape, argument, node),): 1.0}, slack)
    return constant(bend_value(shape, argument.constant, argument.slack), slack)


def negation(truth: Form) -> Form:
    """A single comparison stays a single term, so that a chain of `if` stays short."""
    match list(truth.terms.items()):
        case [((Bend("step" | "drop" as shape, argument, node),), factor)] if np.all(factor == 1):
            return bent("drop" if shape == "step" else "step", argument, node)
    return constant(1.0) - truth


def _check_size(terms: int, node: Expression) -> None:
    if terms > MOST_TERMS:
        reason = f"written out, it has more than the limit of {MOST_TERMS:,} terms"
        raise InexactError(node, reason, "split it into several rules")


def bend_value(shape: str, value: Numbers, slack: Numbers) -> Numbers:
    if shape in ("step", "drop"):
        return np.where(np.isnan(value), math.nan, (value > slack) == (shape == "step"))
    return np.maximum(value, 0.0) if shape == "hinge" else np.ceil(value - slack)


def nonlinear(node: Expression, product: Product) -> InexactError:
    """The refusal of a term that is not one plain quantity."""
    if len(product) > 1:
        return InexactError(node, f"it multiplies '{product[0]}' by '{product[1]}'")
    return InexactError(node, f"'{product[0]}' bends or jumps, where only a plain sum will do")


def _product(first: Numbers, second: Numbers) -> Numbers:
    """Nothing times infinity is nothing, but a missing value stays missing."""
    is_nothing = ((first == 0) & np.isinf(second)) | ((second == 0) & np.isinf(first))
    return np.where(is_nothing, 0.0, first * second)

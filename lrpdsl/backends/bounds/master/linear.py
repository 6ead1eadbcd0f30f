"""The variables and rows of the master problem, other than its routes."""

import enum
import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike

from lrpdsl.ir import Mask
from lrpdsl.problem import Floats, Integers
from lrpdsl.runtime.highs import Program

Entries = tuple[Integers, Integers, Floats]  # each one's row, its column and its value
Term = tuple[ArrayLike, ArrayLike]  # coefficients, and their variables


class BranchRank(enum.IntEnum):
    """The order of branching."""

    DEPOT_COUNT = 0
    SITE = 1
    ROUTE_COUNT = 2
    PIECE = 3
    SUPPLY_ARC = 4
    DEPOT_ROUTES = 5
    SKIP = 6
    CONTINUOUS = 7


class VariableRange(NamedTuple):
    variable: int
    lower: float
    upper: float


@frozen(eq=False)
class ArcSet:
    """The arcs from `tails` to `heads` on a day's routes of `fleets`."""

    day: int
    tails: Mask
    heads: Mask
    fleets: Mask


@frozen(eq=False)
class Subset:
    """A route's pairs of visits to the `members`, with only stops of the `memory` between."""

    day: int
    members: Mask
    memory: Mask


@frozen(eq=False)
class MasterRow:
    """`lower <= coefficients @ variables + the number of arcs, or of a subset's pairs <= upper`."""

    lower: float
    upper: float
    variables: Integers = field(factory=lambda: np.zeros(0, np.int64))
    coefficients: Floats = field(factory=lambda: np.zeros(0))
    arcs: ArcSet | None = None
    key: Hashable = None  # names a cut, which may be dropped; other rows stay
    subset: Subset | None = None
    give: float = 0.0  # by which `upper` rises while the master is eased


def row(
    *terms: Term,
    lower: float = -math.inf,
    upper: float = math.inf,
    arcs: ArcSet | None = None,
    key: Hashable = None,
    give: float = 0.0,
) -> MasterRow:
    variables, coefficients = [np.zeros(0, np.int64)], [np.zeros(0)]
    for weights, indices in terms:
        variables.append(np.ravel(indices).astype(np.int64))
        coefficients.append(np.full(np.shape(indices), weights, float).ravel())
    return MasterRow(
        lower, upper, np.concatenate(variables), np.concatenate(coefficients), arcs, key, give=give
    )


def entries(rows: Sequence[MasterRow]) -> Entries:
    """The coefficients of the variables, row by row."""
    return (
        np.repeat(np.arange(len(rows)), [len(row.variables) for row in rows]),
        np.concatenate([row.variables for row in rows]),
        np.concatenate([row.coefficients for row in rows]),
    )


def by_row(count: int, *parts: Entries) -> Entries:
    """The entries in order of row, with where each of `count` rows starts, and the last ends."""
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(rows, kind="stable")
    return np.searchsorted(rows[order], np.arange(count + 1)), columns[order], values[order]


class LinearModel:
    """Variables, each between finite limits, and rows over them alone."""

    def __init__(self) -> None:
        self.costs, self.lower, self.upper = np.zeros((3, 0))
        self.ranks = np.zeros(0, np.int64)
        self.rows: list[MasterRow] = []

    def add(
        self, costs: ArrayLike, lower: ArrayLike, upper: ArrayLike, rank: BranchRank
    ) -> Integers:
        """New variables, in the shape of the arguments. An infinite cost fixes one at 0."""
        costs, lower, upper = np.broadcast_arrays(costs, lower, upper)
        first, usable = len(self.costs), np.isfinite(costs)
        self.costs = np.append(self.costs, np.where(usable, costs, 0.0))
        self.lower = np.append(self.lower, lower)
        self.upper = np.append(self.upper, np.where(usable, upper, 0.0))
        self.ranks = np.append(self.ranks, np.full(costs.size, rank))
        return np.arange(first, first + costs.size).reshape(costs.shape)

    def at_most(self, limit: float, *terms: Term) -> None:
        self.rows.append(row(*terms, upper=limit))

    def balance(self, *terms: Term) -> None:
        self.rows.append(row(*terms, lower=0.0, upper=0.0))

    def total(self, parts: Integers, least: float, most: float, rank: BranchRank) -> int:
        """A variable for the sum of `parts`, to limit or to branch on."""
        most = min(most, self.upper[parts].sum())
        total = int(self.add(0.0, 0.0, most, rank))
        self.balance((1, parts), (-1, total))
        if least > 0:
            self.at_most(-least, (-1, total))
        return total

    def program(self, costs: ArrayLike = (), *columns: Entries) -> Program:
        """As a MILP, with further binary variables that have these `costs` and `columns`."""
        rows, ones = self.rows, np.ones(np.shape(costs))
        shifted = [(within, at + len(self.costs), values) for within, at, values in columns]
        return Program(
            np.append(self.costs, costs),
            np.append(self.lower, 0 * ones),
            np.append(self.upper, ones),
            np.append(self.ranks != BranchRank.CONTINUOUS, ones > 0),
            np.array([row.lower for row in rows], float),
            np.array([row.upper for row in rows], float),
            *by_row(len(rows), entries(rows), *shifted),
        )

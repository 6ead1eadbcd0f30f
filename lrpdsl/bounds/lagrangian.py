"""The bound that any duals prove. Nothing here trusts the LP solver."""

from typing import NamedTuple

import numpy as np

from lrpdsl.bounds.table import RowTable
from lrpdsl.problem import Floats

# Of the sizes of the terms: several times what summing them in floating point can lose.
ROUNDING = 2e-15


class Proof(NamedTuple):
    bound: float
    flips: Floats  # by depot: how much more opening it costs, or if negative, closing it


def lagrangian(
    table: RowTable, lower: Floats, upper: Floats, duals: Floats, gains: Floats
) -> Proof:
    """The bound, if no route from a depot gains more than its `gains` for each of its customers.

    `lower` and `upper` limit the skeleton's variables, and `duals` have the right signs.
    """
    skeleton = table.skeleton
    facts, is_open = skeleton.facts, skeleton.is_open
    rows, variables, coefficients = table.entries
    paid = coefficients * duals[rows]
    reduced = skeleton.costs - np.bincount(variables, paid, len(lower))
    sides = np.where(duals > 0, table.lower, np.where(duals < 0, table.upper, 0.0))
    # Every customer is charged one rate, and a depot that gains more pays the rest when open.
    rates = np.append(gains, 0.0)[:, None]
    flips = reduced[is_open] - (gains - rates).clip(0) * facts.most_customers
    opening = np.minimum(flips * lower[is_open], flips * upper[is_open]).sum(axis=1)
    best = int((opening - rates[:, 0] * len(facts.demand)).argmax())
    reduced[is_open] = flips[best]
    values = np.where(reduced > 0, lower, upper)
    shared = -rates[best, 0] * len(facts.demand)
    terms = np.r_[duals * sides, reduced * values, shared, facts.cost_if_all_closed]
    error = ROUNDING * (np.abs(terms).sum() + np.abs(paid * values[variables]).sum())
    return Proof(float(terms.sum() - error), flips[best])

"""The bound that any duals prove. Nothing here trusts the LP solver."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.master.table import RowTable
from lrpdsl.problem import Floats

# Of the sizes of the terms: several times what summing them in floating point can lose.
ROUNDING = 2e-15


class DualProof(NamedTuple):
    bound: float
    flips: Floats  # by depot: how much more opening it costs, or if negative, closing it


def lagrangian(
    table: RowTable, lower: Floats, upper: Floats, duals: Floats, tolls: Floats
) -> DualProof:
    """The bound, if no route gains more than the `tolls`, by depot and customer, of its stops.

    The customers of all days follow each other. `lower` and `upper` limit the layout's variables,
    and `duals` have the right signs.
    """
    layout = table.layout
    is_open = layout.is_open
    rows, variables, coefficients = table.entries
    paid = coefficients * duals[rows]
    reduced = layout.costs - np.bincount(variables, paid, len(lower))
    sides = np.where(duals > 0, table.lower, np.where(duals < 0, table.upper, 0.0))
    slack = reduced[is_open].clip(0) * (lower[is_open] == 0)
    common = _common_tolls(tolls, slack)
    reduced[is_open] -= (tolls - common).clip(0).sum(axis=1)
    values = np.where(reduced > 0, lower, upper)
    terms = np.r_[duals * sides, reduced * values, -common, layout.constant]
    error = ROUNDING * (np.abs(terms).sum() + np.abs(paid * values[variables]).sum())
    return DualProof(float(terms.sum() - error), reduced[is_open])


def _common_tolls(tolls: Floats, slack: Floats) -> Floats:
    """What each customer is charged whoever serves it. An open depot pays the rest of its tolls.

    Any choice is valid. This one leaves each depot what its reduced cost can bear for nothing.
    """
    common = np.zeros(tolls.shape[1])
    for depot in np.argsort(slack):
        rest = (tolls[depot] - common).clip(0)
        if (total := rest.sum()) > slack[depot]:
            common += rest * (1 - slack[depot] / total)
    return common

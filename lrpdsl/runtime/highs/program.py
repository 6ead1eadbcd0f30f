"""What is handed to a solver, and what comes back."""

import math
from typing import Literal, NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from lrpdsl.problem import Floats, Integers

# HiGHS refuses a coefficient from here on.
LARGEST_NUMBER = 1e15


@frozen(eq=False)
class Program:
    """Minimise `offset + costs @ x`. The matrix is by rows, as in SciPy's `csr_array`."""

    costs: Floats
    lower: Floats
    upper: Floats
    is_integer: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats
    row_starts: Integers  # one more than there are rows
    columns: Integers
    coefficients: Floats
    offset: float = 0.0


class Assignment(NamedTuple):
    """Values for some columns. The solver finds the best values for the others."""

    columns: Integers
    values: Floats


@frozen(eq=False)
class Outcome:
    """How a solve ended, with the best solution and the best proved bound."""

    status: Literal["optimal", "infeasible", "stopped", "failed"] = "stopped"
    objective: float = math.inf
    values: Floats | None = None
    bound: float = -math.inf
    message: str = ""  # why it failed

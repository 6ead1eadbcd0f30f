"""Rows and columns in units that suit a solver's absolute tolerances.

An extension writes in the spec's units, which may be grams or gigatonnes. Each factor is a power
of two, so nothing is rounded.
"""

import math

import numpy as np
from attrs import evolve

from lrpdsl.problem import Floats, Integers
from lrpdsl.runtime.highs import Program

ROUNDS = 4
USUAL = 10  # powers of two from 1, within which a row or column is left as it is
RESIDUE = 1e-11  # what is left of terms that cancel, such as 0.2 + 0.4 - 0.6


def equilibrated(program: Program, free_columns: Integers) -> Program:
    """The same solutions and objective, but for the values of the continuous `free_columns`."""
    count = len(program.row_lower)
    rows = np.repeat(np.arange(count), np.diff(program.row_starts))
    is_free = np.isin(range(len(program.costs)), free_columns) & ~program.is_integer
    # A residue would pull its row's scale so far down that the solver took it for a real term.
    sizes, largest = np.abs(program.coefficients), np.zeros(count)
    np.maximum.at(largest, rows, sizes * ~is_free[program.columns])
    used = sizes > RESIDUE * np.minimum(largest[rows], 1) * program.is_integer[program.columns]
    row, column = rows[used], program.columns[used]
    powers = np.log2(sizes[used])
    # A free column takes its unit from the rows that tie it to columns which have one.
    by_column, has_unit = np.zeros(len(is_free)), ~is_free
    for _ in range(ROUNDS if is_free.any() else 0):
        known = has_unit[column]
        by_row = _middles((powers - by_column[column])[known], row[known], count)
        tied = np.isin(row, row[known]) & ~known
        by_column += _unusual(_middles((powers - by_row[row])[tied], column[tied], len(is_free)))
        has_unit[column[tied]] = True
    by_row = _unusual(_middles(powers - by_column[column], row, count))
    row_factors, column_factors = 2.0**-by_row, 2.0**-by_column
    factors = used * row_factors[rows] * column_factors[program.columns]
    return evolve(
        program,
        costs=program.costs * column_factors,
        lower=program.lower / column_factors,
        upper=program.upper / column_factors,
        row_lower=program.row_lower * row_factors,
        row_upper=program.row_upper * row_factors,
        coefficients=program.coefficients * factors,
    )


def _middles(powers: Floats, owners: Integers, count: int) -> Floats:
    """By owner, the power halfway between its least and its greatest; 0 if it has none."""
    least, greatest = np.full(count, math.inf), np.full(count, -math.inf)
    np.minimum.at(least, owners, powers)
    np.maximum.at(greatest, owners, powers)
    return np.asarray(np.add(least, greatest, out=np.zeros(count), where=least <= greatest) / 2)


def _unusual(powers: Floats) -> Floats:
    return np.where(np.abs(powers) > USUAL, np.round(powers), 0.0)

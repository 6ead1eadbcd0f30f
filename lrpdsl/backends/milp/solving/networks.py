"""Solving periods one by one, where they share nothing but the sites.

In one program their trees multiply. So a relaxation, in which only the sites are whole, proposes
network after network, and each is priced exactly and then ruled out.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve

from lrpdsl.backends.milp.parts import days
from lrpdsl.backends.milp.solving.cuts import Cut, with_cuts
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats, Link
from lrpdsl.runtime.highs import Outcome, Program

if TYPE_CHECKING:
    from lrpdsl.backends.milp.solving.arrays import Arrays

# Where sites cost little, too many networks are alike. Then the whole program does better.
MOST_NETWORKS = 40
PART_SHARE = 0.2  # of the time; if one part takes longer, no proof will come of this
PROVED = 2e-5


def solve_by_network(
    arrays: "Arrays",
    program: Program,
    solve: Callable[[Program, float], Outcome],
    link: Link,
    on_solution: Callable[[Floats, float], None],
    on_bound: Callable[[float], None],
) -> Outcome | None:
    """None if it gives up. `solve` takes a program and the most seconds for it."""
    periods = [arrays.among(day) for day in days(arrays.milp)]
    sites, seconds = arrays.columns(arrays.milp.is_open.values()), PART_SHARE * link.remaining()
    relaxed = evolve(program, is_integer=program.is_integer & ~np.any(periods, axis=0))
    tried, least = list[Cut](), math.inf  # and the least that any of them can cost

    for _ in range(MOST_NETWORKS):
        best = incumbent.cost if (incumbent := link.incumbent()) else math.inf
        proposal = solve(with_cuts(relaxed, tried), seconds)
        on_bound(bound := min(least, proposal.bound))
        if proposal.bound >= min(least, best) - PROVED:
            return Outcome("optimal" if bound < math.inf else "infeasible", best, bound=bound)
        if proposal.status != "optimal" or proposal.values is None:
            return None
        values, total = proposal.values.copy(), proposal.bound
        values[sites] = values[sites].round()
        for own in sorted(periods, key=lambda own: -program.costs[own] @ values[own]):
            rest = total - float(program.costs[own] @ values[own])
            day = solve(_part(program, own, values, best - rest), seconds)
            if day.status not in ("optimal", "infeasible"):
                return None
            total = min(rest + day.bound, best)
            if day.values is None or total >= best:
                break
            values[own] = day.values
        else:
            on_solution(values, float(program.offset + program.costs @ values))
        least = min(least, total)
        tried.append(Cut(sites, 2 * values[sites] - 1, int(values[sites].sum()) - 1))
    return None


def _part(program: Program, own: Mask, values: Floats, most: float) -> Program:
    """The rows of the `own` columns, with all others fixed, and one that caps the cost."""
    count = len(program.row_lower)
    rows, is_own = np.repeat(np.arange(count), np.diff(program.row_starts)), own[program.columns]
    fixed = np.bincount(rows, program.coefficients * values[program.columns] * ~is_own, count)
    sizes = np.bincount(rows[is_own], minlength=count)
    part = Program(
        program.costs[own],
        program.lower[own],
        program.upper[own],
        program.is_integer[own],
        (program.row_lower - fixed)[sizes > 0],
        (program.row_upper - fixed)[sizes > 0],
        np.r_[0, np.cumsum(sizes[sizes > 0])],
        (np.cumsum(own) - 1)[program.columns[is_own]],
        program.coefficients[is_own],
    )
    paid = np.flatnonzero(part.costs)
    return with_cuts(part, [Cut(paid, part.costs[paid], most)] * (most < math.inf))

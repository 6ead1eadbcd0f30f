"""Whether a problem gets a MILP, and the moves that it is made of. Quick, and without Pyomo."""

import math

from lrpdsl.problem import (
    PLAN_RULES,
    ROUTE_RULES,
    Diagnostic,
    LeftOutError,
    Problem,
    SpecError,
    did_you_mean,
)
from lrpdsl.variants.encoding.moves import Moves, all_moves, count_moves

FORMULATIONS = {
    "default": "arcs by vehicle type, with loads and times as flows; covers every variant",
}

# Listing more moves than this, to rule some out, takes too long in itself.
MOST_LISTED = 3_000_000
# A model in Pyomo takes about 4 kB a move, and as much again in the solver.
MOST_BUILT = 500_000
MOST_SOLVED = 150_000
# Beyond this many moves for each second of the run, not even the first relaxation is solved.
MOVES_PER_SECOND = 1_000
ALWAYS_TRIED = 3_000


def select_moves(problem: Problem, formulation: str, seconds: float | None = None) -> Moves:
    """The moves that some plan could take. `seconds` is the time to solve the model in."""
    if formulation not in FORMULATIONS:
        hint = did_you_mean(formulation, FORMULATIONS) or f"choose from {', '.join(FORMULATIONS)}"
        raise SpecError(Diagnostic(f"there is no formulation '{formulation}'", suggestion=hint))
    if not (len(problem.depots) and len(problem.customers) and len(problem.vehicles)):
        raise SpecError("a MILP needs a depot, a customer and a vehicle")
    for variant in problem.variants:
        if variant.rules((*ROUTE_RULES, *PLAN_RULES)) and not variant.has_milp:
            raise LeftOutError(f"extension '{variant.name}' has no MILP block")
    _check_size(count_moves(problem), MOST_LISTED, "memory")
    moves = all_moves(problem)
    for variant in problem.variants:
        if admits := getattr(variant, "admits", None):
            moves = moves.only(admits(problem, moves))
    _check_size(len(moves), MOST_BUILT if seconds is None else MOST_SOLVED, "memory")
    if seconds is not None and seconds < math.inf:
        _check_size(len(moves), ALWAYS_TRIED + MOVES_PER_SECOND * seconds, f"{seconds:.1f} s")
    return moves


def _check_size(moves: int, most: float, resource: str) -> None:
    if moves > most:
        raise LeftOutError(f"its {moves:,} binary variables are too many for {resource}")

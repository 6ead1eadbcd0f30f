"""Whether a problem gets a MILP, and the moves that it is made of. Quick, and without Pyomo."""

import math

from lrpdsl.backends.milp.formulations import Formulation
from lrpdsl.backends.milp.variants import encoded
from lrpdsl.backends.milp.variants.encoding.moves import Moves, all_moves, count_moves
from lrpdsl.problem import (
    PLAN_RULES,
    ROUTE_RULES,
    LeftOutError,
    Problem,
    SpecError,
)

# Listing more moves than this, to rule some out, takes too long in itself.
MOST_LISTED = 3_000_000
# A model in Pyomo takes about 4 kB a move, and as much again in the solver.
MOST_BUILT = 500_000
MOST_SOLVED = 150_000
# Beyond this many moves for each second of the run, not even the first relaxation is solved.
MOVES_PER_SECOND = 1_000
ALWAYS_TRIED = 3_000


def select_moves(problem: Problem, formulation: Formulation, seconds: float | None = None) -> Moves:
    """The moves that some plan could take. `seconds` is the time to solve the model in."""
    formulation.check(problem)
    if not (len(problem.depots) and len(problem.customers) and len(problem.vehicles)):
        raise SpecError("a MILP needs a depot, a customer and a vehicle")
    for variant in encoded(problem):
        if variant.rules((*ROUTE_RULES, *PLAN_RULES)) and not variant.has_milp:
            raise LeftOutError(f"extension '{variant.name}' has no MILP block")
    _check_size(count_moves(problem), MOST_LISTED, "memory")
    moves = all_moves(problem)
    for variant in encoded(problem):
        if admits := getattr(variant, "admits", None):
            moves = moves.only(admits(problem, moves))
    # Where arcs are indexed by the single vehicle, each takes about a third of its type's moves.
    size = len(moves) + len(moves) * len(formulation.fleet(problem)) // (3 * len(problem.vehicles))
    _check_size(size, MOST_BUILT if seconds is None else MOST_SOLVED, "memory")
    if seconds is not None and seconds < math.inf:
        _check_size(size, ALWAYS_TRIED + MOVES_PER_SECOND * seconds, f"{seconds:.1f} s")
    return moves


def _check_size(moves: int, most: float, resource: str) -> None:
    if moves > most:
        raise LeftOutError(f"about {moves:,} binary variables are too many for {resource}")

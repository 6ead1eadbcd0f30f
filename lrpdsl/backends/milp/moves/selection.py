"""Whether a model gets a MILP, and the moves that it is made of."""

import math

import numpy as np
from attrs import evolve, frozen

from lrpdsl.backends.milp.formulation import DEFAULT, Formulation
from lrpdsl.backends.milp.moves.breaks import stint_budgets, with_breaks
from lrpdsl.backends.milp.moves.budgets import Budget, resource_budgets
from lrpdsl.backends.milp.moves.dominance import needless_calls
from lrpdsl.backends.milp.moves.effects import summed
from lrpdsl.backends.milp.moves.listing import Moves, all_moves, count_moves
from lrpdsl.backends.milp.moves.row_ranges import fits_row
from lrpdsl.backends.milp.moves.shares import shared_visits
from lrpdsl.backends.milp.moves.shrinking import shrink_orders, shrink_pauses
from lrpdsl.backends.milp.moves.timing import Timing, timing
from lrpdsl.ir import Facts, Horizon, Model
from lrpdsl.problem import Floats, LeftOutError, SpecError

# Listing more moves than this, to rule some out, takes too long in itself.
MOST_LISTED = 3_000_000
# A model in Pyomo takes about 4 kB a move, and as much again in the solver.
MOST_BUILT = 500_000
MOST_SOLVED = 150_000
# Beyond this many moves for each second of the run, not even the first relaxation is solved.
MOVES_PER_SECOND = 1_000
ALWAYS_TRIED = 3_000
BEST_THINNING = 15  # limits hardly ever leave fewer than one move in so many


@frozen(eq=False)
class Selection:
    facts: Facts
    formulation: Formulation
    moves: Moves
    timing: Timing
    stints: list[Budget]  # one, if there are breaks
    resources: list[list[Budget]]  # by resource and track
    is_shown: bool  # to users' code, which may want any plan and any component
    left_off: Floats  # by node: of an order that `shrink_orders` made smaller

    @property
    def model(self) -> Model:
        return self.facts.model

    @property
    def budgets(self) -> list[Budget]:
        return [
            *self.timing,
            *self.stints,
            *(budget for tracks in self.resources for budget in tracks),
        ]


def select_moves(
    model: Model, formulation: Formulation, seconds: float | None = None, dearest: float = math.inf
) -> Selection:
    """The moves that some plan could take, of those that cost no more than `dearest`.

    `seconds` is the time to solve the model in, or None if it is for the user. Orders that may be
    split must have been through `copy_visits`.
    """
    _check_size(count_moves(Facts(model)), MOST_LISTED, "memory")
    is_shown = seconds is None or any(variant.has_milp for variant in model.opaque)
    orders = model.loads[0].amounts
    if not is_shown:
        model = shrink_orders(shrink_pauses(model))
    facts, left_off = Facts(model), orders - model.loads[0].amounts
    moves = all_moves(facts)
    moves = evolve(moves, cost=moves.cost + summed(model, moves, model.tariff))
    moves = moves.only(
        (summed(model, moves, model.filter.breaches) < 0.5) & (moves.cost <= dearest)
    )
    moves = with_breaks(model, moves)
    may_thin = model.clock.matters or model.resources or model.stations or model.other_rows
    _check_room(model, formulation, moves, seconds, BEST_THINNING if may_thin else 1)
    while True:
        times, stints = timing(facts, moves, true_times=is_shown), stint_budgets(facts, moves)
        resources = [resource_budgets(facts, moves, each) for each in model.resources]
        selection = Selection(
            facts, formulation, moves, times, stints, resources, is_shown, left_off
        )
        tests = [budget.possible for budget in selection.budgets]
        kept = np.all(tests + [fits_row(facts, moves, row) for row in model.other_rows], axis=0)
        if kept.all() and model.stations and not is_shown:
            kept = ~needless_calls(model, moves, times, resources)
        if kept.all():
            _check_room(model, formulation, moves, seconds, 1)
            return selection
        moves = moves.only(kept)


def check_support(model: Model | Horizon, formulation: Formulation) -> None:
    days = [model] if isinstance(model, Model) else [block.model for block in model.blocks]
    for day in filter(shared_visits, days):
        if blocks := [each for each in day.opaque if each.has_milp]:
            raise LeftOutError(
                f"the block of extension '{blocks[0].name}' cannot go with orders that may be split"
            )
    if formulation is DEFAULT and (lacking := DEFAULT.support.words(model, "refused")):
        raise LeftOutError(f"{lacking[0]} has no MILP block")
    formulation.support.check(model, f"formulation '{formulation.name}'")
    if not any(day.depots and day.customers and len(day.vehicles) for day in days):
        raise SpecError("a MILP needs a depot, a customer and a vehicle")


def _check_room(
    model: Model, formulation: Formulation, moves: Moves, seconds: float | None, leeway: int
) -> None:
    # Where arcs are indexed by the single vehicle, each takes about a third of its type's moves.
    size = len(moves) + len(moves) * formulation.single_vehicles(model) // (3 * len(model.vehicles))
    check_room(size, seconds, leeway)


def check_room(size: int, seconds: float | None, leeway: int = 1) -> None:
    _check_size(size, leeway * (MOST_BUILT if seconds is None else MOST_SOLVED), "memory")
    if seconds is not None:
        _check_size(size, leeway * (ALWAYS_TRIED + MOVES_PER_SECOND * seconds), f"{seconds:.1f} s")


def _check_size(moves: int, most: float, resource: str) -> None:
    if moves > most:
        raise LeftOutError(f"about {moves:,} binary variables are too many for {resource}")

"""Costs that bend or jump, as a choice among their straight pieces."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pyomo.core import Binary, Constraint, NonNegativeReals, Var, quicksum

from lrpdsl.backends.milp.encoding.graph import NEGLIGIBLE, Key, index_set
from lrpdsl.backends.milp.moves.effects import ROUNDING
from lrpdsl.ir import Kink


class Charged(NamedTuple):
    """An amount that lies in a range if it is `present`, and is 0 otherwise."""

    amount: Any
    present: Any
    least: float
    most: float
    kinks: list[Kink]


class _Piece(NamedTuple):
    start: float
    length: float
    cost: float  # at its start
    slope: float


def charge(
    block: Any, amounts: Mapping[Key, Charged], kinds: Sequence[str], forgiven: float
) -> Any:
    """The cost of all the amounts. No cost falls, so a piece need only reach its amount."""
    pieces = {key: [*_pieces(each, forgiven)] for key, each in amounts.items()}
    flat = {(*key, n): piece for key, own in pieces.items() for n, piece in enumerate(own)}
    # Under a convex cost, no mix of pieces is cheaper than the right one.
    convex = {
        key: all(kink.slope >= 0 and not kink.jump for kink in each.kinks)
        for key, each in amounts.items()
    }
    block.pieces = index_set(flat, (*kinds, ""))
    block.in_piece = chosen = Var(
        block.pieces, within=lambda _, *key: NonNegativeReals if convex[key[:-1]] else Binary
    )
    block.into_piece = into = Var(block.pieces, within=NonNegativeReals)
    # Each amount's rows go by the index of its first piece.
    block.firsts = index_set(((*key, 0) for key in amounts), (*kinds, ""))

    def own(first: Key) -> list[Key]:
        return [(*first[:-1], number) for number in range(len(pieces[first[:-1]]))]

    @block.Constraint(block.firsts)
    def one_piece(_: Any, *first: int) -> Any:
        return quicksum(chosen[key] for key in own(first)) == amounts[first[:-1]].present

    @block.Constraint(block.firsts)
    def reaches_amount(_: Any, *first: int) -> Any:
        reach = quicksum(flat[key].start * chosen[key] + into[key] for key in own(first))
        return reach >= amounts[first[:-1]].amount

    @block.Constraint(block.pieces)
    def within_piece(_: Any, *key: int) -> Any:
        if convex[key[:-1]] and key[-1] == len(pieces[key[:-1]]) - 1:
            return Constraint.Skip
        return into[key] <= flat[key].length * chosen[key]

    return quicksum(each.cost * chosen[key] + each.slope * into[key] for key, each in flat.items())


def _last_before(kink: Kink, forgiven: float) -> float:
    return kink.threshold + forgiven * bool(kink.jump)


def _pieces(charged: Charged, forgiven: float) -> Iterator[_Piece]:
    kinks = [
        kink for kink in charged.kinks if _last_before(kink, forgiven) + ROUNDING < charged.most
    ]
    for count in range(len(kinks) + 1):
        passed = kinks[:count]
        start = max([charged.least, *(kink.threshold for kink in passed)])
        end = _last_before(kinks[count], forgiven) if count < len(kinks) else charged.most
        if end + ROUNDING >= start:
            cost = sum(kink.jump + kink.slope * (start - kink.threshold) for kink in passed)
            slope = max(0.0, sum(kink.slope for kink in passed))
            yield _Piece(start, end - start if end - start > NEGLIGIBLE else 0.0, cost, slope)

"""The moves of a model, by where they go, and sums over their variables."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from pyomo.core import Set
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression

from lrpdsl.backends.milp.variants.encoding.moves import DIRECT, Moves
from lrpdsl.problem import Floats

Arc = tuple[int, int]
# Less than this is what is left of subtracting equal numbers.
NEGLIGIBLE = 1e-10


class Graph:
    """Lists of move numbers. A key that has no move gives an empty list."""

    def __init__(self, moves: Moves) -> None:
        self.moves = moves
        columns = (moves.vehicle, moves.origin, moves.end, moves.via)
        self.keys: list[tuple[int, int, int, int]] = list(
            zip(*(each.tolist() for each in columns), strict=True)
        )
        self.takes: list[Any] = []  # each move's variable
        self.leaving: dict[int, list[int]] = defaultdict(list)
        self.entering: dict[int, list[int]] = defaultdict(list)
        self.between: dict[Arc, list[int]] = defaultdict(list)  # by origin and end
        self.along: dict[Arc, list[int]] = defaultdict(list)  # by each arc that it drives
        is_driven = moves.is_driven.tolist()
        for move, (_, origin, end, via) in enumerate(self.keys):
            self.leaving[origin].append(move)
            self.entering[end].append(move)
            self.between[origin, end].append(move)
            arcs = [(origin, end)] if via == DIRECT else [(origin, via), (via, end)]
            for arc in arcs if is_driven[move] else ():
                self.along[arc].append(move)

    def total(self, moves: Iterable[int], weights: Floats | None = None) -> Any:
        """How many of `moves` are taken, or the sum of the `weights` of those that are."""
        if weights is None:
            return LinearExpression([self.takes[move] for move in moves])
        terms = ((float(weights[move]), self.takes[move]) for move in moves)
        return LinearExpression(
            [MonomialTermExpression(term) for term in terms if abs(term[0]) > NEGLIGIBLE]
        )

    def by(self, vehicle: int, moves: Iterable[int]) -> list[int]:
        return [move for move in moves if self.keys[move][0] == vehicle]

    @property
    def everything(self) -> range:
        return range(len(self.keys))


def index_set(members: Iterable[Any], kinds: Sequence[str] = ("node",), doc: str = "") -> Any:
    """A Pyomo set that says which positions are nodes and vehicles, so that files can name them."""
    index = Set(initialize=list(members), dimen=len(kinds), doc=doc)
    index.kinds = tuple(kinds)
    return index


ARC = ("node", "node")

"""The moves of a model, by where they go, and sums over their variables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise
from typing import Any

import numpy as np
from pyomo.core import Set
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression

from lrpdsl.backends.milp.moves.effects import grace
from lrpdsl.backends.milp.moves.listing import NOWHERE
from lrpdsl.backends.milp.moves.selection import Selection
from lrpdsl.backends.milp.moves.shares import first_visits, least_shares, shared_visits
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats

Arc = tuple[int, int]
Key = tuple[int, ...]
ARC = ("node", "node")
# Less than this is what is left of subtracting equal numbers.
NEGLIGIBLE = 1e-10


class Graph:
    """Lists of move numbers. A key that has no move gives an empty list."""

    def __init__(self, selection: Selection, milp: Any) -> None:
        """`milp` is the Pyomo model, or its block for one period."""
        self.milp, self.is_period = milp, milp.parent_block() is not None
        self.selection, self.facts, self.model = selection, selection.facts, selection.model
        model, self.moves = self.model, selection.moves
        moves, self.everything = self.moves, range(len(self.moves))
        self.places: list[list[int]] = moves.places.tolist()
        shown = [0, 4, 2, 1, 3] if model.stations else [0, 4, 2]
        self.keys: list[Key] = [*map(tuple, np.c_[moves.vehicle, moves.places[:, shown]].tolist())]
        self.key_kinds = ("vehicle", *["node"] * len(shown))
        # Moves that differ only in their depot's class or their breaks share a key, but no label.
        self.labels, self.label_kinds = self.keys, self.key_kinds
        if model.depot_class.any():
            self._extend_labels((moves.kind // len(model.vehicles)).tolist())
        if moves.resting.any():
            numbers = defaultdict[Key, Iterator[int]](count)
            self._extend_labels([next(numbers[label]) for label in self.labels])
        self.takes: list[Any] = []  # each move's variable
        self.is_used: dict[int, Any] = {}  # by facility, station or plant
        self.leaving: dict[int, list[int]] = defaultdict(list)
        self.entering: dict[int, list[int]] = defaultdict(list)
        self.between: dict[Arc, list[int]] = defaultdict(list)  # by origin and end
        self.along: dict[Arc, list[int]] = defaultdict(list)  # by each arc that it drives
        is_driven = (model.vehicles.returns[moves.vehicle] | ~moves.homeward).tolist()
        for move, places in enumerate(self.places):
            self.leaving[places[0]].append(move)
            self.entering[places[-1]].append(move)
            self.between[places[0], places[-1]].append(move)
            for arc in arcs_of(places) if is_driven[move] else ():
                self.along[arc].append(move)
        first, self.least_shares = model.loads[0], least_shares(model)
        self.demand = self.reached(first.amounts)
        self.least_demand = self.demand * self.least_shares
        self.total_demand = float(self.demand[first_visits(model) == range(model.node_count)].sum())
        # Whether what a depot loads is at most the whole orders of its own routes.
        self.loads_own_orders = not (model.reload.any_depot or shared_visits(model))
        self.widest = float(self.demand.max())  # of the amounts that any flow carries
        sites, truck = model.sites, getattr(model.supply, "capacity", 0.0)
        limits = first.limit, sites.capacity, sites.least_load, model.places.stock, truck
        pickups = () if first.pickups is None else first.pickups
        self.load_grace = grace(self.demand, pickups, *limits)

    def _extend_labels(self, numbers: list[int]) -> None:
        self.labels = [(*label, each) for label, each in zip(self.labels, numbers, strict=True)]
        self.label_kinds = (*self.label_kinds, "")

    def reached(self, amounts: Floats) -> Floats:
        """By node. An order that no move reaches counts as none, however large."""
        return np.where(np.isin(range(len(amounts)), self.moves.end), amounts, 0.0)

    def total(self, moves: Iterable[int], weights: Floats | None = None) -> Any:
        """How many of `moves` are taken, or the sum of the `weights` of those that are."""
        if weights is None:
            return LinearExpression([self.takes[move] for move in moves])
        terms = ((float(weights[move]), self.takes[move]) for move in moves)
        return LinearExpression(
            [MonomialTermExpression(term) for term in terms if abs(term[0]) > NEGLIGIBLE]
        )

    def price_places(self, is_used: Any) -> Any:
        """What it costs to open them, unless several periods pay that once."""
        self.is_used.update(is_used.items())
        return 0 if self.is_period else weighted(self.model.places.opening_cost, is_used)

    def by(self, vehicle: int, moves: Iterable[int]) -> list[int]:
        return [move for move in moves if self.keys[move][0] == vehicle]

    def meeting(self, place: int, moves: Iterable[int]) -> list[int]:
        return [move for move in moves if place in self.places[move]]

    def endings(self, owners: np.ndarray, wanted: Mask) -> dict[Arc, list[int]]:
        """The `wanted` ways home, by their owner and their route's last customer."""
        found = defaultdict(list)
        for move in np.flatnonzero(self.moves.homeward & wanted).tolist():
            found[int(owners[move]), self.places[move][0]].append(move)
        return found


def arcs_of(places: Iterable[int]) -> Iterable[Arc]:
    return pairwise(place for place in places if place != NOWHERE)


def index_set(members: Iterable[Any], kinds: Sequence[str] = ("node",), doc: str = "") -> Any:
    """A Pyomo set that says which positions are nodes and vehicles, so that files can name them."""
    index = Set(initialize=list(members), dimen=len(kinds), doc=doc)
    index.kinds = tuple(kinds)
    return index


def weighted(weights: Floats, components: Any) -> Any:
    """The sum of an indexed component's members, each times the weight of its index."""
    return sum(float(weights[key]) * each for key, each in components.items() if weights[key])

"""The tolerance of each quantity that a rule reads, which follows its usual size."""

import math
from contextlib import suppress

from lrpdsl.features.rules.data import RuleData, amount
from lrpdsl.problem import TOLERANCE, Problem, tolerance_of
from lrpdsl.problem.expressions import Binary, Call, Expression
from lrpdsl.problem.rules import Sum, TrackValue, Unknown, Variable, columns_in, is_data
from lrpdsl.problem.tolerances import typical
from lrpdsl.problem.values import BadValueError

SAMPLED_ROWS = 64


class Magnitudes:
    """A comparison forgives the largest tolerance of its quantities, each times its factor."""

    def __init__(self, problem: Problem, data: RuleData) -> None:
        given = problem.tolerances
        self._data, self._tracks = data, problem.rules.tracks
        self._known: dict[Unknown, float] = {}
        times = dict.fromkeys(("time", "elapsed", "duration"), (given.usual_time, given.time))
        # Each variable's usual size, and its tolerance.
        self._variables = times | {
            "distance": (given.usual_distance, given.distance),
            "load": (typical(problem.customers.demand), given.load),
            "routes": (1.0, TOLERANCE),
        }
        self._nodes = [
            node
            for nodes in (problem.depot_nodes, problem.customer_nodes, problem.station_nodes)
            for node in nodes[:: len(nodes) // SAMPLED_ROWS + 1]
        ]
        self._depots, self._types = len(problem.depots), len(problem.vehicles)

    def tolerance(self, quantity: Unknown) -> float:
        if isinstance(quantity, Variable):
            return self._variables[quantity.name][1]
        if quantity not in self._known:
            if isinstance(quantity, Sum):
                parts = [quantity.term]
            else:
                track = self._tracks[quantity.name]
                parts = [track.start, track.leg, track.stop]
            self._known[quantity] = tolerance_of([self._size(part) for part in parts])
        return self._known[quantity]

    def _size(self, node: Expression) -> float:
        """Roughly, and 0 for what has none of its own."""
        if is_data(node):
            return self._sampled(node)
        match node:
            case Variable():
                return self._variables[node.name][0]
            case TrackValue():
                return 0.0
            case Sum():
                return self._size(node.term)
            case Binary("*", left, right):
                return self._size(left) * self._size(right)
            case Binary("/", left, right):
                return self._size(left) / (self._size(right) or math.inf)
            case Call("if", (_, *branches)):
                return max(map(self._size, branches))
        return 1.0 if node.type == "truth" else max(map(self._size, node.parts))

    def _sampled(self, node: Expression) -> float:
        amounts, nodes = [], self._nodes if columns_in(node) else [0]
        for number, place in enumerate(nodes):
            rows = {"place": place, "to": place, "from": nodes[number - 1], "state": 1}
            rows |= {"depot": number % self._depots, "vehicle": number % self._types}
            with suppress(BadValueError):
                amounts.append(amount(self._data.value(node, rows)))
        return typical(amounts)

"""What rules on `elapsed` and `duration` ask of a route's departure."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations, pairwise

from lrpdsl.features.rules.meaning.interpreter import Item, interpreter_of
from lrpdsl.features.rules.meaning.items import route_item
from lrpdsl.problem import Problem, Schedule
from lrpdsl.problem.expressions import COMPARISONS, Expression, operation_of
from lrpdsl.problem.rules import CLOCK, Rule, Sum, is_variable
from lrpdsl.problem.values import BadValueError

MOST_TURNS = 4000  # beyond those that a cost may have, however long the first wait is


class TimedRoute:
    """A route that leaves first thing. Leaving later only cuts its waiting, and so its times."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.schedule, self.item = schedule, route_item(problem, schedule)
        self.interpreter, self.tolerance = interpreter_of(problem), problem.tolerances.time
        self.rules = [rule for rule in problem.rules.timed if rule.verb != "total"]
        self.costs = [rule for rule in self.rules if rule.verb == "cost"]

    def least_departure(self) -> float:
        """The first at which every `require` could hold."""
        delay = 0.0
        for rule in self.rules:
            if rule.verb == "require" and rule.scope in ("stop", "route"):
                name = "elapsed" if rule.scope == "stop" else "duration"
                for item in self.item["all stops"] if rule.scope == "stop" else [self.item]:
                    with suppress(BadValueError):
                        delay = max(delay, item[name] - self._longest(rule, item, name))
        return self.schedule.departure + delay

    def cost(self, duration: float) -> float:
        """Of a plan with this route alone, which differs from any plan's by a constant."""
        total, item = 0.0, self.item | {"duration": duration}
        plan = {"all routes": [item], "all depots": [], "all customers": []} | item
        for rule in self.costs:
            with suppress(BadValueError):
                if rule.scope in ("route", "plan") and self._applies(rule, plan):
                    total += self.interpreter.reader(rule.expression)(plan)[0]
        return total

    def cost_turns(self) -> list[float]:
        """The durations at which that cost may bend or jump."""
        terms = [each for rule in self.costs if rule.scope == "route" for each in rule.expressions]
        terms += [
            node.term
            for rule in self.costs
            for node in rule.expression.walk()
            if isinstance(node, Sum) and node.over == "routes"
        ]
        return [turn for term in terms for turn in self._turns(term, self.item, "duration")]

    def _applies(self, rule: Rule, item: Item) -> bool:
        return rule.where is None or self.interpreter.test(rule.where)(item)

    def _longest(self, rule: Rule, item: Item, name: str) -> float:
        """The most that the time may be, up to what it is."""

        def allows(time: float) -> bool:
            changed = item | {name: time}
            return not self._applies(rule, changed) or holds(changed)

        holds = self.interpreter.test(rule.expression)
        if allows(item[name]):
            return float(item[name])
        turns = [turn for each in rule.expressions for turn in self._turns(each, item, name)]
        return max(filter(allows, turns), default=float(item[name]))

    def _turns(self, expression: Expression, item: Item, name: str) -> list[float]:
        """The times at which it may change course, each also less a little, to be short of it."""
        points = {0.0, item[name] + 2 * self.tolerance}
        for node in reversed(list(expression.walk())):  # each after its parts
            if any(is_variable(part, *CLOCK) for part in node.walk()):
                for gap, is_rounded in self._gaps(node):
                    for low, high in pairwise(sorted(points)):
                        with suppress(BadValueError):
                            times = (2 * low + high) / 3, (low + 2 * high) / 3
                            gaps = [gap(item | {name: time}) for time in times]
                            points.update(_crossings(low, high, gaps[0], gaps[1], is_rounded))
        inner = sorted(points)[:-1]
        return inner + [time - 2 * self.tolerance for time in inner[1:]]

    def _gaps(self, node: Expression) -> Iterator[tuple[Callable[[Item], float], bool]]:
        """What must pass 0, or a multiple of a half, for the node to change course."""
        readers = [self.interpreter.reader(part) for part in node.parts]
        operation = operation_of(node)
        if operation in ("min", "max", *COMPARISONS):
            for first, second in combinations(readers, 2):
                yield (lambda item, a=first, b=second: a(item)[0] - b(item)[0]), False  # type: ignore[misc]
        elif operation in ("abs", "ceil", "floor", "round"):
            unit = 10.0 ** readers[1](self.item)[0] if readers[1:] else 1.0
            yield (lambda item: readers[0](item)[0] * unit), operation != "abs"


def _crossings(
    low: float, high: float, first: float, second: float, is_rounded: bool
) -> list[float]:
    """For a straight line with these values at a third and at two thirds of the way."""
    rise = second - first
    if not (rise and math.isfinite(rise)):
        return []
    start, end = first - rise, second + rise
    least, most = sorted((2 * start, 2 * end))
    halves = range(math.ceil(least), math.floor(most) + 1)[:: 1 if rise > 0 else -1]
    halves = halves[:MOST_TURNS] if is_rounded else range(1)
    # Rounding restores the plain number that the sampling blurs.
    times = (float(f"{low + (high - low) * (n / 2 - start) / (3 * rise):.13g}") for n in halves)
    return [time for time in times if low < time < high]

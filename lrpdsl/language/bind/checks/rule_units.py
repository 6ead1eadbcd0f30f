"""Bare numbers in the rules of a spec with units: in `elapsed <= 3`, 3 may be hours or minutes."""

from collections.abc import Iterator

from lrpdsl.features.rules.data import RuleData
from lrpdsl.language.bind.expressions.readings import TIMED, is_bare
from lrpdsl.problem import Location, Problem, show
from lrpdsl.problem.expressions import COMPARISONS, Expression, Literal, operation_of
from lrpdsl.problem.rules import Column
from lrpdsl.problem.values import Quantity, plain

LONGEST_DOUBTFUL = 24


def unit_in_rules(problem: Problem) -> Location | None:
    """The first value with a unit of time, in a rule that depends on time."""
    data = RuleData(problem)
    for node in problem.rules.reach(*problem.rules.timed):
        if any(isinstance(value, Quantity) for value in _values(data, node)):
            return node.location
    return None


def bare_times_in_rules(problem: Problem) -> Iterator[tuple[Location, str, str]]:
    """Each with its cause and the remedy."""
    data, rules = RuleData(problem), problem.rules
    for rule in rules.stating("cost"):
        if rule.expression.type == "duration":
            remedy = "write a price like 20/h, or divide the time by 1 h"
            yield rule.expression.location, f"the cost '{rule.name}' is a time", remedy
    for node in rules.reach(*rules.rules):
        if operation_of(node) not in (*COMPARISONS, "+", "-", "min", "max"):
            continue
        units = {part.type for part in node.parts if part.type in TIMED}
        for part in [part for part in node.parts if units and part.type not in TIMED]:
            most = max((value for value in _values(data, part) if is_bare(value)), default=0.0)
            is_doubtful = most <= LONGEST_DOUBTFUL or units & {"rate", "speed"}
            if most and (is_doubtful or (units == {"clock"} and node.type == "truth")):
                bare = show(most) if isinstance(part, Literal) else f"{part} * 1"
                examples = {"rate": f"{bare}/h", "speed": f"{bare} km/h", "clock": "it like 08:30"}
                example = examples.get(str(min(units)) if node.type == "truth" else "")
                remedy = f"write {example or f'{bare} h, or {bare} min'}"
                yield part.location, f"'{part}' has no unit", remedy


def _values(data: RuleData, node: Expression) -> list[object]:
    if isinstance(node, Column):
        return list(map(plain, data.cells(node)))
    return [plain(node.value)] if isinstance(node, Literal) else []

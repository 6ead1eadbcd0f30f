"""The rules that a spec states itself: `track`, `require`, `cost` and `total`."""

from collections.abc import Iterator

from lrpdsl.features.feature import Feature
from lrpdsl.features.rules.closed_depots import closed_depot_warnings
from lrpdsl.features.rules.data import RuleData, amount
from lrpdsl.features.rules.lowering import lower_rules
from lrpdsl.features.rules.meaning.judging import judge
from lrpdsl.features.rules.obstacles import obstacles_of
from lrpdsl.ir import Facts, Model
from lrpdsl.problem import Charge, Diagnostic, Problem, ScheduledPlan, Violation
from lrpdsl.problem.expressions import operation_of
from lrpdsl.problem.rules import Column, Sum
from lrpdsl.problem.values import BadValueError


class StatedRules(Feature):
    """Each `require` holds, and each `cost` is paid."""

    position = 90  # last, since it adds to what the others set

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(problem.rules)

    def check(self, problem: Problem) -> Iterator[Diagnostic]:
        """The other rules meet their bad cells when they are lowered."""
        yield from closed_depot_warnings(problem.stated)
        data, rules = RuleData(problem), problem.rules
        totals = rules.stating("total")
        operands = [rule.expression for rule in totals]
        for node in rules.reach(*totals):
            is_text = node.type in ("truth", "text") or operation_of(node) == "if"
            operands += [node.term] if isinstance(node, Sum) else () if is_text else node.parts
        for column in dict.fromkeys(node for node in operands if isinstance(node, Column)):
            try:
                list(map(amount, data.cells(column)))
            except BadValueError as error:
                yield Diagnostic(
                    f"in '{column}', {error.message}", column.location, error.suggestion
                )

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterator[str]:
        """The `facts` are those of the model without the rules, each of which is tried alone."""
        for rule in problem.rules.stating("require"):
            yield from obstacles_of(problem, facts.model, rule)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        return judge(problem, scheduled, problem.rules.stating("require", "cost"))

    def lower(self, problem: Problem, model: Model) -> Model:
        return lower_rules(problem, model, problem.rules.stating("require", "cost"))

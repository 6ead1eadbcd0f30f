"""The rules that a spec states itself: `track`, `require`, `cost` and `total`."""

from collections.abc import Iterator

from lrpdsl.features.feature import Feature
from lrpdsl.features.rules.lowering import lower_rules
from lrpdsl.features.rules.meaning.judging import judge
from lrpdsl.ir import Model
from lrpdsl.problem import Charge, Problem, ScheduledPlan, Violation


class StatedRules(Feature):
    """Each `require` holds, and each `cost` is paid."""

    position = 90  # last, since it adds to what the others set

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return bool(problem.rules)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterator[Charge | Violation]:
        return judge(problem, scheduled, problem.rules.stating("require", "cost"))

    def lower(self, problem: Problem, model: Model) -> Model:
        return lower_rules(problem, model, problem.rules.stating("require", "cost"))

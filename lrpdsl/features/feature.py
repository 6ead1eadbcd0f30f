"""What every built-in feature has: fields, checks, a meaning and a lowering."""

from collections.abc import Iterable
from typing import ClassVar

from lrpdsl.ir import Facts, Model
from lrpdsl.problem import Charge, Field, Problem, ScheduledPlan, Variant, Violation


class Feature(Variant):
    """Its checks run on every spec, since they also warn of settings that have no effect."""

    position: ClassVar[int] = 100  # among the features, in messages and in lowering
    judges_routes: ClassVar[bool] = False  # whether its meaning takes each route by itself

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        return is_set(problem, cls.fields)

    def judge(self, problem: Problem, scheduled: ScheduledPlan) -> Iterable[Charge | Violation]:
        """The meaning: what a plan is charged, and which rules it breaks. It reads no model."""
        raise NotImplementedError

    def lower(self, problem: Problem, model: Model) -> Model:
        """The model, with the same meaning added in the back ends' terms."""
        raise NotImplementedError

    def find_obstacles(self, problem: Problem, facts: Facts) -> Iterable[str]:
        """Sentences that each prove, by counting, that no plan exists."""
        return ()


def is_set(problem: Problem, fields: Iterable[Field]) -> bool:
    """Whether any of `fields` differs from its default, in any row."""
    tables = {table.name: table for table in problem.places} | {"vehicle": problem.vehicles}
    return any((tables[field.table].columns[field.name] != field.default).any() for field in fields)


def has_rows(problem: Problem) -> bool:
    """False for a model that leaves its data to the spec that uses it."""
    return bool(len(problem.depots) and len(problem.customers))


def times_matter(problem: Problem) -> bool:
    """Whether any rule may depend on when things happen. An extension's may."""
    timed = (
        variant.needs_times or not isinstance(variant, Feature) for variant in problem.variants
    )
    return any(timed) or bool(problem.rules.timed) or not len(problem.vehicles)

"""The built-in features, each in a file with its fields, checks, meaning and lowering."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from operator import attrgetter
from pkgutil import iter_modules
from typing import TypeVar

from attrs import evolve

from lrpdsl.features.feature import Feature, has_rows
from lrpdsl.features.periods import horizon_of
from lrpdsl.features.rules import StatedRules
from lrpdsl.features.rules.lowering import depot_classes
from lrpdsl.features.rules.obstacles import rules_involved
from lrpdsl.ir import Facts, Horizon, Model, blank_model
from lrpdsl.problem import PLAN_RULES, ROUTE_RULES, Diagnostic, Problem, SpecError, Variant
from lrpdsl.problem.sizes import with_options

__all__ = [
    "BUILT_IN",
    "COST_PARTS",
    "Feature",
    "attach",
    "checked",
    "lower",
    "lower_horizon",
    "obstacles",
    "rules_involved",
    "with_variants",
]

# A file in this folder is all that it takes to add a feature.
for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
BUILT_IN = tuple(sorted(Feature.__subclasses__(), key=attrgetter("position")))

# The keys of a plan's costs, in the order of a report. Each `cost` and extension adds its own.
COST_PARTS = (
    "opening",
    "operating",
    "closing",
    "handling",
    "owning",
    "vehicles",
    "distance",
    "time",
    "lateness",
    "facilities",
    "stations",
    "supply",
    "skipped",
)

Finding = TypeVar("Finding")


def attach(problem: Problem, extensions: Sequence[Variant] = ()) -> Problem:
    """The problem with the variants that are in effect, and with the warnings of their checks."""
    problem = with_variants(problem, extensions)
    found = checked(problem, extensions)
    if errors := [entry for entry in found if entry.severity == "error"]:
        raise SpecError(*errors)
    if problem.rules and has_rows(problem) and len(problem.vehicles):
        lower(problem)  # which refuses the rules that have no exact form
    return evolve(problem, warnings=tuple(dict.fromkeys((*problem.warnings, *found))))


def with_variants(problem: Problem, extensions: Sequence[Variant]) -> Problem:
    options = with_options(problem)
    in_effect = [variant() for variant in BUILT_IN if variant.applies(options)]
    return evolve(problem, variants=(*in_effect, *extensions))


def checked(problem: Problem, extensions: Sequence[Variant] = ()) -> list[Diagnostic]:
    """The errors and warnings of every built-in feature, and of these extensions."""
    found = [*_faults(extensions), *_shared_parts(problem, extensions)]
    options = with_options(problem)
    for variant in (*(variant() for variant in BUILT_IN), *extensions):
        found += _ask(variant, variant.check, options, Diagnostic)
    return found


def lower(problem: Problem) -> Model:
    """The problem in the back ends' terms, and in the spec's own units.

    Its depots are site options. `passes.rewrite` takes plans to them and back.
    """
    return _lower(with_options(problem), problem.variants)


def lower_horizon(problem: Problem) -> Horizon:
    """The same for a problem with periods."""
    return horizon_of(problem, lower)


def _lower(problem: Problem, variants: Iterable[Variant]) -> Model:
    model = evolve(blank_model(problem), depot_class=depot_classes(problem))
    for variant in variants:
        if isinstance(variant, Feature):
            model = variant.lower(problem, model)
        else:
            model = evolve(model, opaque=(*model.opaque, variant))
    return model


def obstacles(problem: Problem) -> list[str]:
    """Sentences that each prove, by counting, that no plan exists."""
    if problem.periods:
        days = {period.problem: period.id for period in reversed(problem.periods)}
        found = ((name, obstacles(day)) for day, name in reversed(days.items()))
        name, sentences = next((each for each in found if each[1]), ("", []))
        return [f"in period {name}, {sentence}" for sentence in sentences]
    problem = with_options(problem)
    plain = [variant for variant in problem.variants if not isinstance(variant, StatedRules)]
    sentences = _obstacles(problem, problem.variants, Facts(_lower(problem, plain)))
    if not sentences and problem.rules.stating("require"):
        together = _obstacles(problem, plain, Facts(lower(problem)))
        return [*together, *rules_involved(problem)] if together else []
    return sentences


def _obstacles(problem: Problem, variants: Iterable[Variant], facts: Facts) -> list[str]:
    sentences = list[str]()
    for variant in variants:
        if isinstance(variant, Feature):
            sentences += variant.find_obstacles(problem, facts)
        else:
            sentences += _ask(variant, variant.obstacles, problem, str)
    return sentences


def _ask(
    variant: Variant,
    method: Callable[[Problem], Iterable[Finding]],
    problem: Problem,
    kind: type[Finding],
) -> list[Finding]:
    """What `method` finds. A fault in an extension's code is an error that names it."""
    if isinstance(variant, Feature):
        return list(method(problem))
    culprit = f"extension '{variant.name}': {method.__name__}"
    try:
        found = list(method(problem) or ())
    except SpecError:
        raise
    except Exception as error:
        raise SpecError(f"{culprit} raised {type(error).__name__}: {error}") from error
    for entry in found:
        if not isinstance(entry, kind):
            raise SpecError(f"{culprit} gave {entry!r}, which is not a {kind.__name__}")
    return found


def _shared_parts(problem: Problem, extensions: Sequence[Variant]) -> Iterator[Diagnostic]:
    owners = dict.fromkeys(COST_PARTS, "a built-in part of the cost")
    owners |= {extension.name: "an extension" for extension in extensions}
    for rule in problem.rules.stating("cost"):
        if owner := owners.get(rule.name):
            message = f"'{rule.name}' also names {owner}: both are paid, and shown as one sum"
            yield Diagnostic(message, rule.location, "to see it apart, rename it", "warning")


def _faults(extensions: Sequence[Variant]) -> Iterator[Diagnostic]:
    taken = {*COST_PARTS, *(variant.name for variant in BUILT_IN)}
    rules = (*ROUTE_RULES, *PLAN_RULES)
    for extension in extensions:
        if extension.name in taken:
            yield Diagnostic(
                f"extension '{extension.name}' has the name of another variant or of a cost",
                suggestion="rename its class, or set its 'name'",
            )
        if extension.has_milp and not extension.rules(rules):
            yield Diagnostic(
                f"extension '{extension.name}' has a MILP block but no meaning to verify it by",
                suggestion=f"give it one of {', '.join(rules)}",
            )
        taken.add(extension.name)

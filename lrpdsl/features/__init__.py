"""The built-in variants: each one's fields, checks, meaning and MILP encoding."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from attrs import evolve

from lrpdsl.features.core import Routing
from lrpdsl.features.depots import Depots
from lrpdsl.features.distance import MaxDistance
from lrpdsl.features.duration import Duration
from lrpdsl.features.eligibility import Eligibility
from lrpdsl.features.fleet import Fleet
from lrpdsl.features.measures import Measures
from lrpdsl.features.network import Network
from lrpdsl.features.reload import Reloads
from lrpdsl.features.skipping import Skipping
from lrpdsl.features.stops import MaxStops
from lrpdsl.features.supply import Supply
from lrpdsl.features.wages import Wages
from lrpdsl.features.windows import Windows
from lrpdsl.problem import PLAN_RULES, ROUTE_RULES, Diagnostic, Problem, SpecError, Variant

__all__ = ["BUILT_IN", "COST_PARTS", "attach", "obstacles"]

BUILT_IN: tuple[type[Variant], ...] = (
    Routing,
    Depots,
    Network,
    Fleet,
    Duration,
    MaxDistance,
    Windows,
    Reloads,
    Supply,
    Measures,
    Wages,
    MaxStops,
    Eligibility,
    Skipping,
)

# The keys of a plan's costs, in the order of a report. An extension's cost has its own name.
COST_PARTS = (
    "opening",
    "operating",
    "closing",
    "handling",
    "vehicles",
    "distance",
    "time",
    "lateness",
    "facilities",
    "supply",
    "skipped",
)

Finding = TypeVar("Finding")


def attach(problem: Problem, extensions: Sequence[Variant] = ()) -> Problem:
    """The problem with the variants that are in effect, and with the warnings of their checks."""
    built_in = [variant() for variant in BUILT_IN]
    in_effect = [variant for variant in built_in if variant.applies(problem)]
    problem = evolve(problem, variants=(*in_effect, *extensions))
    found = list(_faults(extensions))
    for variant in (*built_in, *extensions):
        found += _ask(variant, variant.check, problem, Diagnostic)
    if errors := [entry for entry in found if entry.severity == "error"]:
        raise SpecError(*errors)
    return evolve(problem, warnings=tuple(dict.fromkeys((*problem.warnings, *found))))


def obstacles(problem: Problem) -> list[str]:
    """Sentences that each prove, by counting, that no plan exists."""
    return [
        sentence
        for variant in problem.variants
        for sentence in _ask(variant, variant.obstacles, problem, str)
    ]


def _ask(
    variant: Variant,
    method: Callable[[Problem], Iterable[Finding]],
    problem: Problem,
    kind: type[Finding],
) -> list[Finding]:
    """What `method` finds. A fault in an extension's code is an error that names it."""
    if type(variant) in BUILT_IN:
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

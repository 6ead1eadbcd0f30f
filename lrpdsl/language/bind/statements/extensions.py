"""Which of the loaded extensions a spec calls on."""

from collections.abc import Sequence

from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.statements.solving import configure
from lrpdsl.language.extensions.modules import extension_error
from lrpdsl.language.findings import ANYTHING
from lrpdsl.problem import Location, Problem, Variant


def in_effect(
    context: BindContext, problem: Problem, loaded: Sequence[type[Variant]], spec: Location
) -> tuple[Variant, ...]:
    """Each with its statement's values. One that is loaded in vain gets a warning."""
    chosen: list[Variant] = []
    for variant in loaded:
        group = f"extension {variant.name}"
        statement = context.settings.get(group)
        with context.findings.catching():
            if statement or (not variant.grammar and _applies(variant, problem)):
                place = statement.location if statement else spec
                context.origins.setdefault(variant.name, place)
                context.note(group, "in effect", place)
                entries = context.settings.entries(group)
                chosen.append(configure(context, variant, variant.name, entries, place))
            elif not context.findings.may_lack(ANYTHING):
                _warn_of_idle(context, problem, variant, spec)
    return tuple(chosen)


def _applies(variant: type[Variant], problem: Problem) -> bool:
    try:
        return bool(variant.applies(problem))
    except Exception as error:
        raise extension_error(variant.name, f"its applies() raised {error!r}") from error


def _warn_of_idle(
    context: BindContext, problem: Problem, variant: type[Variant], spec: Location
) -> None:
    tables = {table.name: table for table in problem.places} | {"vehicle": problem.vehicles}
    lacking = "its statement" if variant.grammar else "what it applies to"
    cause = f"the extension '{variant.name}' is loaded, but the spec lacks {lacking}"
    idle = [e for e in variant.fields if e.table in tables and e.name in tables[e.table].given]
    for entry in idle:
        place = tables[entry.table].given[entry.name]
        context.findings.warn(f"'{entry.name}' has no effect: {cause}", place)
    if not idle:
        context.findings.warn(f"{cause}, so it has no effect", spec)

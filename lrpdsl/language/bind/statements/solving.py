"""`pipeline` and `solve`: how a spec would like to be solved."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from attrs import evolve

from lrpdsl.io.files import refusal
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.findings import EXTENSION_HINT, listed
from lrpdsl.language.syntax.layers import Setting, StageCall
from lrpdsl.problem import (
    REQUIRED,
    Catalog,
    Field,
    Location,
    RunDefaults,
    SpecError,
    Stage,
    Variant,
    did_you_mean,
)

Configured = TypeVar("Configured", Stage, Variant)

METHODS = ("all", "heuristic", "milp", "bound")
TIME_LIMIT = Field(
    "statement",
    "time_limit",
    float,
    60.0,
    meaning="how long a run may take",
    unit="seconds, or as in 10 min",
    minimum=1e-9,
    quantity="duration",
)
BLOCK_FIELDS = {
    "solve": (
        Field(
            "statement",
            "method",
            str,
            "all",
            meaning="what runs: the search, the MILP, the bound, or all three",
            choices=METHODS,
        ),
        TIME_LIMIT,
        Field(
            "statement",
            "threads",
            int,
            None,
            meaning="the most cores that a run uses; else all",
            minimum=1,
        ),
        Field("statement", "seed", int, 0, meaning="the start of the search's random numbers"),
        Field(
            "statement", "pipeline", str, "default", meaning="the heuristic that the search runs"
        ),
        Field("statement", "formulation", str, "default", meaning="the form of the MILP"),
        Field("statement", "bound", str, "default", meaning="the method of the lower bound"),
    )
}


def configure(
    context: BindContext,
    kind: type[Configured],
    group: str,
    entries: Mapping[str, Setting],
    place: Location,
) -> Configured:
    """A stage or a variant with the values that its statement gives."""
    owner, noun = ("stage", "stage") if issubclass(kind, Stage) else ("statement", "extension")
    fields = [entry for entry in kind.fields if entry.table == owner]
    values = context.bind(group, entries, fields, f"the {noun} '{kind.name}'")
    if len(values) < len(entries):
        raise SpecError
    if lacking := [f"'{e.name}'" for e in fields if e.default is REQUIRED and e.name not in values]:
        raise refusal(f"the {noun} '{kind.name}' needs a value for {listed(lacking, 'and')}", place)
    try:
        return kind(**values)
    except Exception as error:  # its own constructor may refuse the values
        raise refusal(f"the {noun} '{kind.name}' cannot be set up: {error}", place) from error


def read_pipelines(
    context: BindContext, stages: Iterable[type[Stage]]
) -> dict[str, tuple[Stage, ...]]:
    known = {stage.name: stage for stage in stages}
    pipelines = {}
    for name, setting in context.settings.entries("pipeline").items():
        built: list[Stage] = []
        noted = len(context.understood)
        for call in setting.value:
            with context.findings.catching():
                built.append(_stage(context, call, known))
        del context.understood[noted:]  # the pipeline is shown whole, not by argument
        context.note(f"pipeline {name}", " -> ".join(map(repr, built)), setting.location)
        context.origins[f"pipeline.{name}"] = setting.location
        pipelines[name] = tuple(built)
    return pipelines


def read_defaults(
    context: BindContext, catalog: Catalog | None, pipelines: Iterable[str]
) -> RunDefaults:
    """Without a catalog, the names that it would hold are not checked."""
    choices: dict[str, Any] = {}
    if catalog is not None:
        choices |= {"formulation": catalog.formulations, "bound": catalog.bounds}
        if not context.findings.may_lack("pipeline"):
            choices["pipeline"] = {**catalog.pipelines, **dict.fromkeys(pipelines)}
    fields = [
        evolve(entry, choices=tuple(choices[entry.name])) if entry.name in choices else entry
        for entry in BLOCK_FIELDS["solve"]
    ]
    entries = context.settings.entries("solve")
    context.origins |= {f"solve.{name}": setting.location for name, setting in entries.items()}
    values = context.bind("solve", entries, fields, "solve")
    if (
        context.has_unit(TIME_LIMIT) and "time_limit" in values
    ):  # a bare number is in seconds, but units give minutes
        values["time_limit"] *= 60
    return RunDefaults(**values)


def _stage(context: BindContext, call: StageCall, known: Mapping[str, type[Stage]]) -> Stage:
    if call.name not in known:
        remedy = did_you_mean(call.name, known) or f"lrpc list shows the stages; {EXTENSION_HINT}"
        raise refusal(f"there is no stage '{call.name}'", call.location, remedy)
    return configure(context, known[call.name], call.name, call.arguments, call.location)

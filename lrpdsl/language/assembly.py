"""From the merged settings to a checked problem."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve

from lrpdsl import variants
from lrpdsl.data.cells import as_text
from lrpdsl.language.context import Context
from lrpdsl.language.description import Description
from lrpdsl.language.extension_modules import extension_error
from lrpdsl.language.extensions import Extensions
from lrpdsl.language.fleet import read_supply, read_vehicles
from lrpdsl.language.matrices import with_matrices
from lrpdsl.language.network import read_opening
from lrpdsl.language.params import as_python
from lrpdsl.language.running import configure, read_defaults, read_pipelines
from lrpdsl.language.tables import read_tables
from lrpdsl.language.travel import check_time_units, read_travel, travel_entries
from lrpdsl.problem import Catalog, Location, Problem, Reload, Variant


def assemble(
    context: Context,
    spec: Location,
    title: str,
    frames: Mapping[str, Any],
    extensions: Extensions,
    catalog: Catalog | None,
    complete: bool,
) -> Description:
    findings = context.findings
    if stated := context.settings.get("problem"):
        with findings.catching():
            title = as_text(context.scope.evaluate(stated.value))
            context.note("problem", title, stated.location)
    kind = getattr(context.settings.get("travel"), "value", "euclidean")
    tables = read_tables(context, frames, "matrix" if findings.may_lack("travel") else kind)
    peopled = bool(len(tables["depots"]) and len(tables["customers"]))
    vehicles = read_vehicles(context)
    entries = travel_entries(context, context.statement("travel", kind))
    travel, time_unit = read_travel(context, kind, entries, tables)
    reload = context.statement("reload", "")
    pipelines = read_pipelines(context, [*(catalog.stages if catalog else ()), *extensions.stages])
    problem = Problem(
        tables["depots"],
        tables["customers"],
        tables["facilities"],
        tables["plants"],
        vehicles,
        travel,
        title,
        opening=read_opening(context, tables["depots"]),
        windows=context.statement("windows", "none"),
        reload=Reload("facilities" in reload, "depot" in reload),
        supply=read_supply(context, travel, complete or bool(len(vehicles))),
        pipelines=pipelines,
        defaults=read_defaults(context, catalog, pipelines),
        params={name: as_python(value) for name, value in context.scope.values.items()},
        origins=context.origins,
    )
    problem = evolve(problem, variants=_in_effect(context, problem, extensions.variants, spec))
    missing = _missing(context, problem, spec, complete)
    if peopled and not findings.unread:
        problem = _checked(context, problem, entries, time_unit)
    findings.raise_errors()
    warnings = tuple(dict.fromkeys([*findings.warnings, *problem.warnings]))
    problem = evolve(problem, clock_times=context.clock_times, warnings=warnings)
    return Description(problem, tuple(context.understood), missing)


def _checked(context: Context, problem: Problem, entries: Any, time_unit: str | None) -> Problem:
    """The steps that need every statement and table to have been read."""
    bare_times = False
    with context.findings.catching():
        if problem.travel.kind == "matrix":
            problem, bare_times = with_matrices(context, problem, entries, time_unit)
        check_time_units(context, problem, bare_times)
        problem = variants.attach(
            evolve(problem, variants=(), clock_times=context.clock_times), problem.variants
        )
    return problem


def _missing(context: Context, problem: Problem, spec: Location, complete: bool) -> tuple[str, ...]:
    needs = (
        ("depots", "depots", problem.depots, 'add: depots from "depots.csv"'),
        ("customers", "customers", problem.customers, 'add: customers from "customers.csv"'),
        (
            "vehicle",
            "vehicle that serves customers",
            problem.vehicles,
            "add: vehicle van { capacity = 10 }",
        ),
    )
    lacking = [need for need in needs if not len(need[2])]
    for statement, what, _, remedy in lacking:
        if complete and not context.findings.may_lack(statement):
            place = context.origins.get(statement)
            remedy = "the table needs at least one row" if place else remedy
            context.findings.error(f"the spec has no {what}", place or spec, remedy)
    return tuple("a vehicle" if statement == "vehicle" else what for statement, what, *_ in lacking)


def _in_effect(
    context: Context, problem: Problem, loaded: Sequence[type[Variant]], spec: Location
) -> tuple[Variant, ...]:
    """The extensions that the spec calls on, configured."""
    tables = {table.name: table for table in problem.places} | {"vehicle": problem.vehicles}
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
                continue
            cause = (
                "its statement is not in the spec"
                if variant.grammar
                else "the spec does not call on it"
            )
            given = {
                entry.name: tables[entry.table].given[entry.name]
                for entry in variant.fields
                if entry.table in tables and entry.name in tables[entry.table].given
            }
            for name, place in given.items():
                message = f"'{name}' has no effect: it belongs to the extension '{variant.name}', and {cause}"
                context.findings.warn(message, place)
            if not given:
                context.findings.warn(
                    f"the extension '{variant.name}' has no effect: {cause}", spec
                )
    return tuple(chosen)


def _applies(variant: type[Variant], problem: Problem) -> bool:
    try:
        return bool(variant.applies(problem))
    except Exception as error:
        raise extension_error(variant.name, f"its applies() raised {error!r}") from error

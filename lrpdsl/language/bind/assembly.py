"""From the merged settings to a checked problem."""

from collections.abc import Mapping
from difflib import get_close_matches
from functools import partial
from typing import Any

from attrs import evolve

from lrpdsl import features
from lrpdsl.io import limits
from lrpdsl.language.bind.checks.coordinates import check_coordinates
from lrpdsl.language.bind.checks.lists import check_lists
from lrpdsl.language.bind.checks.rule_units import unit_in_rules
from lrpdsl.language.bind.checks.time_units import check_time_units
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.parameters import as_python
from lrpdsl.language.bind.periods.study import check_without_periods, declare_periods, with_periods
from lrpdsl.language.bind.rules.statements import with_rules
from lrpdsl.language.bind.statements.extensions import in_effect
from lrpdsl.language.bind.statements.matrices import with_matrices
from lrpdsl.language.bind.statements.measures import declare_measures
from lrpdsl.language.bind.statements.opening import read_opening
from lrpdsl.language.bind.statements.reload import read_reload
from lrpdsl.language.bind.statements.roads import with_roads
from lrpdsl.language.bind.statements.sizes import read_sizes
from lrpdsl.language.bind.statements.solving import read_defaults, read_pipelines
from lrpdsl.language.bind.statements.travel import SPEED, read_travel, travel_entries
from lrpdsl.language.bind.statements.vehicles import read_supply, read_vehicles
from lrpdsl.language.bind.statements.windows import with_windows
from lrpdsl.language.bind.tables.headers import NEAR_MISS, SINGULAR
from lrpdsl.language.bind.tables.library import at_use_line
from lrpdsl.language.bind.tables.places import find_tables, read_tables
from lrpdsl.language.bind.tables.rows import frame_names
from lrpdsl.language.description import Description
from lrpdsl.language.extensions.loading import Extensions
from lrpdsl.language.findings import ANYTHING, listed
from lrpdsl.problem import Catalog, Location, Problem, did_you_mean
from lrpdsl.problem.values import as_text

NEEDS = {
    "depots": ("depots", 'depots from "depots.csv"'),
    "customers": ("customers", 'customers from "customers.csv"'),
    "vehicle": ("vehicle that serves customers", "vehicle van { capacity = 10 }"),
}


def assemble(
    context: BindContext,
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
    measures = declare_measures(context)
    _check_frames(context, frames)
    periods = declare_periods(context, frames)
    find_tables(context, frames)
    bind = partial(_problem, spec, title, measures, extensions, catalog, complete)
    problem = bind(context)
    missing = _missing(context, problem, spec, complete)
    if len(problem.depots) and len(problem.customers) and not findings.unread:
        with findings.catching():
            if "periods" in context.origins:
                problem = with_periods(
                    context, problem, periods, bind, partial(_read_arcs, context)
                )
            else:
                problem = _checked(context, problem)
    has_extensions = any(not isinstance(each, features.Feature) for each in problem.variants)
    if not (missing or has_extensions or findings.errors):  # an extension may read the parameters
        _check_unread_params(context)
    findings.errors = [at_use_line(context, error) for error in findings.errors]
    findings.raise_errors()
    problem = evolve(
        problem, warnings=tuple(dict.fromkeys([*findings.warnings, *problem.warnings]))
    )
    return Description(problem, tuple(context.understood), missing)


def _problem(
    spec: Location,
    title: str,
    measures: tuple[str, ...],
    extensions: Extensions,
    catalog: Catalog | None,
    complete: bool,
    context: BindContext,
) -> Problem:
    """What the rows and statements come to under the context's parameters."""
    kind = getattr(context.settings.get("travel"), "value", None)
    tables = read_tables(context, "matrix" if context.findings.may_lack("travel") else kind)
    entries = travel_entries(context, context.statement("travel", kind))
    travel, context.time_unit = read_travel(context, kind, entries, tables)
    vehicles = read_vehicles(context)
    pipelines = read_pipelines(context, [*(catalog.stages if catalog else ()), *extensions.stages])
    problem = Problem(
        tables["depots"],
        tables["customers"],
        tables["facilities"],
        tables["stations"],
        tables["plants"],
        vehicles,
        travel,
        title,
        opening=read_opening(context, tables["depots"]),
        reload=read_reload(context),
        measures=measures,
        supply=read_supply(context, travel, complete or bool(len(vehicles))),
        pipelines=pipelines,
        defaults=read_defaults(context, catalog, pipelines),
        params={name: as_python(value) for name, value in context.scope.values.items()},
        origins=context.origins,
        sizes=read_sizes(context, tables["depots"]),
    )
    problem = with_rules(context, with_windows(context, problem))
    chosen = in_effect(context, problem, extensions.variants, spec)
    in_minutes = bool(unit_in_rules(problem)) or any(
        entry is SPEED or entry.table not in ("statement", "stage") for entry, _ in context.timed
    )
    in_minutes |= context.travel_kind == "roads"
    return evolve(problem, variants=chosen, clock_times=context.clock_times, in_minutes=in_minutes)


def _checked(context: BindContext, problem: Problem) -> Problem:
    """The steps that need every statement and table to have been read."""
    check_without_periods(context)
    check_lists(context, problem)
    if not context.findings.errors:  # a wrong coordinate stands in as 0
        check_coordinates(problem, context.findings)
    problem, bare_times = _read_arcs(context, problem)
    check_time_units(context, problem, bare_times)
    return features.attach(evolve(problem, variants=()), problem.variants)


def _read_arcs(context: BindContext, problem: Problem) -> tuple[Problem, Location | None]:
    """Also tells where travel times are named that have no unit."""
    if context.travel_kind == "roads" or context.server:
        return with_roads(context, problem), None
    return with_matrices(context, problem) if context.travel_kind == "matrix" else (problem, None)


def _check_frames(context: BindContext, frames: Mapping[str, Any]) -> None:
    tables = [*SINGULAR, "periods"]
    with context.findings.catching():
        names = [*tables, *(name for table in tables for name in frame_names(context, table))]
        for name in [name for name in frames if name not in names]:
            remedy = did_you_mean(str(name), names) or f"the tables are {listed(names, 'and')}"
            context.findings.error(f"there is no table '{name}'", None, remedy)
            context.findings.unread.add(ANYTHING)


def _check_unread_params(context: BindContext) -> None:
    """Those that the caller sets, and those that seem to be a misspelling of another."""
    scope = context.scope
    read = [name for name in scope.values if name in scope.read]
    declared = context.settings.entries("param")
    unread = [name for name in declared if name not in scope.read]
    given = {*scope.replaced, *context.varying}
    unread.sort(key=lambda name: name not in given)
    for name in unread[: limits.ERRORS_SHOWN]:
        message = f"the parameter '{name}' has no effect: nothing reads it"
        used = [
            other for other in read if context.settings.overrides(declared[name], declared[other])
        ]
        if name not in given and get_close_matches(name, used, 1, NEAR_MISS):
            context.findings.error(message, declared[name].location, did_you_mean(name, used))
        elif (near := did_you_mean(name, read)) or name in given:
            context.findings.warn(message, declared[name].location, near)


def _missing(
    context: BindContext, problem: Problem, spec: Location, complete: bool
) -> tuple[str, ...]:
    """What the spec lacks to be solved, which is an error if it must be `complete`."""
    tables = {"depots": problem.depots, "customers": problem.customers, "vehicle": problem.vehicles}
    lacking = [statement for statement, table in tables.items() if not len(table)]
    if context.settings.get("candidates") or "candidates" in context.findings.unread:
        lacking = [statement for statement in lacking if statement != "depots"]
    for statement in lacking:
        what, example = NEEDS[statement]
        if complete and not context.findings.may_lack(statement):
            place = context.origins.get(statement)
            remedy = "the table needs at least one row" if place else f"add: {example}"
            context.findings.error(f"the spec has no {what}", place or spec, remedy)
    return tuple("a vehicle" if statement == "vehicle" else statement for statement in lacking)

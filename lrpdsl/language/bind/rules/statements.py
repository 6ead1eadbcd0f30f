"""From the rules in force to a problem's `RuleSet`."""

from collections.abc import Callable
from functools import partial
from typing import Any

from attrs import evolve

from lrpdsl.io.files import refusal
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.names import literal
from lrpdsl.language.bind.rules.cells import RuleCells
from lrpdsl.language.bind.rules.checks import check_meaning, model_column
from lrpdsl.language.bind.rules.names import RuleBinder, check_number
from lrpdsl.language.bind.rules.scopes import VARIABLES
from lrpdsl.language.bind.tables.library import in_library
from lrpdsl.language.findings import listed
from lrpdsl.language.syntax.layers import RULE_WORDS, RuleStatement, Setting
from lrpdsl.problem import Field, Problem, SpecError, did_you_mean
from lrpdsl.problem.expressions import Call, Expression, Name
from lrpdsl.problem.rules import MARKS, Column, Rule, RuleSet, TrackSteps, TrackValue, is_data
from lrpdsl.problem.values import CONSTANTS

BLOCK_FIELDS = {
    "track": (
        Field("statement", "start", float, 0.0, meaning="its value as a route begins"),
        Field("statement", "leg", float, None, meaning="its value after a leg; else unchanged"),
        Field("statement", "stop", float, None, meaning="its value after a stop; else unchanged"),
    )
}
STEPS = tuple(entry.name for entry in BLOCK_FIELDS["track"])
RESERVED = {*CONSTANTS, *MARKS, "not", *(name for names in VARIABLES.values() for name in names)}
MISTAKEN_SCOPES = {
    "plan": "for the whole plan, leave out 'per'",
    "vehicle": 'write per route, and for one type add: where vehicle.id == "..."',
}

Binders = Callable[..., RuleBinder]


def with_rules(context: BindContext, problem: Problem) -> Problem:
    """The problem with its rules, and with the columns that they read."""
    settings, findings = context.settings, context.findings
    cells = RuleCells(
        context, {table.name: table for table in (*problem.places, problem.vehicles)}, problem.sizes
    )
    names = [
        group.removeprefix("track ") for group in settings.groups if group.startswith("track ")
    ]
    has_data = all(map(len, (problem.depots, problem.customers, problem.vehicles)))
    binder = partial(RuleBinder, cells, names, has_data=has_data)
    tracks, rules, errors = {}, [], len(findings.errors)
    for name in names:
        with findings.catching():
            tracks[name] = _track(context, binder, name)
    for verb in RULE_WORDS:
        for setting in settings.entries(verb).values():
            with findings.catching():
                rules.append(_rule(context, binder, verb, setting))
    stated = sum(len(settings.entries(verb)) for verb in RULE_WORDS)
    if len(tracks) < len(names) or len(rules) < stated or len(findings.errors) > errors:
        return problem
    found = RuleSet(tuple(rules), tracks)
    read = {node.name for node in found.reach(*rules) if isinstance(node, TrackValue)}
    for name in [name for name in names if name not in read and has_data and not findings.unread]:
        message = f"the track '{name}' has no effect: no rule reads it"
        findings.warn(message, context.origins[f"track.{name}"], "add a 'require' or a 'cost'")
    tables: dict[str, Any] = {**cells.tables, "sizes": cells.sizes}
    return evolve(
        problem, rules=RuleSet(found.rules, {n: tracks[n] for n in names if n in read}), **tables
    )


def _track(context: BindContext, binder: Binders, name: str) -> TrackSteps:
    group = f"track {name}"
    statement, entries = context.settings.get(group), context.settings.entries(group)
    assert statement is not None
    place = context.origins[f"track.{name}"] = statement.location
    if name in RESERVED:
        raise refusal(f"'{name}' cannot name a track", place, "rules give it another meaning")
    unchanged = TrackValue(name, location=place, type="cell")
    steps: dict[str, Expression] = {"start": literal(0.0, "0", place)}
    steps |= {"leg": unchanged, "stop": unchanged}
    for step, setting in entries.items():
        with context.findings.catching():
            if step not in STEPS:
                context.unknown_field(group, step, setting.location, STEPS)
                continue
            steps[step] = _bound(binder(step), setting.value, is_condition=False)
            context.note(f"{group}.{step}", str(setting.value), setting.location)
    return TrackSteps(**steps)


def _rule(context: BindContext, binder: Binders, verb: Any, setting: Setting) -> Rule:
    stated: RuleStatement = setting.value
    scope: Any = "plan" if stated.per is None else stated.per.word
    group, grouped = None, ""
    if stated.per and scope not in VARIABLES:
        scope, (group, grouped) = "group", _group(binder("group"), stated, stated.per)
    if verb == "cost" and stated.name.lower() == "total":
        message = "'total' cannot name a cost, since it is the sum of them all"
        raise refusal(message, setting.location, "choose another name")
    bind = partial(_bound, binder(scope, group=group))
    expression = bind(stated.expression, is_condition=verb == "require")
    where = stated.where and bind(stated.where, is_condition=True)
    is_amount = expression.type not in ("truth", "cell") and not is_data(expression)
    if verb == "require" and is_amount:
        raise refusal(
            "'require' needs a condition", expression.location, "compare it, as in ... <= 10"
        )
    words = stated.text.removeprefix(verb).strip().removeprefix(stated.name).lstrip(" :=")
    context.note(f"{verb} {stated.name}".strip(), words, setting.location)
    return Rule(
        verb, stated.name, expression, scope, where, stated.text, setting.location, group, grouped
    )


def _bound(binder: RuleBinder, expression: Expression, is_condition: bool) -> Expression:
    bound = binder.bind(expression)
    check_number(bound)
    if binder.has_data:
        check_meaning(binder.cells, bound, binder.scope, is_condition)
    return bound


def _group(binder: RuleBinder, stated: RuleStatement, per: Name) -> tuple[Column, str]:
    """The column that makes the groups, and its table, which is the one that is summed."""
    nodes = [node for each in (stated.expression, stated.where) if each for node in each.walk()]
    sums = [node for node in nodes if isinstance(node, Call) and node.function == "sum"]
    summed = {call.arguments[0].word for call in sums if call.arguments}
    tables = [table for table in ("depots", "customers") if table in summed]
    cells, scopes = binder.cells, listed(VARIABLES)
    if len(tables) == 1 and (not binder.has_data or in_library(cells.context, per.location)):
        column = binder.column(per, "place", tables)
        if binder.has_data:
            cells.context.findings.add(*model_column(cells, column, tables[0], None))
        return column, tables[0]
    if not cells.holders(per.name, tables or ["depots", "customers"]):
        if any(map(cells.context.findings.may_lack, ("depots", "customers"))):
            raise SpecError
        remedy = did_you_mean(per.name, [*VARIABLES, *cells.names(tables)])
        what = f"column of the {listed(tables or ['depots', 'customers'])}"
        is_type = per.name in cells.tables["vehicles"].ids
        remedy = MISTAKEN_SCOPES.get("vehicle" if is_type else per.name.rstrip("s"), remedy)
        message = f"'{per.name}' is neither a scope nor a {what}"
        raise refusal(message, per.location, remedy or f"the scopes are {scopes}")
    if len(tables) != 1:
        message = f"a rule per {per} must sum over either depots or customers"
        raise refusal(message, per.location, f"as in sum(depots, open) <= 1 per {per}")
    return binder.column(per, "place", tables), tables[0]

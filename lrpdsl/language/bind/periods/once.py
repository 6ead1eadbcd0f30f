"""What all periods share, and so cannot read a period's parameter."""

from attrs import evolve

from lrpdsl.io.column_titles import stem
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.statements.own_travel import SCALING
from lrpdsl.language.bind.statements.travel import WAY_NAMES
from lrpdsl.language.bind.tables.headers import OWN_FIELDS, SINGULAR
from lrpdsl.language.syntax.layers import ROWS, WHERE, expressions_in
from lrpdsl.problem import Diagnostic, Problem
from lrpdsl.problem.rules import Column, Rule, Sum, TrackValue, Variable

PAID_ONCE = ("opening_cost", "operating_cost", "closing_cost", "owning_cost")
CHOSEN_ONCE = ("existing", "sizes")
DEPOT_BLOCKS = ("depots", "candidates", "size")
# What may differ in a travel rule, whose matrices and roads are read once.
DAILY_TRAVEL = (*SCALING, "time_factor")


def check_shared(context: BindContext) -> None:
    for group, settings in context.settings.groups.items():
        for name, setting in settings.items():
            reason = _reason(group.partition(" ")[0], name)
            for expression in expressions_in(setting.value) if reason else ():
                for read in context.varying_in(expression)[:1]:
                    message = f"{reason}, so it cannot read '{read}', which differs by period"
                    related = ((context.varying[read.name], "the periods set it here"),)
                    context.findings.add(Diagnostic(message, read.location, related=related))
    for name in sorted(context.varying.keys() & context.read_by_uses):
        message = f"'use' reads '{name}', so that cannot differ by period"
        context.findings.error(message, context.varying[name])


def with_rules_marked(context: BindContext, problem: Problem) -> Problem:
    rules = (evolve(rule, once=_is_once(context, problem, rule)) for rule in problem.rules.rules)
    return evolve(problem, rules=evolve(problem.rules, rules=tuple(rules)))


def _reason(word: str, name: str) -> str:
    """Why a setting is the same in all periods, if it is. `word` starts its statement."""
    is_table = word in (*SINGULAR, "candidates")
    if (is_table or word in ("size", "vehicle")) and name in PAID_ONCE:
        return f"'{name}' is paid once"
    if word in DEPOT_BLOCKS and name in CHOSEN_ONCE:
        return f"'{name}' bears on the network, which is chosen once"
    if is_table and name in OWN_FIELDS:
        return f"a place has one '{name}' in all periods"
    if is_table and name.startswith("(") and (word, name) != ("customers", WHERE):
        return f"the rows of {word} are found once"
    if word == "customers" and name in ("periods", "patterns"):
        return f"'{name}' is read once for all periods"
    if word == "open":
        return "the number of depots is chosen once"
    if word == "travel" and name not in DAILY_TRAVEL:
        return f"'{name}' of travel is read once"
    if word == "vehicle" and name in set(WAY_NAMES) - set(DAILY_TRAVEL):
        return f"'{name}' of a vehicle is read once"
    is_whole = word in ("problem", "data", "solve", "pipeline")
    return f"'{word}' is for all periods" if is_whole or (word, name) == ("periods", ROWS) else ""


def _is_once(context: BindContext, problem: Problem, rule: Rule) -> bool:
    """It goes by what the rule reads, and not by the values, which a sweep may change."""
    if rule.scope not in ("depot", "plan") and rule.grouped != "depots":
        return False
    stated = next(
        s for s in context.settings.entries(rule.verb).values() if s.location == rule.location
    )
    if any(map(context.varying_in, expressions_in(stated.value))):
        return False
    varying = {
        stem(heading(name))
        for group in context.settings.groups
        for name, setting in context.settings.entries(group).items()
        if group.partition(" ")[0] in DEPOT_BLOCKS and context.varying_in(setting.value)
    }
    return not any(
        isinstance(node, Variable | TrackValue)
        or (isinstance(node, Sum) and node.over != "depots")
        or (isinstance(node, Column) and stem(heading(node.name)) in varying)
        for node in (*problem.rules.reach(rule), rule.group)
    )

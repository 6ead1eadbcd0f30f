"""What rules make of a plan: charges, violations and totals."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress

from lrpdsl.features.rules.meaning.interpreter import Interpreter, Item, interpreter_of
from lrpdsl.features.rules.meaning.items import Items
from lrpdsl.features.wording import moment, place, span, the_route
from lrpdsl.problem import Charge, Problem, ScheduledPlan, Violation, show
from lrpdsl.problem.expressions import COMPARISONS, Expression, Literal, operation_of
from lrpdsl.problem.rules import Column, Rule, Unknown
from lrpdsl.problem.values import BadValueError, text_of


def judge(
    problem: Problem, scheduled: ScheduledPlan, rules: Iterable[Rule]
) -> Iterator[Charge | Violation]:
    items, interpreter = Items(problem, scheduled), interpreter_of(problem)
    for rule in rules:
        applies = interpreter.test(rule.where) if rule.where else None
        read, holds = interpreter.reader(rule.expression), interpreter.test(rule.expression)
        for item in items.of(rule):
            try:
                if applies and not applies(item):
                    continue
                if rule.verb == "cost":
                    yield _charge(rule, item, read(item)[0])
                elif not holds(item):
                    figures = ", ".join(_figures(problem, interpreter, rule.expression, item))
                    broken = f"{_subject(problem, rule, item)} breaks the rule {rule}"
                    yield Violation(f"{broken}: {figures}" if figures else broken)
            except BadValueError as error:
                subject = _subject(problem, rule, item)
                yield Violation(f"the rule {rule} has no value for {subject}: {error.message}")


def _charge(rule: Rule, item: Item, amount: float) -> Charge:
    members = item[f"all {rule.grouped}"] if rule.group else [item]
    places = tuple(member["place"] for member in members if "place" in member)
    once = (rule.location, places) if rule.once else None
    return Charge(rule.name, amount, once, item.get("schedule"), places)


def totals(problem: Problem, scheduled: ScheduledPlan) -> dict[str, float]:
    """What has no finite value, such as the load per route of an idle depot, adds nothing."""
    items, found = Items(problem, scheduled), {}
    for rule in problem.rules.stating("total"):
        interpreter, amounts = interpreter_of(problem), []
        applies = interpreter.test(rule.where) if rule.where else None
        read = interpreter.reader(rule.expression)
        for item in items.of(rule):
            with suppress(BadValueError):
                amounts.append(read(item)[0] if applies is None or applies(item) else 0.0)
        found[rule.name] = math.fsum(filter(math.isfinite, amounts))
    return found


def _subject(problem: Problem, rule: Rule, item: Item) -> str:
    if rule.scope == "plan":
        return "the plan"
    if rule.group:
        value = text_of(interpreter_of(problem).data.value(rule.group, item))
        return f"the group with the {rule.group} '{value}'"
    if "route" not in item:
        return place(problem, item["place"])
    route = the_route(problem, item["route"])
    if rule.scope == "leg":
        origin, end = place(problem, item["from"]), place(problem, item["to"])
        return f"the leg from {origin} to {end} of {route}"
    return f"the stop at {place(problem, item['place'])} of {route}" if "place" in item else route


def _figures(problem: Problem, interpreter: Interpreter, node: Expression, item: Item) -> list[str]:
    """The values of what a condition compares, and of the names in it."""
    shown: dict[str, str] = {}
    for part in node.walk():
        compares = operation_of(part) in COMPARISONS
        for each in part.parts if compares else [part] * isinstance(part, Column | Unknown):
            if isinstance(each, Literal) and not each.text.isidentifier():
                continue
            with suppress(BadValueError):
                shown[str(each)] = _figure(problem, interpreter, each, item)
    return [f"{name} is {value}" for name, value in shown.items()]


def _figure(problem: Problem, interpreter: Interpreter, node: Expression, item: Item) -> str:
    if isinstance(node, Column | Literal):
        given = interpreter.data.value(node, item)
        if not isinstance(given, float) or node.type not in ("duration", "clock"):
            return text_of(given) or "blank"
    number = interpreter.reader(node)(item)[0]
    if node.type == "clock":
        return moment(problem, number)
    return span(problem, number) if node.type == "duration" else show(number)

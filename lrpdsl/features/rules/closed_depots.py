"""`per depot` takes in the closed ones, which is easily forgotten."""

from collections.abc import Iterator
from contextlib import suppress

from lrpdsl.features.rules.meaning.interpreter import interpreter_of
from lrpdsl.features.wording import place, warning
from lrpdsl.problem import Diagnostic, Problem, show
from lrpdsl.problem.rules import Rule, columns_in
from lrpdsl.problem.values import BadValueError


def closed_depot_warnings(problem: Problem) -> Iterator[Diagnostic]:
    """A rule that reads `open` has thought of them."""
    for rule in problem.rules.stating("require", "cost"):
        subjects = {column.subject for each in rule.expressions for column in columns_in(each)}
        if rule.scope == "depot" and "state" not in subjects and (effect := _effect(problem, rule)):
            fix = "write 'where open and (...)'" if rule.where else "add 'where open'"
            message = f"'per depot' includes the closed ones: {effect}"
            yield warning(message, rule.location, f"for the open ones only, {fix}")


def _effect(problem: Problem, rule: Rule) -> str:
    interpreter = interpreter_of(problem)
    for depot in problem.depot_nodes:
        closed = {"place": depot, "state": False, "load": 0.0, "routes": 0}
        with suppress(BadValueError):  # lowering reports it
            if rule.where and not interpreter.test(rule.where)(closed):
                continue
            if rule.verb == "cost" and (amount := interpreter.reader(rule.expression)(closed)[0]):
                return f"{place(problem, depot)} pays {show(amount)} even if it is closed"
            if rule.verb == "require" and not interpreter.test(rule.expression)(closed):
                return f"{place(problem, depot)} breaks this rule if it is closed"
    return ""

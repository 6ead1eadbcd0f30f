"""Parameters: their declared values, and those that the caller gives instead."""

import os
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from lrpdsl.io.cells import read_cell
from lrpdsl.io.files import refusal, split_sheet
from lrpdsl.io.frames import as_value
from lrpdsl.language.bind.expressions.columns import COLONLESS_TIME
from lrpdsl.language.bind.expressions.names import Parameters, constant
from lrpdsl.language.bind.expressions.readings import CellReader, is_bare
from lrpdsl.language.findings import Findings, listed
from lrpdsl.language.syntax.layers import Setting
from lrpdsl.problem import did_you_mean, show
from lrpdsl.problem.expressions import Expression, Literal
from lrpdsl.problem.operations import clock
from lrpdsl.problem.values import MILE, Cell, Quantity, Value, as_text, measure, quoted, truth_of


def resolve_params(
    declared: Mapping[str, Setting], given: Mapping[str, Any], findings: Findings
) -> Parameters:
    scope = Parameters(failed=set(declared), given=given, partial=findings.may_lack("param"))
    for name in given:
        if name not in declared and not scope.partial:
            known = f"it has {listed(declared, 'and')}" if declared else "declare it with param"
            remedy = did_you_mean(str(name), declared) or known
            findings.error(f"the spec has no parameter '{name}'", None, remedy)
    for name in _in_order_of_need(declared, findings):
        with findings.catching():
            expression = declared[name].value
            bound = CellReader().read(scope.bind(expression), None)
            value, folder = constant(bound), scope.folder_of(expression)
            text = _written(bound, value)
            if name in given:
                usual, value = value, _replacement(name, given[name], value, declared[name])
                text = given[name].strip() if isinstance(given[name], str) else as_text(value)
                if isinstance(usual, Quantity) and is_bare(value):
                    value = _with_unit(name, Cell(text, value), usual, bound, declared[name])
                # A path typed at the command line is most likely relative to where it was typed.
                if isinstance(value, str) and os.path.exists(split_sheet(value)[0]):
                    folder = Path()
                scope.replaced.add(name)
            scope.values[name], scope.folders[name], scope.texts[name] = value, folder, text
            scope.failed.remove(name)
    return scope


def as_python(value: Value) -> Any:
    """A parameter's value for `Problem.params`: times in minutes, and whole numbers as ints."""
    value = value.amount if isinstance(value, Quantity) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _in_order_of_need(declared: Mapping[str, Setting], findings: Findings) -> list[str]:
    needs = {
        name: [other.name for other in setting.value.names() if other.word in declared]
        for name, setting in declared.items()
    }
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"a parameter cannot depend on itself: {' needs '.join(cycle[:10])}"
        findings.error(message, declared[cycle[0]].location)
        return []


def _replacement(name: str, given: Any, declared: Value, setting: Setting) -> Value:
    """What the caller gave, as a value of the same kind as the declared one."""
    value = given if isinstance(given, str) else as_value(given)
    if isinstance(declared, str) and value is not None:
        text = as_text(value)
        return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text
    text = as_text(value).strip()
    if isinstance(declared, bool):
        value, kind = truth_of(text), "true or false"
    else:
        if isinstance(value, str):
            value = None if "," in text else read_cell(text, ".")
        kind = f"a number, such as {as_text(declared)}" if not isinstance(declared, str) else "text"
    if value is None:
        message = f"the parameter '{name}' cannot be set to {quoted(text or str(given))}"
        raise refusal(message, setting.location, f"it takes {kind}")
    return value


def _written(bound: Expression, value: Value) -> str:
    """As text, which keeps what the value does not: the 0 of 0600, and that a speed is in mph."""
    if isinstance(bound, Literal):
        return bound.text
    if isinstance(value, Quantity) and value.unit == "speed" and "mph" in str(bound):
        return f"{show(value.amount * 60 / MILE)} mph"
    return as_text(value)


def _with_unit(
    name: str, given: Cell, usual: Quantity, bound: Expression, setting: Setting
) -> Value:
    """Where the spec says 8 h, a 9 may be hours or minutes."""
    if usual.unit == "clock" and COLONLESS_TIME.fullmatch(given.text):
        return clock(given)
    if isinstance(bound, Literal) and bound.text.endswith("min"):
        return Quantity(measure(given)[0], usual.unit)
    example = bound if isinstance(bound, Literal) else as_text(usual)
    message = f"'{name}' is set to {given.text}, which needs a unit"
    raise refusal(message, setting.location, f"write it like {example}")

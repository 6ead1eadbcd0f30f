"""The variants and stages that a caller loads, checked against what is built in."""

import inspect
import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from attrs import frozen

from lrpdsl.features import BUILT_IN, COST_PARTS
from lrpdsl.language.extensions.fields import field_fault
from lrpdsl.language.extensions.modules import (
    ExtensionSource,
    classes_of,
    extension_error,
    identity,
)
from lrpdsl.language.findings import Findings
from lrpdsl.language.syntax.parser import Parser, parser_for
from lrpdsl.problem import Field, Stage, Variant

EXTENDS = re.compile(r"^[ \t]*%extend[ \t]+statement[ \t]*:", re.M)
OTHER_DIRECTIVE = re.compile(r"^[ \t]*%(?!extend[ \t]+statement\b|import[ \t]+common\b).*", re.M)
MEMBERS = (
    *("route_excess", "route_cost", "plan_excess", "plan_cost"),
    *("grammar", "fields", "needs_times", "check", "obstacles", "explain", "constrain"),
)


class LoadedClasses(NamedTuple):
    variants: list[type[Variant]]
    stages: list[type[Stage]]


@frozen
class Extensions:
    variants: Sequence[type[Variant]]
    stages: Sequence[type[Stage]]
    parser: Parser
    by_statement: dict[str, type[Variant]]  # by the name of the statement's tree


def load_extensions(sources: Iterable[ExtensionSource]) -> LoadedClasses:
    """The variants and the stages in classes, files and modules. A bad one raises `SpecError`."""
    findings = Findings()
    classes: list[Any] = []
    for source in {identity(source): source for source in sources}.values():
        with findings.catching():
            classes += classes_of(source)
    variants: list[type[Variant]] = []
    stages: list[type[Stage]] = []
    for kind in dict.fromkeys(classes):
        with findings.catching():
            if issubclass(kind, Stage):
                # It may hide a built-in one, or else each new stage of ours could break a user's.
                _check(kind, stages, [])
                stages.append(kind)
            else:
                others = [*BUILT_IN, *variants]
                _check(kind, others, [entry for other in others for entry in other.fields])
                _check_fragment(kind, variants)
                variants.append(kind)
    findings.raise_errors()
    return LoadedClasses(variants, stages)


def extended(sources: Iterable[ExtensionSource]) -> Extensions:
    variants, stages = load_extensions(sources)
    fragments = _fragments(variants)
    by_statement = {f"extension_{number}": variant for number, variant in enumerate(variants)}
    return Extensions(variants, stages, parser_for(fragments), by_statement)


def _check(kind: Any, others: Sequence[Any], existing: list[Field]) -> None:
    name, is_stage = kind.name, issubclass(kind, Stage)
    if not isinstance(name, str) or not name.isidentifier():
        raise extension_error(kind.__name__, f"its name {name!r} is not a single word")
    if any(other.name == name for other in others):
        cause = f"a {'stage' if is_stage else 'variant'} named '{name}' exists already"
        raise extension_error(name, cause, "rename the class, or set its name")
    if not is_stage and name in COST_PARTS:
        raise extension_error(name, "its name is that of a built-in cost", "rename the class")
    if not isinstance(kind.fields, list | tuple):
        raise extension_error(name, "its fields must be a list of Field objects")
    for entry in kind.fields:
        if fault := field_fault(entry, is_stage, existing, kind.fields):
            raise extension_error(name, fault)
    if is_stage and inspect.getattr_static(kind, "run") is Stage.run:
        raise extension_error(name, "a stage needs a run method")
    if not is_stage:
        _check_spelling(kind)


def _check_spelling(variant: type[Variant]) -> None:
    """Every member is optional, so a misspelt one would leave its rule out without a word."""
    own = {name for base in variant.__mro__ if base not in Variant.__mro__ for name in vars(base)}
    absent = [member for member in MEMBERS if member not in own]
    for name in sorted(own.difference(MEMBERS)):
        if not name.startswith("_") and (near := get_close_matches(name, absent, 1, 0.88)):
            remedy = f"did you mean '{near[0]}'? If not, start its name with _"
            raise extension_error(variant.name, f"a variant has no member '{name}'", remedy)


def _check_fragment(variant: type[Variant], earlier: Sequence[type[Variant]]) -> None:
    grammar, name = variant.grammar, variant.name
    if not grammar:
        return
    if not isinstance(grammar, str) or not EXTENDS.search(grammar):
        example = """'%extend statement: "chilled" "first"'"""
        raise extension_error(
            name, "its grammar does not extend 'statement'", f"write it like {example}"
        )
    if directive := OTHER_DIRECTIVE.search(grammar):
        cause = f"its grammar may only extend 'statement', but has: {directive[0].strip()}"
        raise extension_error(name, cause)
    try:
        parser = parser_for(_fragments([*earlier, variant]))
    except Exception as error:  # Lark raises many kinds for a malformed grammar
        lines = [line.strip() for line in str(error).splitlines() if line.strip()]
        detail = re.sub(r"\bextension_\d+_body\b", "statement", " ".join(lines[:4]))
        detail = re.sub(r",? at line \d+,? col(umn)? \d+|\(? ?in <\?>\)?", "", detail)[:300]
        clash = re.search("ollision|onflict|more than once|defined twice", detail)
        fault = "clashes with the language or another extension" if clash else "is malformed"
        raise extension_error(name, f"its grammar {fault}: {detail}") from error
    if not all(parser.spelling.get(first, "").isidentifier() for first in parser.first_terminals):
        raise extension_error(name, "its statement must start with a keyword")


def _fragments(variants: Sequence[type[Variant]]) -> str:
    """Each variant's statements go under a rule of its own, so that their trees name it."""
    parts = []
    for number, variant in enumerate(variants):
        if variant.grammar:
            body = f"extension_{number}_body"
            own = EXTENDS.sub(f"%extend {body}:", EXTENDS.sub(f"{body}:", variant.grammar, 1))
            parts += [f"%extend statement: {body} -> extension_{number}", own]
    return "\n".join(parts)

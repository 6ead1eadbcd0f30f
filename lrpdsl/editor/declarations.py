"""The declared fields, by the statement that sets them, and in words."""

import math
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from pkgutil import walk_packages

from lrpdsl.features import BUILT_IN
from lrpdsl.language import bind
from lrpdsl.language.bind.conversion import EXAMPLES
from lrpdsl.language.bind.tables.headers import OWN_FIELDS, SINGULAR
from lrpdsl.language.bind.tables.places import own_fields
from lrpdsl.language.findings import listed
from lrpdsl.problem import REQUIRED, Field
from lrpdsl.problem.values import as_text

KINDS = {bool: "true or false", int: "a whole number", str: "text"}


@cache
def block_fields() -> dict[str, tuple[Field, ...]]:
    """By a statement's first word, from the `BLOCK_FIELDS` of the module that binds it."""
    found: dict[str, tuple[Field, ...]] = {}
    for module in walk_packages(bind.__path__, f"{bind.__name__}."):
        for word, fields in getattr(import_module(module.name), "BLOCK_FIELDS", {}).items():
            found[word] = tuple(dict.fromkeys((*found.get(word, ()), *fields)))
    return found


def fields_of(word: str, further: Iterable[Field] = ()) -> list[Field]:
    """What the statement that starts with `word` can set. Measures and extensions add `further`."""
    declared = [*(entry for feature in BUILT_IN for entry in feature.fields), *further]
    own = own_fields(word, OWN_FIELDS[1:]) if word in SINGULAR else []
    return [*own, *(e for e in declared if e.table == word), *block_fields().get(word, ())]


def unit_of(entry: Field) -> str:
    if entry.choices:
        return listed(entry.choices)
    return entry.unit or KINDS.get(entry.kind) or EXAMPLES[entry.quantity]


def default_of(entry: Field) -> str:
    if entry.default is REQUIRED:
        return "required"
    if entry.default in (None, "", math.inf):
        return "none"
    return as_text(float(entry.default) if entry.kind in (int, float) else entry.default)


def in_words(entry: Field) -> str:
    lines = [entry.meaning, f"Takes: {unit_of(entry)}", f"Default: {default_of(entry)}"]
    return "\n".join(filter(None, lines))

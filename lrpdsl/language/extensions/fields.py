"""What can be wrong with the fields that an extension declares."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, get_args

import numpy as np

from lrpdsl.language.findings import listed
from lrpdsl.problem import REQUIRED, Field, Table
from lrpdsl.problem.fields import QuantityKind
from lrpdsl.problem.rules import MARKS

PLACES = ("depots", "customers", "facilities", "stations", "plants")
TAKEN = frozenset(["id", "x", "y", "lat", "lon", "number", *MARKS])


def field_fault(
    entry: Any, of_stage: bool, existing: Sequence[Field], own: Sequence[Any]
) -> str | None:
    if not isinstance(entry, Field):
        return f"its fields must be Field objects, and {entry!r} is not"
    owners = ("stage",) if of_stage else (*PLACES, "vehicle", "statement")
    if not isinstance(entry.name, str) or not entry.name.isidentifier() or entry.name[0] == "_":
        return f"the name of its field {entry.name!r} must be one word, starting with a letter"
    if entry.table not in owners:
        allowed = listed(map(repr, owners))
        return f"its field '{entry.name}' must belong to {allowed}, not {entry.table!r}"
    shared = [other for other in existing if other.table != "statement"]
    siblings = [other for other in own if isinstance(other, Field) and other is not entry]
    fault = _value_fault(entry) or _name_fault(entry, [*shared, *siblings])
    return fault and f"its field '{entry.name}' {fault}"


def _value_fault(entry: Field) -> str | None:
    if entry.kind not in (float, int, bool, str):
        return f"must be of kind float, int, bool or str, not {entry.kind!r}"
    if entry.quantity not in get_args(QuantityKind):
        return f"must have the quantity {listed(map(repr, get_args(QuantityKind)))}"
    if not (isinstance(entry.minimum, Real) and isinstance(entry.maximum, Real)):
        return "must have numbers as its minimum and maximum"
    if isinstance(entry.choices, str) or not all(
        isinstance(choice, str) for choice in entry.choices
    ):
        return "must have a tuple of words as its choices"
    default = entry.default
    if default is REQUIRED or (default is None and entry.table == "stage"):
        return None
    if entry.kind in (bool, str):
        suits = isinstance(default, entry.kind)
    else:
        suits = isinstance(default, Real) and not math.isnan(default)
    return (
        None
        if suits
        else f"has the default {default!r}, which is not of kind {entry.kind.__name__}"
    )


def _name_fault(entry: Field, others: Sequence[Field]) -> str | None:
    name = entry.name
    for other in others:
        if str(other.name).casefold() != name.casefold():
            continue
        if other.table == entry.table:
            return f"exists already in {entry.table}"
        # The places' fields share one record, which has one kind for each name.
        numeric = {other.kind, entry.kind} <= {int, float}
        if {other.table, entry.table} <= set(PLACES) and other.kind != entry.kind and not numeric:
            return f"exists already in {other.table}, where it is of another kind"
    if entry.table == "stage":
        return None
    if entry.table != "statement" and name.casefold() in TAKEN:
        return "exists already"
    owners = (
        (np.recarray, np.record) if entry.table == "statement" else (np.recarray, np.record, Table)
    )
    table_parts = {part.name for part in Table.__attrs_attrs__} if Table in owners else set()
    if name in table_parts or any(hasattr(owner, name) for owner in owners):
        return "would be hidden from a rule by an attribute of that name, so needs another"
    return None

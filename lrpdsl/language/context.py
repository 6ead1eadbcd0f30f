"""What every step from settings to a problem needs, and the binding of values to fields."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from attrs import define, field

from lrpdsl.io.cells import Quantity, Value, as_text
from lrpdsl.io.files import refusal
from lrpdsl.language.conversion import convert
from lrpdsl.language.description import Entry
from lrpdsl.language.expressions import Expression, Scope
from lrpdsl.language.findings import EXTENSION_HINT, BadValueError, Findings, listed
from lrpdsl.language.settings import STATEMENT, Setting, Settings
from lrpdsl.problem import Field, Location, did_you_mean


def is_bare_clock(declared: Field, value: Any) -> bool:
    return declared.quantity == "clock" and isinstance(value, float) and 0 < value < math.inf


@define
class Context:
    settings: Settings
    scope: Scope
    findings: Findings
    fields: list[Field]  # of the tables and of vehicles
    origins: dict[str, Location] = field(factory=dict)
    understood: list[Entry] = field(factory=list)
    timed: list[tuple[Field, Location]] = field(factory=list)  # the values that have a unit
    # For each setting or column of times of day, the numbers without a unit, and one's place.
    bare_clocks: list[tuple[list[float], Location]] = field(factory=list)
    clock_times: bool = False

    def fields_of(self, owner: str) -> list[Field]:
        return [entry for entry in self.fields if entry.table == owner]

    def note(self, name: str, value: Value, origin: Location | str) -> None:
        self.understood.append(Entry(name, as_text(value), str(origin)))

    def statement(self, group: str, default: Any = None) -> Any:
        """The value of a statement such as `windows hard`."""
        setting = self.settings.get(group, STATEMENT)
        if setting is None:
            return default
        self.origins[group] = setting.location
        self.note(group, setting.value, setting.location)
        return setting.value

    def note_unit(self, declared: Field, value: Quantity, location: Location) -> None:
        self.timed.append((declared, location))
        self.clock_times |= value.unit == declared.quantity == "clock"

    def has_unit(self, declared: Field) -> bool:
        return any(entry is declared for entry, _ in self.timed)

    def value(self, name: str, setting: Setting, declared: Field) -> Any:
        """A setting as its field's kind. `name` is how `check` shows it."""
        value = setting.value
        if isinstance(value, Expression):
            word = value.word if declared.kind is str else None
            is_param = word in self.scope.values or word in self.scope.failed
            bare = word and (word in declared.choices or not is_param)
            value = word if bare else self.scope.evaluate(value)
        try:
            converted = convert(value, declared)
        except BadValueError as error:
            raise refusal(error.message, setting.value_location, error.suggestion) from None
        if isinstance(value, Quantity):
            self.note_unit(declared, value, setting.value_location)
        elif is_bare_clock(declared, value):
            self.bare_clocks.append(([converted], setting.value_location))
        self.note(name, value, setting.location)
        return converted

    def bind(
        self, group: str, entries: Mapping[str, Setting], fields: Iterable[Field], owner: str
    ) -> dict[str, Any]:
        """The values of those entries of a block that are right. `owner` names it in errors."""
        declared = {entry.name: entry for entry in fields}
        values = {}
        for name, setting in entries.items():
            with self.findings.catching():
                if name in declared:
                    values[name] = self.value(f"{group}.{name}", setting, declared[name])
                else:
                    self.unknown_field(owner, name, setting.location, list(declared))
        return values

    def unknown_field(self, owner: str, name: str, place: Location, known: Sequence[str]) -> None:
        remedy = f"its fields are {listed(known, 'and')}" if known else "it has none"
        remedy = did_you_mean(name, known) or remedy
        if owner.startswith("a ") and not remedy.endswith("?"):  # a vehicle, or a table's row
            remedy += f"; {EXTENSION_HINT}"
        if owner.startswith("a ") and self.findings.may_lack("measure"):
            return
        self.findings.error(f"{owner} has no field '{name}'", place, remedy)

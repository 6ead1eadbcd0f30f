"""What every step from settings to a problem needs, and the binding of values to fields."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from attrs import define, field, frozen

from lrpdsl.io import SourceRows
from lrpdsl.io.column_titles import stem
from lrpdsl.io.files import refusal
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.conversion import convert
from lrpdsl.language.bind.expressions.columns import Columns
from lrpdsl.language.bind.expressions.names import Parameters, constant, literal
from lrpdsl.language.bind.expressions.readings import CellReader, is_bare
from lrpdsl.language.description import SettingInForce
from lrpdsl.language.findings import EXTENSION_HINT, Findings, listed
from lrpdsl.language.syntax.layers import (
    BY,
    ROWS,
    RULE_WORDS,
    STATEMENT,
    MergedSettings,
    RuleStatement,
    Setting,
    expressions_in,
)
from lrpdsl.problem import Field, Location, Table, did_you_mean
from lrpdsl.problem.expressions import Expression, Name
from lrpdsl.problem.values import MILE, BadValueError, Quantity, Value, as_text

MAY_ADD_FIELDS = ("measure", "periods", "track", *RULE_WORDS)
# The tables whose columns a statement's block may read, if not its own.
READERS = {"size": ["depots", "customers"], "candidates": ["customers"]}


@frozen
class Candidates:
    """The customers at whose places a depot may open."""

    rows: SourceRows
    hosts: Table


@define
class BindContext:
    settings: MergedSettings
    scope: Parameters
    findings: Findings
    fields: list[Field]  # of the tables and of vehicles
    origins: dict[str, Location] = field(factory=dict)
    understood: list[SettingInForce] = field(factory=list)
    timed: list[tuple[Field, Location]] = field(factory=list)  # the values that have a unit
    bare: list[tuple[Field, float, Location]] = field(factory=list)  # those that could have one
    # For each table or block, its fields that are times of day, and its times without a unit.
    bare_clocks: list[tuple[set[str], list[tuple[float, Location]]]] = field(factory=list)
    rows: dict[str, SourceRows] = field(factory=dict)  # of each table that has any
    candidates: Candidates | None = None
    # The parameters that differ by period, each with the place that makes it so.
    varying: dict[str, Location] = field(factory=dict)
    period_scopes: list[Parameters] = field(factory=list)
    read_by_uses: set[str] = field(factory=set)  # parameters
    usual_windows: str = "none"  # under the spec's own parameters, if these are a period's
    distance_unit: str | None = None
    time_unit: str | None = None  # of a matrix
    travel_kind: str | None = None  # as stated
    ways: dict[str, dict[str, Any]] = field(factory=dict)  # by group, its files and road settings
    server: Any = None  # the engine that `lrpc matrix` puts in place of the spec's travel
    clock_times: bool = False

    def fields_of(self, owner: str) -> list[Field]:
        return [entry for entry in self.fields if entry.table == owner]

    @property
    def sizes(self) -> dict[str, dict[str, Setting]]:
        """By name, the entries of each `size`."""
        groups = (group for group in self.settings.groups if group.startswith("size "))
        return {group.removeprefix("size "): self.settings.entries(group) for group in groups}

    def read_by_rules(self, table: str) -> set[str]:
        """The stems of the names that rules may read there, even rules that are overridden."""
        parts: list[Any] = []
        for (group, _), settings in self.settings.stated.items():
            for value in (setting.value for setting in settings):
                if isinstance(value, RuleStatement):
                    parts += [value.expression, value.per, value.where]
                elif group.startswith("track ") and isinstance(value, Expression):
                    parts.append(value)
        owners = {"vehicle": ["vehicle"], "plants": [], "periods": []}.get(
            table, ["", "from", "to", table[:-1]]
        )
        names = (name for part in filter(None, parts) for name in part.names())
        return {stem(heading(name.name)) for name in names if name.owner in owners}

    def names_read(self, table: str) -> list[Name]:
        """Overridden expressions count too: a scenario must not make its base's columns unknown."""
        names = []
        for (group, key), settings in self.settings.stated.items():
            tables = READERS.get(group.partition(" ")[0], [group])
            if group == "periods" and self.settings.get(group, BY):
                tables = ["customers"] if key == BY else [group, "customers"]
            if table in tables and key != ROWS:
                parts = expressions_in(tuple(setting.value for setting in settings))
                names += [name for part in parts for name in part.names()]
        return names

    def varying_in(self, expression: Expression) -> list[Name]:
        return [name for name in expression.names() if name.word in self.varying]

    def note(self, name: str, value: Value, origin: Location | str) -> None:
        self.understood.append(SettingInForce(name, as_text(value), str(origin)))

    def statement(self, group: str, default: Any = None) -> Any:
        """The value of a statement such as `windows hard`."""
        setting = self.settings.get(group, STATEMENT)
        if setting is None:
            return default
        self.origins[group] = setting.location
        self.note(group, setting.value, setting.location)
        return setting.value

    def note_time(self, declared: Field, value: Value, location: Location) -> None:
        if isinstance(value, Quantity):
            self.timed.append((declared, location))
            self.clock_times |= value.unit == declared.quantity == "clock"
        elif is_bare(value) and declared.quantity != "plain":
            self.bare.append((declared, value, location))

    def reader(
        self, formulas: Iterable[tuple[Field, Expression]], columns: Columns | None = None
    ) -> CellReader:
        """The reader of the bound expressions of one table or block."""
        reader, formulas = CellReader(columns), list(formulas)
        times = reader.survey((formula, entry.quantity) for entry, formula in formulas)
        names = {entry.name for entry, _ in formulas if entry.quantity == "clock"}
        self.bare_clocks.append((names, times))
        return reader

    def has_unit(self, declared: Field) -> bool:
        return any(entry is declared for entry, _ in self.timed)

    def value(self, name: str, setting: Setting, declared: Field) -> Any:
        """A setting as its field's kind. `name` is how `check` shows it."""
        return self._value(name, setting, declared, self._bound(setting, declared), CellReader())

    def bind(
        self, group: str, entries: Mapping[str, Setting], fields: Iterable[Field], owner: str
    ) -> dict[str, Any]:
        """The values of those entries of a block that are right. `owner` names it in errors."""
        declared = {entry.name: entry for entry in fields}
        bound, values = {}, {}
        for name, setting in entries.items():
            with self.findings.catching():
                if name in declared:
                    bound[name] = self._bound(setting, declared[name])
                else:
                    self.unknown_field(owner, name, setting.location, list(declared))
        reader = self.reader((declared[name], formula) for name, formula in bound.items())
        for name, formula in bound.items():
            with self.findings.catching():
                label = f"{group}.{name}"
                values[name] = self._value(label, entries[name], declared[name], formula, reader)
        return values

    def _bound(self, setting: Setting, declared: Field) -> Expression:
        value = setting.value
        if isinstance(value, Expression):
            word = value.word if declared.kind is str else None
            is_param = word in self.scope.values or word in self.scope.failed
            if not word or (is_param and word not in declared.choices):
                return self.scope.bind(value)
            value = word
        return literal(value, as_text(value), setting.value_location)

    def _value(
        self, name: str, setting: Setting, declared: Field, bound: Expression, reader: CellReader
    ) -> Any:
        value = constant(reader.read(bound, declared.quantity))
        try:
            converted = convert(value, declared)
        except BadValueError as error:
            raise refusal(error.message, setting.value_location, error.suggestion) from None
        self.note_time(declared, value, setting.value_location)
        self.note(name, value, setting.location)
        if not (isinstance(value, Quantity) and value.unit == "speed"):
            return converted
        if self.distance_unit is None and "mph" in str(bound).lower():
            message = "the speed is in mph, but the distances have no unit"
            raise refusal(message, setting.location, "add: travel { distance_unit = mi }, or km")
        return converted / MILE if self.distance_unit == "mi" else converted

    def unknown_field(self, owner: str, name: str, place: Location, known: Sequence[str]) -> None:
        remedy = f"its fields are {listed(known, 'and')}" if known else "it has none"
        remedy = did_you_mean(name, known) or remedy
        if owner.startswith("a ") and not remedy.endswith("?"):  # a vehicle, or a table's row
            remedy += f"; add a rule that reads it or, {EXTENSION_HINT}"
        if owner == "a customer" and name.casefold() in ("periods", "patterns"):
            remedy = "it needs a table of periods"
        if owner.startswith("a ") and any(map(self.findings.may_lack, MAY_ADD_FIELDS)):
            return
        self.findings.error(f"{owner} has no field '{name}'", place, remedy)

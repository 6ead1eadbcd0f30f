"""The fields that a table's columns suggest, each with what makes it fit."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from attrs import define, field

from lrpdsl.editor.declarations import fields_of
from lrpdsl.editor.first_spec import headings
from lrpdsl.editor.first_spec.orders import Source
from lrpdsl.editor.first_spec.roles import loads_in
from lrpdsl.editor.first_spec.sheets import Column, best
from lrpdsl.io.column_titles import stem, time_unit
from lrpdsl.language.bind.tables.headers import MULTIPLE, OWN_FIELDS, WEIGHTS, near_miss
from lrpdsl.problem import REQUIRED, Field, show
from lrpdsl.problem.values import Quantity, as_text


def matches(table: str, columns: Sequence[Column]) -> dict[Field, Column]:
    """A column that is named for its field, or else the one whose heading means the same."""
    fields = {entry.name: entry for entry in fields_of(table) if entry.name not in OWN_FIELDS}
    by_stem = {stem(column.name): column for column in reversed(columns)}
    named = {entry: by_stem.get(stem(name)) for name, entry in fields.items()}
    found = {entry: c for entry, c in named.items() if c and (_fits(c, entry) or not c.sample)}
    for name, patterns in headings.FIELDS[table].items():
        spare = [column for column in columns if column not in found.values()]
        likely = loads_in(spare) if name == "demand" else best(spare, patterns)
        for column in [column for column in likely if _fits(column, fields[name])][:1]:
            found.setdefault(fields[name], column)
    return dict(sorted(found.items(), key=lambda pair: columns.index(pair[1])))


def _fits(column: Column, entry: Field) -> bool:
    if entry.name == "opening_hours":
        return any(re.search(r"\d.*(\W|to).*\d", v) for v in column.sample if isinstance(v, str))
    return column.suits(entry)


@define
class Assignments:
    """Writes the entries of one table after another, and gathers what they need of the spec."""

    spans: dict[str, int] = field(factory=dict)  # parameters, with their days
    load_unit: str = ""  # that of the demand, so the customers come first
    has_times: bool = False  # with units
    has_costs: bool = False

    def of(self, table: str, source: Source) -> list[str]:
        own: dict[str, Column] = {"id": source.key} if source.key else {}
        own |= source.axes
        taken = [*own.values(), source.partner_key, source.day]
        spare = [column for column in source.columns if column not in taken]
        found = matches(table, spare)
        plain = [f"{name} = {c}" for name, c in own.items() if stem(c.name) != name]
        lines = [", ".join(plain)] * bool(plain)
        clock = "lat" in own and _needs_clock(
            [c for e, c in found.items() if e.quantity == "clock"]
        )
        for entry, column in found.items():
            value = self._value(entry, column, source, clock and entry.quantity == "clock")
            if value != str(column) or stem(column.name) != stem(entry.name):
                lines.append(f"{entry.name} = {value}")
        spare = [column for column in spare if column not in found.values()]
        lines += _left_out(table, found, spare)
        tested = tuple(source.conditions)
        return lines + not_used(c for c in spare if not any(t.startswith(f"{c} ") for t in tested))

    def _value(self, entry: Field, column: Column, source: Source, is_clock: bool) -> str:
        value, is_load = f"clock({column})" if is_clock else str(column), entry.unit == "load"
        if source.groups and column.rows is source.sheet.rows and entry.kind is float:
            if is_load:
                value = f"sum({value})"
            elif not column.follows_from(*source.groups):
                value = f"{'min' if entry.name in ('latest', 'deadline') else 'max'}({value})"
        if entry.quantity != "plain" or entry.name == "opening_hours":
            has_unit = any(isinstance(cell, Quantity | str) for cell in column.sample)
            self.has_times |= is_clock or has_unit or bool(time_unit(column.unit))
            return value
        self.has_costs |= entry.unit == "money"
        value += self.factors(entry, column)
        return self._in_load_unit(entry, column, value) if is_load else value

    def factors(self, entry: Field, column: Column) -> str:
        """What turns thousands into ones, and the amount of a year into that of a day."""
        text = ""
        if MULTIPLE.search(column.unit) and entry.kind is float:
            text += " * 1e6" if re.search(headings.MILLIONS, column.unit) else " * 1000"
        for span, (pattern, days) in headings.SPANS.items():
            if entry.unit in ("money", "load") and column.says(pattern):
                self.spans[f"days_a_{span}"] = days
                text += f" / days_a_{span}"
        return text

    def _in_load_unit(self, entry: Field, column: Column, value: str) -> str:
        unit = load_unit(column)
        self.load_unit = unit if entry.name == "demand" else self.load_unit
        factor = load_factor(unit, self.load_unit)
        if factor is None:
            return f"{_default(entry)}  # {column} is in {unit}, but demand is in {self.load_unit}"
        return value if factor == 1 else f"{value} * {show(factor)}"


def not_used(columns: Iterable[Column]) -> list[str]:
    """A comment that names them, unless they are empty."""
    titles = [column.title for column in columns if column.sample]
    return [f"# not used: {', '.join(titles[:12])}{', ...' * (len(titles) > 12)}"] * bool(titles)


def load_unit(column: Column) -> str:
    """What its heading says that it counts, if that is a weight, an area, a volume or pallets."""
    words = re.findall(r"[^\W_]+", f"{column.name} {column.unit}")
    known = WEIGHTS | {"pallet": "pallets"} | {unit: unit for unit in ("pallets", "m2", "m3")}
    return next((known[word] for word in reversed(words) if word in known), "")


def load_factor(unit: str, wanted: str) -> float | None:
    if unit == wanted or not (unit and wanted):
        return 1
    weights = headings.KILOGRAMS
    return weights[unit] / weights[wanted] if {unit, wanted} <= weights.keys() else None


def _needs_clock(columns: Sequence[Column]) -> bool:
    """Whether bare times of day are hours, such as 8.30, or are written like 1730."""
    bare = [v for c in columns if not c.unit for v in c.sample if isinstance(v, float)]
    is_colonless = (
        all(v % 100 < 60 and v.is_integer() for v in bare) and 1440 < max(bare, default=0) <= 2400
    )
    return is_colonless or (0 < max(bare, default=0) <= 24 and all(v.is_integer() for v in bare))


def _left_out(table: str, found: Mapping[Field, Column], spare: Sequence[Column]) -> Iterator[str]:
    """Columns that the spec would take for a field, or for a misspelling of one."""
    unset = {
        stem(e.name): e for e in fields_of(table) if e not in found and e.default is not REQUIRED
    }
    for column in spare:
        if entry := unset.get(stem(column.name)):
            yield f"{entry.name} = {_default(entry)}  # the cells of {column} do not fit this field"
        elif entry := near_miss(column.rows, column.name, unset):
            yield f"{entry.name} = {_default(entry)}  # or {column}, if that is {entry.name}"
        if entry:
            del unset[stem(entry.name)]


def _default(entry: Field) -> str:
    return '""' if entry.kind is str else as_text(entry.default)

"""The columns and vehicle fields that rules read, which are kept beside the declared fields."""

from collections.abc import Mapping, Sequence

from attrs import evolve

from lrpdsl.io import SourceRows
from lrpdsl.io.column_titles import stem
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.expressions.aggregates import columns_of
from lrpdsl.language.bind.expressions.columns import Outcome, row_error
from lrpdsl.language.bind.tables.candidates import depot_rows
from lrpdsl.language.bind.tables.formulas import bind_formula
from lrpdsl.language.bind.tables.headers import OWN_FIELDS
from lrpdsl.language.syntax.layers import Setting
from lrpdsl.problem import SpecError, Table
from lrpdsl.problem.expressions import Type
from lrpdsl.problem.rules import MARKS
from lrpdsl.problem.sizes import Size
from lrpdsl.problem.values import MILE, BadValueError, Cell, Date, Operand, Quantity, plain


class RuleCells:
    def __init__(
        self, context: BindContext, tables: Mapping[str, Table], sizes: tuple[Size, ...]
    ) -> None:
        self.context, self.tables, self.sizes = context, dict(tables), sizes

    def key(self, name: str) -> str:
        """A field goes by its own name, however a rule spells it."""
        fields = [*OWN_FIELDS, *MARKS, *(entry.name for entry in self.context.fields)]
        alike = (field for field in fields if stem(heading(field)) == stem(heading(name)))
        return heading(name) if "(" in name or "[" in name else next(alike, heading(name))

    def holders(self, name: str, among: Sequence[str]) -> list[str]:
        """The tables that have the column."""
        return [table for table in among if self._is_field(table, name) or self._gives(table, name)]

    def names(self, among: Sequence[str]) -> list[str]:
        """All that could be read there."""
        names = ["id", *(() if "vehicles" in among else MARKS)]
        for table in among:
            rows = self.context.rows.get(table)
            names += [*self.tables[table].columns, *(rows.titles.values() if rows else ())]
            names += [name for entries in self._blocks(table) for name in entries]
        return names

    def keep(self, name: str, among: Sequence[str]) -> list[Operand]:
        """Adds the column to the tables that have it, and gives the cells that are no field's."""
        key, kept = self.key(name), list[Operand]()
        for table in self.holders(name, among):
            known = self.tables[table]
            if not self._is_field(table, name):
                if key not in known.cells:
                    cells = tuple(map(self.in_distance_unit, self._read(table, name)))
                    self.tables[table] = known = evolve(known, cells={**known.cells, key: cells})
                    if table == "depots":
                        self.sizes = tuple(self._with_cells(size, name) for size in self.sizes)
                kept += known.cells[key]
                for size in self.sizes if table == "depots" else ():
                    kept += size.depots.cells.get(key, ())
        return kept

    def distinct(self, name: str, among: Sequence[str]) -> set[Operand]:
        """The column's values, even in the rows that a `where` leaves out."""
        key, found = self.key(name), set(self.keep(name, among))
        for table in self.holders(name, among):
            known, rows = self.tables[table], self.context.rows.get(table)
            if key == "id" or key in known.columns:
                found.update(known.ids if key == "id" else known.columns[key].tolist())
            if rows and not any(self._assigned(table, name)) and (title := rows.find(name)):
                found.update(rows.distinct(title))
        return found

    def is_declared(self, name: str) -> bool:
        return any(entry.name == name for entry in self.context.fields)

    def type_of(self, name: str, among: Sequence[str]) -> Type:
        key, owners = self.key(name), ["vehicle"] if "vehicles" in among else among
        if key in MARKS:
            return "truth"
        cells = self.keep(name, among)
        for entry in self.context.fields:
            if entry.name == key and entry.table in owners and entry.quantity != "plain":
                return entry.quantity
        kinds: set[Type] = {
            value.unit for cell in cells if isinstance(value := plain(cell), Quantity)
        }
        if any(isinstance(cell, Date) for cell in cells):
            return "date"
        return kinds.pop() if len(kinds) == 1 else "cell"

    def in_distance_unit(self, operand: Operand) -> Operand:
        value = plain(operand)
        is_speed = isinstance(value, Quantity) and value.unit == "speed"
        if isinstance(value, Quantity) and is_speed and self.context.distance_unit == "mi":
            return Quantity(value.amount / MILE, "speed")
        return operand

    def _is_field(self, table: str, name: str) -> bool:
        key = self.key(name)
        is_mark = key in MARKS and table != "vehicles"
        return key == "id" or is_mark or key in self.tables[table].columns

    def _gives(self, table: str, name: str) -> bool:
        rows = self.context.rows.get(table)
        if any(self._assigned(table, name)) or bool(rows is not None and rows.find(name)):
            return True
        blocks = self.context.sizes.values() if table == "depots" else ()
        return any(self.key(name) == "size" or _entry(entries, name) for entries in blocks)

    def _with_cells(self, size: Size, name: str) -> Size:
        """A size may set the column too. If nothing sets `size`, that is its name."""
        key, rows = self.key(name), self.context.rows.get("depots")
        cells = list(self.tables["depots"].cells[key])
        if setting := _entry(self.context.sizes[size.name], name):
            for part, numbers, own in depot_rows(self.context, size.allowed, {key: setting}):
                read = self._cells("depots", part, name, own[key])
                for row, cell in zip(numbers.tolist(), read, strict=True):
                    cells[row] = self.in_distance_unit(cell)
        elif key == "size" and not (
            (rows and rows.find(name)) or any(self._assigned("depots", name))
        ):
            cells = [size.name] * len(cells)
        else:
            return size
        return evolve(size, depots=evolve(size.depots, cells={**size.depots.cells, key: cells}))

    def _blocks(self, table: str) -> list[dict[str, Setting]]:
        vehicles = [f"vehicle {name}" for name in self.tables[table].ids if table == "vehicles"]
        groups = ["depots", "candidates"] if table == "depots" else vehicles or [table]
        return list(map(self.context.settings.entries, groups))

    def _assigned(self, table: str, name: str) -> list[Setting | None]:
        """In the table's braces, and in those of the candidates; or in those of each vehicle."""
        return [_entry(entries, name) for entries in self._blocks(table)]

    def _read(self, table: str, name: str) -> list[Operand]:
        context, assigned = self.context, self._assigned(table, name)
        if table == "vehicles":
            values = [context.scope.evaluate(s.value) if s else None for s in assigned]
            for vehicle, setting, value in zip(
                self.tables[table].ids, assigned, values, strict=True
            ):
                if setting:
                    context.note(f"vehicle {vehicle}.{name}", value, setting.location)
            return list(values)
        cells = list[Operand]()
        if rows := context.rows.get(table):
            is_given = assigned[0] or rows.find(name)  # or else only sizes or candidates give it
            cells += self._cells(table, rows, name, assigned[0]) if is_given else [None] * len(rows)
        if table == "depots" and context.candidates and assigned[1]:
            cells += self._cells("candidates", context.candidates.rows, name, assigned[1])
        return cells + [None] * (len(self.tables[table]) - len(cells))

    def _cells(
        self, table: str, rows: SourceRows, name: str, assigned: Setting | None
    ) -> list[Operand]:
        context, columns, formula, title = self.context, columns_of(rows), None, rows.find(name)
        outcomes: list[Outcome]
        if assigned:
            formula = bind_formula(context, table, rows, assigned.value, for_rules=True)
            outcomes = columns.evaluate(context.reader([], columns).read(formula, None))
        else:
            assert title is not None
            outcomes = columns.read(title, columns.unit_type(title) or "cell")
            if columns.has_dates(title):
                pairs = zip(columns.read(title, "date"), outcomes, strict=True)
                outcomes = [date if isinstance(date, Date) else cell for date, cell in pairs]
        cells: list[Operand] = []
        for row, outcome in enumerate(outcomes):
            if isinstance(outcome, BadValueError):
                raise SpecError(row_error(rows, row, outcome, formula, None if formula else title))
            is_blank = isinstance(outcome, Cell) and outcome.value is None and not outcome.text
            cells.append(None if is_blank else outcome)
        return cells


def _entry(entries: Mapping[str, Setting], name: str) -> Setting | None:
    wanted = stem(heading(name))
    return next((entries[key] for key in entries if stem(heading(key)) == wanted), None)

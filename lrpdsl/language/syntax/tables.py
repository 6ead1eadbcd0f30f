"""The statements that give a table its rows."""

from typing import Any

from lark import Token

from lrpdsl.language.syntax.inline_rows import inline_rows
from lrpdsl.language.syntax.layers import (
    BY,
    GROUPS,
    JOINS,
    ROWS,
    WHERE,
    Join,
    TableFile,
)
from lrpdsl.language.syntax.settings import SettingWriter
from lrpdsl.language.syntax.snippets import ParseTree
from lrpdsl.problem import Location


class TableReader(SettingWriter):
    def table(self, table: ParseTree, file: Any, joins: Any, where: Any, *rest: Any) -> None:
        name, (grouping, body) = str(table.children[0]), rest
        self._rows(name, file, body, self.snippet.locate(table))
        self._where(name, where)
        if joins:
            self._set(
                name, JOINS, tuple(map(self._join, joins.children)), self.snippet.locate(joins)
            )
        if grouping:
            columns = tuple(map(self._expression, grouping.children))
            self._set(name, GROUPS, columns, self.snippet.locate(grouping))

    def periods_by(self, column: Token, file: Any, body: Any) -> None:
        self._rows("periods", file, body, self._heading)
        self._set("periods", BY, self._expression(column), self.snippet.locate(column))

    def candidates(self, where: Any, block: ParseTree | None) -> None:
        self._mention("candidates")
        self._where("candidates", where)
        self._block("candidates", block)

    def _rows(self, table: str, file: Any, body: Any, place: Location) -> None:
        self._mention(table)
        self._block(table, body)
        if file:
            rows = self._file(*file.children)
            self._set(table, ROWS, rows, rows.path.location)
        if runs := [part for part in (body.children if body else []) if isinstance(part, Token)]:
            self._set(table, ROWS, inline_rows(runs, self.snippet), place)

    def _where(self, table: str, where: Any) -> None:
        if where:
            self._set(table, WHERE, self._expression(where.children[0]), self.snippet.locate(where))

    def _file(self, path: ParseTree, sheet: ParseTree | None) -> TableFile:
        return TableFile(self._expression(path), self._expression(sheet) if sheet else None)

    def _join(self, join: Any) -> Join:
        path, sheet, *keys = join.children
        pairs = ((first, second or first) for first, second in (key.children for key in keys))
        names: Any = tuple(tuple(map(self._expression, pair)) for pair in pairs)
        return Join(self._file(path, sheet), names)

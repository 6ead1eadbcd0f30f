"""Putting the parts of a statement into its file's layer."""

from typing import Any

from attrs import frozen
from lark import Token, Tree

from lrpdsl.io.files import refusal
from lrpdsl.language.findings import Findings
from lrpdsl.language.syntax.expressions import read_expression
from lrpdsl.language.syntax.layers import (
    STATEMENT,
    Layer,
    Setting,
    label,
)
from lrpdsl.language.syntax.snippets import ParseTree, Snippet
from lrpdsl.problem import Diagnostic, Location, SpecError
from lrpdsl.problem.expressions import Expression


@frozen
class SettingWriter:
    layer: Layer
    snippet: Snippet
    findings: Findings

    @property
    def _heading(self) -> Location:
        return self.snippet.at(0, len(self.snippet.text.partition("{")[0].rstrip()))

    def _expression(self, part: Any) -> Expression:
        return read_expression(part, self.snippet)

    def _label(self, token: Token) -> str:
        if name := token.strip('"').strip():
            return name
        raise refusal("a name cannot be empty", self.snippet.locate(token))

    def _block(self, group: str, block: ParseTree | None) -> None:
        for entry in block.children if block else []:
            if isinstance(entry, Tree):
                name, value = entry.children
                self._set(group, str(name), self._expression(value), self.snippet.locate(name))

    def _mention(self, group: str) -> None:
        self.layer.settings.setdefault((group, STATEMENT), Setting(True, self._heading, self.layer))

    def _state(self, group: str, value: Any) -> None:
        if not self._set(group, STATEMENT, value, self._heading):
            raise SpecError

    def _set(self, group: str, name: str, value: Any, location: Location) -> bool:
        if earlier := self.layer.settings.get((group, name)):
            message = f"this file states {label(group, name)} twice"
            related = ((earlier.location, "first stated here"),)
            self.findings.add(Diagnostic(message, location, "keep one", related=related))
        else:
            self.layer.set(group, name, value, location)
        return earlier is None

"""What a spec and the files that it uses declare, even while it is half written."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from lrpdsl.editor.declarations import fields_of
from lrpdsl.io import SourceRows, read_rows
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.expressions.names import Parameters
from lrpdsl.language.bind.expressions.parameters import resolve_params
from lrpdsl.language.bind.statements.measures import measure_fields
from lrpdsl.language.bind.used_files import UsedFiles
from lrpdsl.language.extensions.loading import Extensions
from lrpdsl.language.findings import Findings
from lrpdsl.language.syntax.layers import (
    Join,
    Layer,
    MergedSettings,
    Setting,
    TableFile,
    expressions_in,
)
from lrpdsl.language.syntax.parser import Parser
from lrpdsl.language.syntax.snippets import ParseTree, Snippet, SpecText
from lrpdsl.problem import Diagnostic, Field, SpecError
from lrpdsl.problem.expressions import Expression
from lrpdsl.problem.values import as_text

MOST_CUTS = 20
BOUNDARY = re.compile(r"[\s,{]+")


class _ForgivingParser(Parser):
    """Of a statement that cannot be read, it takes as much as can."""

    def __init__(self, strict: Parser, findings: Findings) -> None:
        vars(self).update(vars(strict))
        self._findings = findings

    def parse(self, snippet: Snippet) -> ParseTree:
        try:
            return super().parse(snippet)
        except SpecError as error:
            self._findings.add(*error.diagnostics)
            place = error.diagnostics[0].location
        above = snippet.source.lines[: place.line if place and snippet.unclosed is None else None]
        text = snippet.text[: sum(map(len, above)) + len(above) - snippet.offset] + " "
        for cut in [*BOUNDARY.finditer(text)][: -MOST_CUTS - 1 : -1]:
            start = text[: cut.start() + ("{" in cut[0]) * len(cut[0])]
            # A join that lacks its key names its file all the same.
            for ending in ["\n}"] if "{" in start else ["", " on _"]:
                with suppress(SpecError):
                    return super().parse(evolve(snippet, text=start + ending, unclosed=None))
        raise SpecError


@frozen
class Outline:
    source: SpecText
    extensions: Extensions
    root: Layer
    settings: MergedSettings
    parameters: Parameters
    errors: list[Diagnostic]  # those that show without reading any data

    @classmethod
    def of(cls, source: SpecText, extensions: Extensions) -> "Outline":
        findings, root = Findings(), Layer(source.name)
        forgiving = evolve(extensions, parser=_ForgivingParser(extensions.parser, findings))
        files, settings = UsedFiles(forgiving, {}, findings), MergedSettings(root, findings)
        parameters = Parameters()
        with suppress(SpecError):  # too many errors to go on
            root = files.from_text(source)
            files.follow(root)
            settings = MergedSettings(root, Findings())
            parameters = resolve_params(settings.entries("param"), {}, Findings())
        return cls(source, extensions, root, settings, parameters, findings.errors)

    def named(self, word: str) -> dict[str, Setting]:
        """The things that statements such as `track charge { … }` or `param p = 1` declare."""
        blocks = (g.partition(" ") for g in self.settings.groups if g.startswith(f"{word} "))
        stated = {name: self.settings.get(f"{word} {name}") for _, _, name in blocks}
        return {name: s for name, s in stated.items() if s} | self.settings.entries(word)

    def fields(self, word: str) -> list[Field]:
        further = [entry for name in self.named("measure") for entry in measure_fields(name)]
        own = []
        for variant in self.extensions.variants:
            further += variant.fields
            if re.search(rf'[:|]\s*"{re.escape(word)}"', variant.grammar):
                own += [entry for entry in variant.fields if entry.table == "statement"]
        return [*fields_of(word, further), *own]

    def rows(self, table: str) -> list[SourceRows]:
        """The table's rows, and those that it joins, as far as they can be read."""
        values = [setting.value for setting in self.settings.groups.get(table, {}).values()]
        read = [name.name for each in expressions_in(tuple(values)) for name in each.names()]
        wanted = set(map(heading, [*read, *(entry.name for entry in self.fields(table))]))
        found = [value for value in values if isinstance(value, SourceRows)]
        for file in _files_in(values):
            with suppress(SpecError):
                sheet = as_text(self.parameters.evaluate(file.sheet)) if file.sheet else None
                path = self.parameters.path(file.path)
                found.append(read_rows(path, wanted, sheet, file.path.location))
        return found

    def used_files(self, layer: Layer | None = None) -> set[str]:
        """The real paths of the layer's file and of all that it uses."""
        layers, pending = set(), [layer or self.root]
        while pending:
            layers.add(found := pending.pop())
            pending += [used for used in found.uses if used not in layers]
        return {os.path.realpath(each.name) for each in layers}

    def paths(self) -> Iterator[tuple[Expression, Path]]:
        """Each expression of this file that names a file."""
        values = [setting.value for setting in self.root.settings.values()]
        for expression in expressions_in((*self.root.use_lines, *values)):
            with suppress(SpecError):
                yield expression, self.parameters.path(expression)


def _files_in(values: Iterable[Any]) -> Iterator[TableFile]:
    for value in values:
        for part in value if isinstance(value, tuple) else [value]:
            if isinstance(part, TableFile | Join):
                yield part.file if isinstance(part, Join) else part

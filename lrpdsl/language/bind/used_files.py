"""Following `use` and `data` to every file that a spec draws on."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lrpdsl.io import limits, read_text
from lrpdsl.io.benchmarks import BenchmarkFile, is_benchmark, read_benchmark
from lrpdsl.io.files import refusal
from lrpdsl.language.bind.expressions.names import Parameters
from lrpdsl.language.bind.expressions.parameters import resolve_params
from lrpdsl.language.extensions.loading import Extensions
from lrpdsl.language.findings import ANYTHING, Findings
from lrpdsl.language.resources import model_paths
from lrpdsl.language.syntax.layers import ROWS, STATEMENT, Layer, Setting
from lrpdsl.language.syntax.snippets import SpecText
from lrpdsl.language.syntax.statements import read_layer
from lrpdsl.problem import Location, did_you_mean
from lrpdsl.problem.expressions import Expression


class UsedFiles:
    def __init__(
        self, extensions: Extensions, params: Mapping[str, Any], findings: Findings
    ) -> None:
        self._extensions, self._params, self._findings = extensions, params, findings
        self._read: dict[str, Layer] = {}  # by real path
        self.params_read: set[str] = set()  # by `use` lines
        self._chain: list[Layer] = []  # from the spec down to the file being read

    def from_file(self, path: Path, named_at: Location | None = None) -> Layer:
        if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
            remedy = f'name it in a spec, as in: customers from "{path.name}"'
            raise refusal(f"'{path}' is a table, not a spec", named_at, remedy)
        text = read_text(path, named_at)
        if path.suffix.lower() != ".lrp" and is_benchmark(text):
            layer = benchmark_layer(read_benchmark(text, str(path)), str(path))
        else:
            layer = self.from_text(SpecText(str(path), text))
        self._read[os.path.realpath(path)] = layer
        return layer

    def from_text(self, source: SpecText) -> Layer:
        extensions = self._extensions
        return read_layer(source, extensions.parser, extensions.by_statement, self._findings)

    def follow(self, layer: Layer, *further: str | os.PathLike[str]) -> None:
        """Read what `layer` uses. `further` are models or files that the caller adds."""
        self._chain.append(layer)
        for line in layer.use_lines:
            with self._findings.catching(unread=ANYTHING):
                self._use(layer, self._target(line), line.location)
        for name in [os.fspath(entry) for entry in further]:
            with self._findings.catching(unread=ANYTHING):
                is_model = name in model_paths() or (
                    name.isidentifier() and not os.path.isfile(name)
                )
                self._use(layer, _model(name, None) if is_model else Path(name), None)
        self._chain.pop()

    def _target(self, line: Expression) -> Path:
        if line.word in model_paths():
            return _model(line.word, line.location)
        # The used files are not read yet, so only those above can give a path its parameters.
        declared: dict[str, Setting] = {}
        if line.names():
            for layer in reversed(self._chain):
                declared |= {
                    name: s for (group, name), s in layer.settings.items() if group == "param"
                }
        if line.word and line.word not in declared:
            return _model(line.word, line.location)
        given = {name: value for name, value in self._params.items() if name in declared}
        scope = resolve_params(declared, given, Findings())
        if scope.failed.intersection(name.name for name in line.names()):
            raise refusal("the path cannot be worked out before the file is used", line.location)
        path = scope.path(line)
        self.params_read |= scope.read
        return model_paths().get(str(scope.evaluate(line)), path)

    def _use(self, user: Layer, path: Path, named_at: Location | None) -> None:
        used = self._read.get(os.path.realpath(path))
        if used is not None and used in self._chain:
            circle = [*self._chain[self._chain.index(used) :], used]
            names = " uses ".join(os.path.basename(layer.name) for layer in circle)
            raise refusal(f"the files use each other in a cycle: {names}", named_at)
        if used is None:
            if len(self._chain) > limits.USE_DEPTH:
                raise refusal(
                    f"'use' goes deeper than the limit of {limits.USE_DEPTH} files", named_at
                )
            if len(self._read) > limits.USED_FILES:
                raise refusal(
                    f"more than the limit of {limits.USED_FILES} files are used", named_at
                )
            used = self.from_file(path, named_at)
            if path in model_paths().values():
                used.used_at = user.used_at or named_at or Location(user.name)
            self.follow(used)
        user.uses.append(used)


def add_data(statement: Setting, scope: Parameters) -> None:
    """Put the benchmark file of a `data` statement under the file that names it."""
    path = scope.path(statement.value)
    instance = read_benchmark(read_text(path, statement.value_location), str(path))
    statement.layer.uses.append(benchmark_layer(instance, str(path)))


def benchmark_layer(instance: BenchmarkFile, file: str) -> Layer:
    layer, place = Layer(file), Location(file)
    for table, rows in instance.tables.items():
        layer.set(table, ROWS, rows, place)
    for vehicle, entries in instance.vehicles.items():
        layer.set(f"vehicle {vehicle}", STATEMENT, True, place)
        for name, given in entries.items():
            layer.set(f"vehicle {vehicle}", name, given.value, given.location)
    if instance.windows:
        layer.set("windows", STATEMENT, instance.windows, place)
    for group, kind, values in (
        ("travel", "euclidean", instance.travel),
        ("supply", "routed by truck", instance.supply),
    ):
        for name, value in ({} if values is None else {STATEMENT: kind, **values}).items():
            layer.set(group, name, value, place)
    return layer


def _model(name: str, named_at: Location | None) -> Path:
    paths = model_paths()
    if name not in paths:
        remedy = (
            did_you_mean(name, paths) or "lrpc list shows the models; a file's path goes in quotes"
        )
        raise refusal(f"there is no model '{name}'", named_at, remedy)
    return paths[name]

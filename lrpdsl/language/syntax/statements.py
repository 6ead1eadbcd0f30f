"""From a file's statements to its layer of settings."""

from collections.abc import Iterator, Mapping
from typing import Any

from lark import Token, Tree

from lrpdsl.io.files import refusal
from lrpdsl.language.findings import ANYTHING, Findings
from lrpdsl.language.syntax.layers import (
    Layer,
    RuleStatement,
    StageCall,
)
from lrpdsl.language.syntax.parser import Parser
from lrpdsl.language.syntax.snippets import ParseTree, SpecText, statements
from lrpdsl.language.syntax.tables import TableReader
from lrpdsl.problem import Variant
from lrpdsl.problem.values import CONSTANTS

VERSION = 1


def read_layer(
    source: SpecText, parser: Parser, extensions: Mapping[str, type[Variant]], findings: Findings
) -> Layer:
    """`extensions` are by the name of their statement's tree."""
    layer = Layer(source.name)
    for snippet in list(statements(source, parser.keywords)):
        word = snippet.text.replace("{", " ").split(maxsplit=1)[:1]
        known = word and word[0] in parser.keywords - {"use", "data"}
        with findings.catching(unread=word[0] if known else ANYTHING):
            tree = parser.parse(snippet)
            reader = _StatementReader(layer, snippet, findings)
            if variant := extensions.get(tree.data):
                reader.extension(variant, tree)
            else:
                getattr(reader, tree.data)(*tree.children)
    return layer


class _StatementReader(TableReader):
    """Each public method is named for a statement of the grammar, and takes its parts."""

    def language(self, number: Token) -> None:
        if float(number) != VERSION:
            message = f"this release reads language {VERSION}, not language {number}"
            remedy = "upgrade lrpdsl" if float(number) > VERSION else f"write language {VERSION}"
            raise refusal(message, self.snippet.locate(number), remedy)
        self._state("language", float(VERSION))

    def problem(self, title: ParseTree) -> None:
        self._state("problem", self._expression(title))

    def param(self, name: Token, value: ParseTree) -> None:
        if name.lower() in CONSTANTS or name == "not":
            raise refusal(f"'{name}' cannot name a parameter", self.snippet.locate(name))
        self._set("param", str(name), self._expression(value), self.snippet.locate(name))

    def use(self, target: ParseTree) -> None:
        self.layer.use_lines.append(self._expression(target))

    def data(self, path: ParseTree) -> None:
        self._state("data", self._expression(path))

    def territories(self, kind: ParseTree) -> None:
        self._state("territories", str(kind.children[0]))

    def vehicle(self, name: Token, block: ParseTree | None) -> None:
        group = f"vehicle {self._label(name)}"
        self._mention(group)
        self._block(group, block)

    def size(self, name: Token, block: ParseTree) -> None:
        group = f"size {self._label(name)}"
        self._mention(group)
        self._block(group, block)

    def travel(self, kind: ParseTree | None, block: ParseTree | None) -> None:
        if kind is None and block is None:
            remedy = "add euclidean, manhattan, haversine, roads or matrix"
            raise refusal("'travel' needs a kind", self._heading, remedy)
        if kind:
            self._state("travel", str(kind.children[0]))
        self._block("travel", block)

    def windows(self, kind: ParseTree) -> None:
        self._state("windows", str(kind.children[0]))

    def reload(self, *places: ParseTree, verb: str = "reload") -> None:
        self._state(verb, ", ".join(sorted({str(place.children[0]) for place in places})))

    def unload(self, *places: ParseTree) -> None:
        self.reload(*places, verb="unload")

    def measure(self, *names: Token) -> None:
        for name in names:
            self._set("measure", str(name), True, self.snippet.locate(name))

    def supply_direct(self, block: ParseTree | None) -> None:
        self._state("supply", "direct")
        self._block("supply", block)

    def supply_by(self, haulage: ParseTree, vehicle: Token, block: ParseTree | None) -> None:
        self._state("supply", f"{haulage.children[0]} by {self._label(vehicle)}")
        self._block("supply", block)

    def open(self, *depots: Token, state: str = "open") -> None:
        for depot in depots:
            self._set("open or close", self._label(depot), state, self.snippet.locate(depot))

    def close(self, *depots: Token) -> None:
        self.open(*depots, state="close")

    def open_limit(self, limit: ParseTree, count: ParseTree) -> None:
        side = str(limit.children[-1])
        for bound in ("least", "most") if side == "exactly" else (side,):
            self._state(f"open at {bound}", self._expression(count))

    def track(self, name: Token, block: ParseTree) -> None:
        self._mention(f"track {name}")
        self._block(f"track {name}", block)

    def require(self, name: Token | None, *parts: Any, verb: str = "require") -> None:
        read: list[Any] = [part and self._expression(part.children[0]) for part in parts]
        value, per, where = read
        text = " ".join(self.snippet.text.split())
        rule = RuleStatement(str(name or ""), value, per, where, text)
        key = name or f"{value}{f' per {per}' if per else ''}{f' where {where}' if where else ''}"
        self._set(verb, str(key), rule, self.snippet.at(0, len(self.snippet.text.rstrip())))

    def cost(self, *parts: Any) -> None:
        self.require(*parts, verb="cost")

    def total(self, *parts: Any) -> None:
        self.require(*parts, verb="total")

    def pipeline(self, name: Token, *stages: ParseTree) -> None:
        self._set("pipeline", str(name), tuple(map(self._stage, stages)), self.snippet.locate(name))

    def solve(self, block: ParseTree) -> None:
        self._block("solve", block)

    def extension(self, variant: type[Variant], tree: ParseTree) -> None:
        group = f"extension {variant.name}"
        self._state(group, True)
        names = iter([entry.name for entry in variant.fields if entry.table == "statement"])
        for part in _values(tree):
            if isinstance(part, Tree) and part.data == "block":
                self._block(group, part)
                continue
            value, place = self._expression(part), self.snippet.locate(part)
            if (name := next(names, None)) is None:
                message = f"the extension '{variant.name}' has no field for this value"
                raise refusal(message, place, 'give it another Field("statement", ...)')
            self._set(group, name, value, place)

    def _stage(self, stage: Any) -> StageCall:
        name, call = stage.children[0], _StatementReader(Layer(""), self.snippet, self.findings)
        call._block(str(name), stage)
        arguments = {key: setting for (_, key), setting in call.layer.settings.items()}
        return StageCall(str(name), self.snippet.locate(name), arguments)


def _values(tree: ParseTree) -> Iterator[ParseTree | Token]:
    """The blocks, expressions and bare tokens of an extension's statement, in order."""
    pending: list[ParseTree | Token | None] = [tree]
    while pending:
        part = pending.pop()
        if isinstance(part, Tree) and part.data not in ("expression", "block"):
            pending.extend(reversed(part.children))
        elif part is not None:
            yield part

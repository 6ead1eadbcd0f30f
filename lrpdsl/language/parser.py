"""The grammar, composed from its fragments, and the parser of one statement."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, UnexpectedInput

from lrpdsl.language.lark_cache import cached
from lrpdsl.language.resources import folder
from lrpdsl.language.source import Node, Snippet
from lrpdsl.language.syntax_errors import syntax_error


class _WholeWords:
    """Lets a name match everywhere, so that `opening` is never read as `open ing`."""

    always_accept = ("NAME",)

    def process(self, tokens: Iterator[Token]) -> Iterator[Token]:
        return tokens


class Parser:
    def __init__(self, lark: Any) -> None:  # its interactive parser has no annotations
        self._lark = lark
        # How each fixed terminal is spelt.
        self.spelling = {t.name: t.pattern.value for t in lark.terminals if t.pattern.type == "str"}
        self.first_terminals: set[str] = self._lark.parse_interactive("").accepts()
        self.keywords = {word for name in self.first_terminals if (word := self.spelling.get(name))}

    def parse(self, snippet: Snippet) -> Node:
        reader = self._lark.parse_interactive(snippet.text)
        try:
            tree: Node = reader.resume_parse()
        except UnexpectedInput as error:
            expected = {self.spelling.get(name, name) for name in reader.accepts()}
            raise syntax_error(snippet, error, expected) from None
        return tree


@lru_cache(maxsize=16)
def parser_for(fragments: str) -> Parser:
    """The parser of the built-in grammar with the extensions' `fragments`."""
    grammar = compose(fragments)
    if fragments:
        return Parser(build(grammar))
    recipe = grammar + Path(__file__).read_text(encoding="utf-8")
    return Parser(cached(recipe, lambda: build(grammar)))


def compose(fragments: str = "") -> str:
    paths = sorted(folder("grammar").glob("*.lark"), key=lambda path: (path.stem != "core", path))
    return "\n".join([*(path.read_text(encoding="utf-8") for path in paths), fragments])


def build(grammar: str) -> Lark:
    """Any conflict in the grammar is an error."""
    return Lark(
        grammar,
        parser="lalr",
        start="statement",
        propagate_positions=True,
        postlex=_WholeWords(),
        strict=True,
    )

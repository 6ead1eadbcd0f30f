"""The grammar, composed from its fragments, and the parser of one statement."""

import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, UnexpectedInput
from platformdirs import user_cache_path

from lrpdsl.language.resources import folder
from lrpdsl.language.syntax.messages import syntax_error
from lrpdsl.language.syntax.snippets import ParseTree, Snippet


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

    def pattern(self, terminal: str) -> str:
        return str(self._lark.get_terminal(terminal).pattern.to_regexp())

    def reader(self, text: str) -> Any:
        """Lark's interactive parser, which can stop halfway and tell what may come next."""
        return self._lark.parse_interactive(text)

    def parse(self, snippet: Snippet) -> ParseTree:
        reader = self.reader(snippet.text)
        try:
            tree: ParseTree = reader.resume_parse()
        except UnexpectedInput as error:
            expected = {self.spelling.get(name, name) for name in reader.accepts()}
            raise syntax_error(snippet, error, expected) from None
        return tree


@lru_cache(maxsize=16)
def parser_for(fragments: str) -> Parser:
    """The parser of the built-in grammar with the extensions' `fragments`."""
    grammar = compose(fragments)
    return Parser(build(grammar, cache=False if fragments else _cache_file(grammar)))


def _cache_file(grammar: str) -> str | bool:
    """The tables are slow to build. They are a pickle, so they stay in the user's own folder."""
    cache = Path(os.environ.get("LRPDSL_CACHE") or user_cache_path("lrpdsl"))
    with suppress(OSError):
        cache.mkdir(parents=True, exist_ok=True)
        # Each release of Python would replace the tables of another.
        python = sys.implementation.cache_tag
        return str(cache / f"grammar-{zlib.crc32(grammar.encode()):x}-{python}.pickle")
    return False


def compose(fragments: str = "") -> str:
    paths = sorted(folder("grammar").glob("*.lark"), key=lambda path: (path.stem != "core", path))
    return "\n".join([*(path.read_text(encoding="utf-8") for path in paths), fragments])


def build(grammar: str, cache: str | bool = False) -> Lark:
    """Any conflict in the grammar is an error."""
    return Lark(
        grammar,
        parser="lalr",
        start="statement",
        propagate_positions=True,
        postlex=_WholeWords(),
        strict=True,
        cache=cache,
    )

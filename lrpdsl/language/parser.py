"""The grammar, composed from its fragments, and the parser of one statement."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from lark import Lark, Token, UnexpectedInput
from lark.lexer import ContextualLexer

from lrpdsl.language.resources import folder
from lrpdsl.language.source import Node, Snippet
from lrpdsl.language.syntax_errors import syntax_error


class _WholeWords:
    """Lets a name match everywhere, so that `opening` is never read as `open ing`."""

    always_accept = ("NAME",)

    def process(self, tokens: Iterator[Token]) -> Iterator[Token]:
        return tokens


class _TrustingLexer(ContextualLexer):
    """Skips the search for overlapping terminals, which costs more than all the rest."""

    def __init__(self, configuration: Any, *arguments: Any, **options: Any) -> None:
        configuration.skip_validation = True
        super().__init__(configuration, *arguments, **options)


class Parser:
    def __init__(self, fragments: str, strict: bool) -> None:
        paths = sorted(
            folder("grammar").glob("*.lark"), key=lambda path: (path.stem != "core", path)
        )
        self._lark = Lark(
            "\n".join([*(path.read_text(encoding="utf-8") for path in paths), fragments]),
            parser="lalr",
            start="statement",
            propagate_positions=True,
            postlex=_WholeWords(),
            strict=strict,
            _plugins={} if strict else {"ContextualLexer": _TrustingLexer},
        )
        # How each fixed terminal is spelt, and the name of any other.
        self.spelling = {
            terminal.name: terminal.pattern.value if terminal.pattern.type == "str" else None
            for terminal in self._lark.terminals
        }
        self.first_terminals = self._lark.parse_interactive("").accepts()
        self.keywords = {word for name in self.first_terminals if (word := self.spelling.get(name))}

    def parse(self, snippet: Snippet) -> Node:
        reader = self._lark.parse_interactive(snippet.text)
        try:
            tree: Node = reader.resume_parse()
        except UnexpectedInput as error:
            expected = {self.spelling.get(name) or name for name in reader.accepts()}
            raise syntax_error(snippet, error, expected) from None
        return tree


@lru_cache(maxsize=16)
def parser_for(fragments: str = "", strict: bool = False) -> Parser:
    """`strict` makes any conflict in the grammar an error."""
    return Parser(fragments, strict)

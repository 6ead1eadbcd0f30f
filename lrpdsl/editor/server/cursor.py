"""Where a cursor stands in its statement, and what the grammar allows there."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

from attrs import frozen
from lark import Token, UnexpectedInput

from lrpdsl.language.syntax.parser import Parser
from lrpdsl.language.syntax.snippets import PIECE, SpecText, statements

Within = Literal["code", "text", "column", "header"]

LEXEME = re.compile(r'"[^"]*"?|`[^`]*`?|#.*|\|.*|\w+')
CELL = re.compile(r"(?<=\|) *([^|]*?) *(?=\||$)")
OWNER = re.compile(r"(\w+)\.$")
QUOTES: dict[str, Within] = {'"': "text", "`": "column"}


@frozen
class Cursor:
    within: Within
    start: int  # of the word, the cell or the text in its quotes, as offsets in the file
    end: int
    written: str
    owner: str  # the vehicle of vehicle.range
    tokens: Sequence[Token]  # those of its statement that come before it
    accepted: set[str]  # the terminals that may follow them
    statement: str  # all of it, also after the cursor

    @property
    def keyword(self) -> str:
        return str(self.tokens[0]) if self.tokens else ""

    @property
    def previous(self) -> str:
        return str(self.tokens[-1]) if self.tokens else ""

    @property
    def takes_value(self) -> bool:
        return "QUANTITY" in self.accepted

    @property
    def in_braces(self) -> bool:
        return self.tokens.count("{") > self.tokens.count("}")

    @property
    def entry(self) -> str:
        """The name before the last `=`."""
        signs = [number for number, token in enumerate(self.tokens) if token == "="]
        return str(self.tokens[signs[-1] - 1]) if signs else ""

    @property
    def calls(self) -> list[tuple[str, str]]:
        """Each call that is still open, the innermost last, with its first argument if any."""
        words, opened = [*map(str, self.tokens), ""], []
        for number, word in enumerate(words):
            if word == "(":
                opened.append((words[number - 1], words[number + 1]))
            elif word == ")":
                opened.pop()
        return opened


def cursor_at(source: SpecText, offset: int, parser: Parser) -> Cursor | None:
    """None in a comment, in a row of data, and after a mistake that hides what is meant."""
    text = source.text
    line = text.rfind("\n", 0, offset) + 1
    start = end = offset
    for lexeme in LEXEME.finditer(text, line, text.index("\n", offset)):
        is_closed = len(lexeme[0]) > 1 and lexeme[0][0] in QUOTES and lexeme[0][-1] == lexeme[0][0]
        if lexeme.start() <= offset <= lexeme.end() - is_closed:
            start, end = lexeme.span()
    mark = text[start:end][:1]
    if mark == "#":
        return None
    owner = OWNER.search(text, line, start)
    before = _statement_before(source, owner.start() if owner else start, parser)
    within = QUOTES.get(mark, "code")
    if mark == "|":
        cells = [cell for cell in CELL.finditer(text, start, end) if cell.start() <= offset]
        if not cells or any(piece.lastgroup == "rows" for piece in PIECE.finditer(before)):
            return None
        within, (start, end) = "header", cells[-1].span(1)
        start, end = min(start, offset), max(end if cells[-1][1] else offset, offset)
    elif mark in QUOTES and (end - start == 1 or text[end - 1] != mark):
        end = max(offset, start + 1)  # the rest of the line is not part of it
    if (read := _read(before, parser)) is None:
        return None
    whole = [each.text for each in statements(source, parser.keywords) if each.offset <= start]
    written = text[start:end].strip(mark if mark in QUOTES else " ")
    return Cursor(
        within, start, end, written, owner[1] if owner else "", *read, "".join(whole[-1:])
    )


def _statement_before(source: SpecText, start: int, parser: Parser) -> str:
    # The stand-in for the word keeps its statement open, or starts the new one.
    *_, last = statements(SpecText(source.name, source.text[:start] + "_"), parser.keywords)
    return last.text[:-1]


def _read(before: str, parser: Parser) -> tuple[list[Token], set[str]] | None:
    """A mistake in an earlier entry of a block does not matter."""
    head, brace, body = before.partition("{")
    for entries in (body, body.rpartition("\n")[2], body.rpartition(",")[2]):
        with suppress(UnexpectedInput):
            reader = parser.reader(head + brace + entries)
            return reader.exhaust_lexer(), reader.accepts()
    return None

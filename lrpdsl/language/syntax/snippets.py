"""A spec's text, cut into statements so that an error in one does not hide those in others."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterator
from itertools import accumulate

from attrs import frozen
from lark import Token, Tree

from lrpdsl.io import limits
from lrpdsl.io.files import refusal
from lrpdsl.problem import Location

ParseTree = Tree[Token]

PIECE = re.compile(
    r"""(?P<rows>\|[^\n]*+(?:\n[ \t]*+\|[^\n]*+)*+)
    |(?P<gap>(?:[^\S\n]*+(?:\#[^\n]*+)?\n)++[^\S\n]*+)
    |"[^"\n]*+"?|`[^`\n]*+`?|[{}()]|[^\s"`\#|{}()]++|[^\S\n]++""",
    re.VERBOSE,
)
STATEMENT_START = re.compile(r"(\w++)(?![^\S\n]*+[-+*/=<>!,.)(])")
CONTINUATION = re.compile(r"->|\{|(?:where|sheet|from|join|on|group +by|and|or|per)\b")
# These words also name columns and parameters, so a line starts a statement only in its full form.
PLAIN_NAME = re.compile(
    r"(cost|total|track|stations|require|periods|territories|candidates)\b"
    r"(?! +(?!(and|or)\b)\w| *\{)"
    r'|size\b(?! +(?!(and|or)\b)[\w"])'
)
CLOSERS = {"{": "}", "(": ")"}


class SpecText:
    def __init__(self, name: str, text: str) -> None:
        self.name, self.text = name, text + "\n"
        self.lines = text.split("\n")
        self._starts = list(accumulate((len(line) + 1 for line in self.lines[:-1]), initial=0))

    def locate(self, start: int, end: int) -> Location:
        line = bisect_right(self._starts, start) - 1
        column, text = start - self._starts[line], self.lines[line]
        return Location(self.name, line + 1, column + 1, min(end - start, len(text) - column), text)


@frozen
class Snippet:
    """One statement, with its comments blanked. `unclosed` is a bracket left open in it."""

    source: SpecText
    offset: int
    text: str
    unclosed: int | None = None

    def at(self, start: int, length: int = 1) -> Location:
        return self.source.locate(self.offset + start, self.offset + start + length)

    def locate(self, part: ParseTree | Token) -> Location:
        start, end = _span(part)
        return self.at(start, end - start)


def statements(source: SpecText, keywords: Collection[str]) -> Iterator[Snippet]:
    """`keywords` are the words that start a statement."""
    pieces: list[str] = []
    brackets: list[int] = []
    start, last, size = 0, "", 0
    for piece in PIECE.finditer(source.text):
        text = piece[0]
        size += 1 if piece.lastgroup else len(text)
        if size > limits.STATEMENT_CHARACTERS:
            message = f"statements exceed the limit of {limits.STATEMENT_CHARACTERS:,} characters"
            raise refusal(message, source.locate(*piece.span()), "put data in rows or in a file")
        if piece.lastgroup == "gap" or (not pieces and text.isspace()):
            inside = source.text[brackets[-1]] if brackets else ""
            if not pieces or _ends(source.text, piece.end(), last, inside, keywords):
                if pieces:
                    unclosed = brackets[-1] - start if brackets else None
                    yield Snippet(source, start, "".join(pieces), unclosed)
                pieces, brackets, start = [], [], piece.end()
                continue
            unfinished = last.endswith(("+", "-", "*", "/")) and not last.startswith("|")
            filler = "\f" if last.startswith("|") else " "  # which ends a run of rows
            text = ("\n" if inside == "{" and not unfinished else "").ljust(len(text), filler)
        elif text in CLOSERS:
            brackets.append(piece.start())
        elif text in CLOSERS.values():
            while brackets and CLOSERS[source.text[brackets.pop()]] != text:
                pass
        pieces.append(text)
        last = last if text.isspace() else text


def _ends(text: str, next_line: int, last: str, inside: str, keywords: Collection[str]) -> bool:
    """Whether a line end finishes the statement. A new statement ends even an open bracket."""
    word = STATEMENT_START.match(text, next_line)
    if next_line == len(text):
        return True
    if word and word[1] in keywords and not PLAIN_NAME.match(text, next_line):
        return inside != "(" or text[next_line - 1] == "\n"
    return not (inside or last.endswith(("->", ",")) or CONTINUATION.match(text, next_line))


def _span(part: ParseTree | Token) -> tuple[int, int]:
    place = part if isinstance(part, Token) else part.meta
    return place.start_pos or 0, place.end_pos or 0

"""A spec's text in the usual layout. Its line breaks and its comments stay the writer's."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from attrs import define, field
from rich.cells import cell_len

from lrpdsl.editor.aligning import aligned, padded
from lrpdsl.io.files import refusal
from lrpdsl.language.findings import Findings
from lrpdsl.language.syntax.inline_rows import inline_rows
from lrpdsl.language.syntax.parser import Parser
from lrpdsl.language.syntax.snippets import CLOSERS, Snippet, SpecText, statements
from lrpdsl.problem import Location

INDENT = "  "
LAYOUT = re.compile(r"[\s|-]+")  # all that formatting adds or drops
OPERANDS = ("NAME", "NUMBER", "QUANTITY", "STRING", "COLUMN", "MEMBER", "RPAR")


class Piece(NamedTuple):
    """A token, a row, or a whole statement of an extension that is not loaded."""

    kind: str
    text: str
    start: int
    end: int


@define
class Line:
    depth: int = 0
    code: str = ""
    comment: str = ""
    column: int = 0  # where its comment stood
    # If it is a whole statement: where its brace stands, by its keyword, and then its entries.
    stops: list[tuple[int, str]] = field(factory=list)

    def __str__(self) -> str:
        code = INDENT * self.depth + self.code
        room = max(self.column - cell_len(code), 2 * bool(self.code))
        return (code + " " * room + self.comment).rstrip()


def formatted(source: SpecText, parser: Parser) -> str:
    """Raises `SpecError` if a statement cannot be read."""
    read = _read(source, parser)
    layout = _Layout(source)
    for pieces in read:
        layout.add_statement(pieces)
    layout.add_gap(len(source.text), 0)
    _align_blocks(layout.lines)
    text = "\n".join(map(str, layout.lines)).strip("\n")
    is_whole = LAYOUT.sub("", text) == LAYOUT.sub("", source.text)
    if not is_whole or _words(_read(SpecText(source.name, text), parser)) != _words(read):
        raise refusal("formatting would change what this file says", Location(source.name))
    return text + "\n" * bool(text)


def _read(source: SpecText, parser: Parser) -> list[list[Piece]]:
    findings, read = Findings(), []
    for snippet in statements(source, parser.keywords):
        with findings.catching():
            read.append(list(_pieces(snippet, parser)))
    findings.raise_errors()
    return read


def _words(read: Sequence[Sequence[Piece]]) -> list[list[tuple[str, str]]]:
    return [[(piece.kind, piece.text) for piece in pieces] for pieces in read]


def _pieces(snippet: Snippet, parser: Parser) -> Iterator[Piece]:
    word = re.match(r"\w+", snippet.text)
    if word and word[0] not in parser.keywords and snippet.unclosed is None:
        start, end = snippet.offset, snippet.offset + len(snippet.text.rstrip())
        yield Piece("UNKNOWN", snippet.source.text[start:end], start, end)
        return
    parser.parse(snippet)
    tokens = [t for t in parser.reader(snippet.text).exhaust_lexer() if t.type != "_NEWLINE"]
    if runs := [token for token in tokens if token.type == "ROWS"]:
        inline_rows(runs, snippet)  # which refuses rows of unequal length
    rows = iter(aligned([row for run in runs for row in run.split("\n")]))
    for token in tokens:
        start = snippet.offset + token.start_pos
        for part in token.split("\n"):
            text = next(rows) if token.type == "ROWS" else part
            if token.type == "QUANTITY":
                text = re.sub(r"(?<=[\d.])[ \t]*(?=[hkms])", " ", text)
            yield Piece(token.type, text, start + len(part) - len(part.lstrip()), start + len(part))
            start += len(part) + 1


class _Layout:
    def __init__(self, source: SpecText) -> None:
        self.lines = [Line()]
        self._source, self._done = source, 0

    def add_statement(self, pieces: Sequence[Piece]) -> None:
        opened: list[tuple[str, int]] = []  # each open bracket, and the depth of its line
        is_one_line = "\n" not in self._source.text[pieces[0].start : pieces[-1].end]
        breaks = self._breaks(pieces)
        for number, piece in enumerate(pieces):
            before = pieces[max(number - 2, 0) : number]
            bracket, outer = opened[-1] if opened else ("", 0)
            inner, is_closer = outer + (number > 0), piece.text in CLOSERS.values()
            self.add_gap(piece.start, inner, number in breaks)
            if is_closer and self.lines[-2:] == [Line(), Line(inner)]:
                del self.lines[-2]
            line = self.lines[-1]
            if not line.code:
                goes_on = bracket == "{" and before[-1].text in ("+", "-", "*", "/")
                # A block's heading stands apart from its entries.
                goes_on |= number > 0 and not opened and pieces[-1].text == "}"
                line.depth = outer if is_closer or piece.text == "{" else inner + goes_on
            elif _is_spaced(before, piece):
                line.code += " "
            if is_one_line and piece.text == "{":
                line.stops.append((len(line.code), pieces[0].text))
            elif is_one_line and bracket == "{" and before[-1].text in ("{", ","):
                line.stops.append((len(line.code), piece.text))
            line.code += piece.text
            if piece.text in CLOSERS:
                opened.append((piece.text, 0 if piece.text == "{" else line.depth))
            elif is_closer:
                opened.pop()
            self._done = piece.end

    def add_gap(self, end: int, depth: int, must_break: bool = False) -> None:
        """The comments and line ends up to `end`. Several empty lines become one."""
        first, *others = self._source.text[self._done : end].split("\n")
        line = self.lines[-1]
        line.comment = first.strip()
        if line.comment and line.code:
            line.column = self._column(self._done + first.index("#"))
        for number, text in enumerate(others or [""] * must_break, 1):
            above, comment = self.lines[-1], text.strip()
            if comment or number >= len(others):
                goes_on = comment and text.find("#") == above.column
                self.lines.append(Line(depth, "", comment, above.column if goes_on else 0))
            elif above != Line() and not above.code.endswith(tuple(CLOSERS)):
                self.lines.append(Line())

    def _column(self, offset: int) -> int:
        return cell_len(self._source.text[self._source.text.rfind("\n", 0, offset) + 1 : offset])

    def _breaks(self, pieces: Sequence[Piece]) -> set[int]:
        """A row starts a line, and a block of several lines has its entries between its braces'."""
        breaks, first = {n for n, piece in enumerate(pieces) if piece.kind == "ROWS"}, 0
        for number, piece in enumerate(pieces):
            if piece.text == "{":
                first = number
            elif piece.text == "}" and "\n" in self._source.text[pieces[first].end : piece.start]:
                breaks |= {first + 1, number}
        return breaks


def _is_spaced(before: Sequence[Piece], piece: Piece) -> bool:
    last = before[-1]
    is_sign = last.text in ("+", "-") and before[0].kind not in OPERANDS
    is_call = piece.text == "(" and last.kind == "NAME"
    is_empty = (last.text, piece.text) == ("{", "}")
    return not (is_sign or is_call or is_empty or last.text == "(" or piece.text in (")", ",", ":"))


def _align_blocks(lines: Sequence[Line]) -> None:
    """Neighbours of one kind, as in a list of vehicles, as far as their entries have one name."""
    for _, alike in groupby(lines, key=lambda line: line.stops and line.stops[0][1]):
        group = list(alike)
        stops = zip(*(line.stops for line in group), strict=False)
        shared = list(takewhile(lambda each: len({name for _, name in each}) == 1, stops))
        cuts = [[0, *(each[row][0] for each in shared)] for row in range(len(group))]
        table = [
            [line.code[start:end] for start, end in pairwise(own)]
            for line, own in zip(group, cuts, strict=True)
        ]
        widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
        for line, cells, own in zip(group, table, cuts, strict=True):
            line.code = "".join(map(padded, cells, widths)) + line.code[own[-1] :]

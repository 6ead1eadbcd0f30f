"""Colours for the editors that have no grammar of their own for specs."""

from collections.abc import Iterator
from typing import Any

from lsprotocol import types
from pygments import token

from lrpdsl.editor.lexer import LrpLexer
from lrpdsl.editor.server.documents import Document

MOST_LINES = 10_000
KINDS: dict[Any, str] = {
    token.Comment: "comment",
    token.String: "string",
    token.Number: "number",
    token.Keyword: "keyword",
    token.Operator: "operator",
    token.Name.Attribute: "property",
    token.Name.Function: "function",
    token.Name.Variable: "variable",
}
LEGEND = types.SemanticTokensLegend(list(KINDS.values()), [])


def semantic_tokens(document: Document) -> types.SemanticTokens:
    """Five numbers for each, whose place counts from the one before."""
    data, last_line, last_start = [], 0, 0
    for line, start, length, kind in _tokens(document):
        data += [line - last_line, start - last_start * (line == last_line), length, kind, 0]
        last_line, last_start = line, start
    return types.SemanticTokens(data)


def _tokens(document: Document) -> Iterator[tuple[int, int, int, int]]:
    lexer = LrpLexer()
    for number, line in enumerate(document.lines[:MOST_LINES]):
        start = 0
        for _, found, text in lexer.get_tokens_unprocessed(line):
            length = document.codec.client_num_units(text)
            yield from ((number, start, length, n) for n, kind in enumerate(KINDS) if found in kind)
            start += length

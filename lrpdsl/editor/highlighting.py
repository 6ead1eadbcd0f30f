"""The patterns that colour a spec, made from the grammar's terminals. The first that fits wins."""

import re
from typing import NamedTuple

from lrpdsl.language.syntax.parser import parser_for
from lrpdsl.problem.values import CONSTANTS


class Colour(NamedTuple):
    pattern: str  # for Python's `re` and for Oniguruma alike
    scope: str  # in TextMate
    token: str  # in Pygments


def colours() -> list[Colour]:
    parser = parser_for("")
    spellings = sorted(set(parser.spelling.values()) - {"\n"}, key=lambda text: (-len(text), text))
    keywords = "|".join(sorted(filter(str.isidentifier, spellings)))
    signs = [re.escape(text) for text in spellings if not text.isidentifier()]
    name, pattern = parser.pattern("NAME"), parser.pattern
    return [
        Colour(r"#[^\n]*", "comment.line.number-sign", "Comment.Single"),
        Colour(pattern("STRING"), "string.quoted.double", "String.Double"),
        Colour(pattern("COLUMN"), "variable.other.column", "Name.Variable"),
        Colour(pattern("MEMBER"), "variable.other.member", "Name.Variable"),
        Colour(f"{pattern('QUANTITY')}|{pattern('NUMBER')}", "constant.numeric", "Number"),
        Colour(rf"{name}(?=[ \t]*=(?!=))", "support.type.property-name", "Name.Attribute"),
        Colour(rf"(?:{keywords})\b", "keyword.control", "Keyword"),
        Colour(rf"(?i:{'|'.join(CONSTANTS)})\b", "constant.language", "Keyword.Constant"),
        Colour(rf"{name}(?=[ \t]*\()", "support.function", "Name.Function"),
        Colour(name, "meta.name", "Name"),
        Colour(r"[{}(),:]", "punctuation.separator", "Punctuation"),
        Colour("|".join(signs), "keyword.operator", "Operator"),
    ]


def row_colours() -> list[Colour]:
    """From a `|` to the end of its line, where no word is a keyword and `#` is no comment."""
    pattern = parser_for("").pattern
    number = rf"-?(?:{pattern('QUANTITY')}|{pattern('NUMBER')})(?=[ \t]*(?:\||$))"
    return [
        Colour(r"\|", "punctuation.separator.table", "Punctuation"),
        Colour(number, "constant.numeric", "Number"),
        Colour(r"[^|\s][^|\n]*", "string.unquoted", "String.Other"),
    ]

"""Syntax errors, told in the user's words."""

import re
from collections.abc import Set

from lark import UnexpectedInput, UnexpectedToken

from lrpdsl.io.files import refusal
from lrpdsl.language.findings import EXTENSION_HINT, listed
from lrpdsl.language.syntax.snippets import CLOSERS, Snippet
from lrpdsl.problem import SpecError, did_you_mean
from lrpdsl.problem.values import quoted

END = "the end of the line"
TERMINALS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "quoted text",
    "COLUMN": "a name",
    "ROWS": "a | row",
    "$END": END,
    "\n": END,
}
OPERATORS = frozenset(["+", "-", "*", "/", "==", "!=", "<", "<=", ">", ">=", "and", "or"])
VALUE_STARTS = frozenset(
    ["NAME", "NUMBER", "QUANTITY", "STRING", "COLUMN", "MEMBER", "(", "+", "-", "not"]
)
FOUND = re.compile(r"\w+|[^\n]?")
UNITS = "the units are s, min, h, /h, /min, km/h and mph, written right after a number"
# What to suggest, by the text before the error and the text from there on.
REMEDIES = (
    (r"", r"['\u2018\u2019\u201c\u201d\u201e]", 'text goes in straight double quotes: "like this"'),
    (r"", r'"[^"\n]*$', "close the quotes on the same line"),
    (r"", r"`[^`\n]*$", "close the backticks on the same line"),
    (r"\b(where|group +by)\b[^{]*$", r"join\b", "the order is join, where, group by"),
    (r"\bgroup +by\b[^{]*$", r"where\b", "the order is join, where, group by"),
    (r"\bjoin\b(?!.*\bon\b)", r"$|\{|(where|group|join)\b", "name the key, as in: on ShipTo"),
    (
        r"\b(on|by) +\w+ +$",
        r"(?!where|join)\w",
        "put a column's name in backticks if it has spaces",
    ),
    (r"\b(where|on)\b[^{]*$|\bif *\([^)]*$", r"=", "to compare, write =="),
    (r"^require +\w+ *$", r"=", "to compare, write ==; to name the rule, write a colon"),
    (r"^require\b", r"=", "to compare, write =="),
    (r"^(require|cost|total)\b.*\bwhere\b", r"per\b", "put 'per' before 'where'"),
    (r"^(require|cost|total)\b", r"[<>]", "join two comparisons with 'and'"),
    (
        r"^(require|cost|total|track)\b[^.]*\w$",
        r"\.",
        "only vehicle, depot, from and to take a dot",
    ),
    (r"\d,$", r"\d", "write numbers like 1250.5, with a point and no thousands mark"),
    (
        r"^(open|close)\b(?! +(at +(most|least)|exactly)\b)",
        r"[^\n]",
        "put an id that is not one word, or is a keyword, in quotes",
    ),
    (r"^vehicle +\w+ *$", r"[^{\n=]", "put a name that is not one word in quotes"),
    (r"^(open|close) +(at|exactly) *$", r"$", "put an id that is a keyword in quotes"),
    (
        r"^(use|data|problem)\b|\b(from|sheet|join)\b[^{]*$",
        r"[./\\:\w]",
        "put a path or a title in double quotes",
    ),
    (
        r"\d *$",
        r"(?i)(km|kilomet(er|re)s?|mi|miles?)\b(?! *(/|per +h))",
        "drop the unit: a distance is a plain number, in the unit of 'travel'",
    ),
    (
        r"\d *$",
        r"(?i)(kg|t|tonnes?|tons?|lbs?|pallets?)\b(?! *=)",
        "drop the unit: a load is a plain number, in the unit of 'demand'",
    ),
    (r"[\w)] *$", r"(s|min|h|km)\b", UNITS),
    (r"\d *$", r"(?!depots?\b)[^\W\d]\w*+(?! *=)|%", UNITS),
    (r"=[^,\n{]*$", r"\w+ *=(?!=)", "separate entries with commas or new lines"),
    (
        r"=[^,\n{]*\w +$|\bwhere\b.*\w +$",
        r"\w",
        "put a column's name in backticks if it has spaces",
    ),
    (r"", r";", "separate entries with commas or new lines"),
    (r"", r":", "write name = value"),
    (r"\|[^\n]*\n[^\n]*$", r"[^=]*\|", "start each row with |"),
    (r"", r"\|\||&", "join conditions with 'and' or 'or'"),
    (
        r"",
        r"\|",
        "rows go in the braces of depots, customers, facilities, stations, plants or periods",
    ),
    (r"[^\W\d]$", r"\.\w", "put a path in double quotes"),
    (r"", r"//", "a comment starts with #"),
    (r"^$", r"\}", "there is no '{' for it to close"),
)


def syntax_error(snippet: Snippet, error: UnexpectedInput, expected: Set[str]) -> SpecError:
    """`expected` holds the spellings of fixed terminals, and the names of the others."""
    ended = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    if ended and snippet.unclosed is not None:
        return _unclosed(snippet, snippet.unclosed)
    start = len(snippet.text.rstrip()) if ended else error.pos_in_stream or 0
    word = next(FOUND.finditer(snippet.text, start))[0]
    place = snippet.at(start, len(word))
    keywords = [choice for choice in expected if choice.islower()]
    if start == 0:
        remedy = did_you_mean(word, keywords)
        if word.isidentifier():
            remedy = f"{remedy} Or, {EXTENSION_HINT}" if remedy else EXTENSION_HINT
        return refusal(
            f"no statement starts with {quoted(word)}", place, remedy or _remedy(snippet, 0)
        )
    found = quoted(word) if word else END
    remedy = did_you_mean(word, set(keywords) - OPERATORS) or _remedy(snippet, start)
    return refusal(f"expected {_in_words(expected)}, but found {found}", place, remedy)


def _unclosed(snippet: Snippet, position: int) -> SpecError:
    bracket = snippet.text[position]
    remedy = f"add the missing '{CLOSERS[bracket]}'"
    if snippet.text.rstrip().endswith("}") and "|" in snippet.text.rstrip().rpartition("\n")[2]:
        remedy = "a row runs to the end of its line, so put '}' on the next"
    return refusal(f"this '{bracket}' is never closed", snippet.at(position), remedy)


def _remedy(snippet: Snippet, start: int) -> str:
    before = snippet.text[max(0, start - 200) : start]
    after = snippet.text[start : start + 200].partition("\n")[0]
    fitting = (
        r for left, right, r in REMEDIES if re.match(right, after) and re.search(left, before)
    )
    return next(fitting, "")


def _in_words(expected: Set[str]) -> str:
    words = []
    if "QUANTITY" in expected:
        words, expected = ["a value"], expected - VALUE_STARTS
    if "*" in expected:
        expected -= OPERATORS | {"("}
    if "NUMBERED" in expected:
        expected -= {"NUMBERED", "STRING"}
    words += sorted({TERMINALS.get(name, f"'{name}'") for name in expected})
    return listed(words or ["something else"])

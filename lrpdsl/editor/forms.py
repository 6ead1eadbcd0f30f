"""How each statement is written and what it says, read from the grammar and its comments."""

import re
from functools import cache
from typing import NamedTuple

from lrpdsl.language.syntax.parser import compose

DEFINITION = re.compile(r"(?:%extend +)?[?!]?([a-z_]+):(.*)")
# The parts that are better named than spelt out.
NAMED = {"expression": "value", "label": "NAME", "block": "{ … }", "table_body": "{ … }"}
NAMED |= {"column": "COLUMN", "join_key": "KEY", "stage": "STAGE(…)", "+": ""}
SYMBOL = re.compile(r'"[^"]*"|\b_items\{\w+\}|\b[a-z_]+\b|[*+]')
QUOTED_OR_BAR = re.compile(r'"[^"]*"|[()\[\]|]')


class Form(NamedTuple):
    written: str
    meaning: str


@cache
def forms_of(word: str, fragments: str = "") -> list[Form]:
    """The statements that start with `word`, also in extensions' `fragments`."""
    rules = _rules(compose(fragments))
    found = []
    for form in rules["statement"]:
        first, _, rest = form.written.partition(" ")
        for start in rules.get(first, [Form(first, form.meaning)]):
            if start.written == f'"{word}"':
                found.append(Form(_spelt(f"{start.written} {rest}", rules), start.meaning))
    return found


def _rules(grammar: str) -> dict[str, list[Form]]:
    """Each rule's alternatives, with the nearest comment above."""
    rules: dict[str, list[Form]] = {}
    name, comment, previous = "", "", ""
    for line in map(str.strip, grammar.split("\n")):
        if line.startswith("//"):
            comment = f"{comment if previous.startswith('//') else ''} {line[2:].strip()}".strip()
        elif (defined := DEFINITION.match(line)) or (line.startswith("|") and name):
            name, body = defined.groups() if defined else (name, line[1:])
            alternatives = _alternatives(re.sub(r"-> *\w+$", "", body))
            rules.setdefault(name, []).extend(Form(each, comment) for each in alternatives)
        else:
            name = ""
        previous = line
    return rules


def _alternatives(body: str) -> list[str]:
    depth, cuts = 0, [-1]
    for mark in QUOTED_OR_BAR.finditer(body):
        depth += (mark[0] in ("(", "[")) - (mark[0] in (")", "]"))
        cuts += [mark.start()] * (mark[0] == "|" and not depth)
    return [body[a + 1 : b].strip() for a, b in zip(cuts, [*cuts[1:], len(body)], strict=True)]


def _spelt(body: str, rules: dict[str, list[Form]]) -> str:
    def symbol(found: re.Match[str]) -> str:
        name = found[0]
        if name in NAMED or name not in rules:
            return NAMED.get(name, "…" if name[0] in "_*" else name.strip('"'))
        others = {other: forms for other, forms in rules.items() if other != name}
        choices = [_spelt(form.written, others) for form in rules[name]]
        return choices[0] if len(choices) == 1 else f"({' | '.join(choices)})"

    return SYMBOL.sub(symbol, body).strip()

"""A user's own words as a spec must write them."""

import re

from lrpdsl.language.syntax.parser import parser_for
from lrpdsl.problem.values import CONSTANTS


def as_column(title: str) -> str:
    return title if _is_plain(title) and title != "h" else f"`{title}`"


def as_label(name: str) -> str:
    """The name of a vehicle, or a depot's id."""
    return name if _is_plain(name) or re.fullmatch("[0-9]+", name) else f'"{name}"'


def _is_plain(word: str) -> bool:
    parser = parser_for("")
    is_taken = word in parser.spelling.values() or word.lower() in CONSTANTS
    return bool(re.fullmatch(parser.pattern("NAME"), word)) and not is_taken

"""Text that is compared with a column, and that no row has: `goods == "diary"` never holds."""

from collections.abc import Collection, Iterator
from difflib import SequenceMatcher

from lrpdsl.io.dates import DATE
from lrpdsl.language.findings import listed
from lrpdsl.problem import Diagnostic, did_you_mean
from lrpdsl.problem.expressions import Binary, Expression, Literal
from lrpdsl.problem.operations import compare
from lrpdsl.problem.values import Operand, folded, quoted, text_of

MOST_LISTED = 8
MISSPELT = 0.8


def compared_texts(node: Expression) -> Iterator[tuple[Expression, Literal]]:
    """If it tests something for a text that is not blank: the two."""
    if isinstance(node, Binary) and node.operator in ("==", "!="):
        for other, text in (node.parts, node.parts[::-1]):
            if isinstance(text, Literal) and isinstance(text.value, str) and text.value.strip():
                yield other, text


def absent_text(
    column: str, text: Literal, cells: Collection[Operand], for_rules: bool
) -> Iterator[Diagnostic]:
    """A value may rightly be absent, as in a scenario. So only a plain misspelling is an error,
    and only where it would drop a rule. Elsewhere, only a near miss is worth a warning.
    """
    wanted = str(text.value)
    if not cells or wanted in cells or DATE.fullmatch(wanted):  # dates have many spellings
        return
    if any(compare("==", wanted, cell) for cell in cells):
        return
    known = sorted(set(map(text_of, cells)) - {""})
    meant = [value for value in known if _misspells(folded(wanted), folded(value))]
    message = f"no row has {quoted(wanted)} as its {column}"
    remedy = did_you_mean(wanted, meant or known)
    if meant and for_rules and text.text.startswith('"'):
        remedy += " If no row need have it, put the text in a parameter"
        yield Diagnostic(message, text.location, remedy)
    elif remedy or for_rules:
        if not remedy and 0 < len(known) <= MOST_LISTED:
            remedy = f"the values are {listed(map(quoted, known), 'and')}"
        yield Diagnostic(message, text.location, remedy, "warning")


def _misspells(text: str, value: str) -> bool:
    """`van2` beside `van1`, and `zone b` beside `zone a`, are other members of a series."""
    if abs(len(text) - len(value)) > 2 or _digits(text) != _digits(value):
        return False
    if len(text) == len(value) and text[:-1] == value[:-1]:
        return False
    is_shuffled = len(text) > 2 and sorted(text) == sorted(value) and not _digits(text)
    return is_shuffled or (len(text) > 3 and SequenceMatcher(None, text, value).ratio() >= MISSPELT)


def _digits(text: str) -> list[str]:
    return [char for char in text if char.isdecimal()]

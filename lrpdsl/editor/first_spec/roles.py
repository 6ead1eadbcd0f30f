"""Which table is which."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrpdsl.editor.first_spec import headings
from lrpdsl.editor.first_spec.headings import NOUNS, having
from lrpdsl.editor.first_spec.sheets import Column, Sheet, best, words_of
from lrpdsl.io.column_titles import stem
from lrpdsl.io.grid import heading
from lrpdsl.io.matrix_forms import ENDS, MEASURES
from lrpdsl.problem import Field

DEMAND = Field("customers", "demand")
MOST_KINDS = 6  # of places in one table


class Part(NamedTuple):
    """A sheet, or those of its rows that are of one kind."""

    role: str  # a table's keyword, "distance", "time", "plan", or nothing
    sheet: Sheet
    where: str = ""


def parts_of(sheets: Sequence[Sheet]) -> list[Part]:
    parts = [part for sheet in sheets for part in _parts(sheet)]
    # Of the places that nothing tells apart, the customers are the more numerous.
    unknown = [part for part in parts if not part.role and part.sheet.axes]
    unknown.sort(key=lambda part: -len(part.sheet.rows))
    lacking = [role for role in ("customers", "depots") if all(p.role != role for p in parts)]
    guessed = dict(zip(unknown, lacking, strict=False))
    return [part._replace(role=guessed.get(part, part.role)) for part in parts]


def loads_in(columns: Sequence[Column]) -> list[Column]:
    """The columns that may be an order's size, the likeliest first."""
    found = best(columns, headings.LOADS)
    return [c for c in found if c.suits(DEMAND) and not c.says(headings.NO_LOAD)]


def _parts(sheet: Sheet) -> Iterator[Part]:
    if measures := _measures(sheet):
        yield from (Part(measure, sheet) for measure in measures)
    elif not sheet.axes and all(
        best(sheet.columns, [rf"({word})( ({headings.CODE}))?"])
        for word in ("route|tour", "stop|sequence|seq")
    ):
        yield Part("plan", sheet)
    else:
        yield from _kinds(sheet) or [Part(_role(sheet), sheet)]


def _measures(sheet: Sheet) -> list[str]:
    """What it gives, if it is a matrix."""
    stems = set(map(stem, sheet.rows.titles))
    if not sheet.axes and any(stems & starts and stems & ends for starts, ends in ENDS):
        return [name for name, ways in MEASURES.items() if any(map(ways.fullmatch, stems))]
    labels = {heading(sheet.rows.grid.cells[row][0]) for row in sheet.rows.body}
    if 2 * len(labels & sheet.rows.titles.keys()) > max(len(sheet.rows.titles), 3):
        is_time = re.fullmatch(having("times?|durations?|minutes|seconds"), sheet.words)
        return ["time" if is_time else "distance"]
    return []


def _named(words: str) -> str:
    """The kind of thing that the last of the words to name one does."""
    found = [
        (match.end(), role)
        for role, nouns in NOUNS.items()
        for match in re.finditer(rf"\b({nouns})s?\b", words)
    ]
    return max(found)[1] if found else ""


def _kinds(sheet: Sheet) -> list[Part]:
    """Depots and customers may stand in one list, with a column that tells them apart."""
    for column in best(sheet.columns, [having("type|kind|role|category")]) if sheet.axes else ():
        if len(set(column.keys)) <= MOST_KINDS:
            texts = dict(zip(column.keys, sheet.rows.texts(column.name), strict=True)).values()
            roles = {text: _named(words_of(text)) for text in texts if '"' not in text}
            others = {
                t: role for t, role in roles.items() if role not in ("", "customers", "vehicle")
            }
            if "depots" in others.values() and len(others) < len(texts):
                tests = {"customers": " and ".join(f'{column} != "{text}"' for text in others)}
                for role in dict.fromkeys(others.values()):
                    own = (text for text in others if others[text] == role)
                    tests[role] = " or ".join(f'{column} == "{text}"' for text in own)
                return [Part(role, sheet, where) for role, where in tests.items()]
    return []


def _role(sheet: Sheet) -> str:
    """Its name counts, and so do its first column, its orders and its costs."""
    scores = dict.fromkeys(["", *NOUNS], 0.0)
    scores[_named(sheet.words)] += 2
    scores[_named(words_of(sheet.columns[0].title)) if sheet.columns else ""] += 1.5
    scores["customers"] += bool(re.fullmatch(having(headings.ORDERS), sheet.words))
    scores["customers"] += 2.5 * bool(loads_in(sheet.columns))
    for role, names in (
        ("depots", ("opening_cost", "operating_cost", "capacity")),
        ("vehicle", ("distance_cost", "time_cost")),
    ):
        patterns = [pattern for name in names for pattern in headings.FIELDS[role][name]]
        scores[role] += 1.2 * min(len(best(sheet.columns, patterns)), 2)
    if sheet.axes:
        scores["vehicle"] = 0
    elif _named(sheet.words) == "vehicle":
        scores["vehicle"] += 2
    scores[""] = 0.5
    return max(scores, key=scores.__getitem__)

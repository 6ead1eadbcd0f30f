"""The names that may stand at a cursor. A word's hover and definition are those of its name."""

import os
from collections.abc import Iterator
from pathlib import Path

from lrpdsl.editor.forms import forms_of
from lrpdsl.editor.server import names
from lrpdsl.editor.server.cursor import Cursor
from lrpdsl.editor.server.names import Name
from lrpdsl.editor.server.outline import Outline
from lrpdsl.editor.server.rule_names import in_rule
from lrpdsl.editor.spelling import as_column, as_label
from lrpdsl.io.column_titles import stem
from lrpdsl.io.files import split_sheet
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.tables.headers import SINGULAR
from lrpdsl.language.syntax.layers import GROUPS, RULE_WORDS
from lrpdsl.problem import Field, Location
from lrpdsl.problem.values import CONSTANTS
from lrpdsl.run.back_ends import catalog

# The statements that set the fields of one table, and those that read the columns of one.
FIELDS_OF = {"size": "depots", "candidates": "depots"}
COLUMNS_OF = {"size": "depots", "candidates": "customers"}


def names_at(outline: Outline, cursor: Cursor) -> list[Name]:
    """The likeliest first. Of two with one label, the first counts."""
    found: dict[str, Name] = {}
    for name in _names(outline, cursor):
        if cursor.within != "column" or name.kind in ("Property", "Field"):
            found.setdefault(name.label, name)
    return list(found.values())


def name_under(outline: Outline, cursor: Cursor) -> Name | None:
    if not cursor.written:
        return None
    file = split_sheet(Path(outline.source.name).parent / cursor.written.replace("\\", "/"))[0]
    if cursor.within == "text" and os.path.isfile(file):
        return Name(cursor.written, "File", os.path.abspath(file), Location(file))
    known, loosely = names_at(outline, cursor), stem(heading(cursor.written))
    found = [name for name in known if name.label == cursor.written]
    columns = (name for name in known if name.kind == "Property" or cursor.within == "header")
    found += [name for name in columns if stem(heading(name.label)) == loosely]
    return found[0] if found else None


def as_typed(name: Name, cursor: Cursor) -> str:
    """What takes the place of the word at the cursor, quotes and all."""
    if cursor.within == "text":
        return f'"{name.label}"'
    if cursor.within == "column":
        return f"`{name.label}`"
    if name.kind == "Property":
        return as_column(name.label)
    return as_label(name.label) if "NUMBERED" in cursor.accepted and name.place else name.label


def _names(outline: Outline, cursor: Cursor) -> Iterator[Name]:
    if cursor.within == "header":
        yield from _labels(outline, cursor)
        return
    if cursor.keyword in (*RULE_WORDS, "track") and "COLUMN" in cursor.accepted:
        yield from in_rule(outline, cursor) if cursor.within != "text" else ()
    elif cursor.takes_value:
        yield from (_texts if cursor.within == "text" else _values)(outline, cursor)
    elif "NAME" in cursor.accepted:
        yield from _labels(outline, cursor)
    if cursor.within == "code" and not cursor.owner:
        yield from _keywords(outline, cursor)


def _keywords(outline: Outline, cursor: Cursor) -> Iterator[Name]:
    spelling = outline.extensions.parser.spelling
    fragments = "\n".join(variant.grammar for variant in outline.extensions.variants)
    for word in sorted(spelling.get(terminal, "") for terminal in cursor.accepted):
        if word.isidentifier():
            forms = forms_of(cursor.keyword or word, fragments)
            lines = [line for form in forms if word in form.written for line in reversed(form)]
            yield Name(word, "Keyword", "\n".join(dict.fromkeys(filter(None, lines))))


def _labels(outline: Outline, cursor: Cursor) -> Iterator[Name]:
    """Names that are no values: of fields, and of what a statement declares or refers to."""
    keyword = cursor.keyword
    if cursor.in_braces or cursor.calls:
        yield from names.fields(_fields(outline, cursor))
        yield from names.parameters(outline) if keyword == "periods" else ()
    elif "COLUMN" in cursor.accepted:
        yield from names.columns(outline, keyword if keyword in SINGULAR else "customers")
    elif keyword == "pipeline" and cursor.entry:
        yield from names.stage_names(outline)
    elif keyword in ("open", "close"):
        yield from names.ids(outline, "depots")
    elif keyword == "param":
        yield from names.parameters(outline)
    else:
        yield from names.stated(outline, "vehicle" if keyword == "supply" else keyword)


def _values(outline: Outline, cursor: Cursor) -> Iterator[Name]:
    if cursor.keyword == "use":
        yield from names.library()
    yield from _choices(outline, cursor)
    if cursor.in_braces or "where" in cursor.tokens:
        yield from names.columns(outline, COLUMNS_OF.get(cursor.keyword, cursor.keyword))
    if cursor.in_braces and outline.settings.get(cursor.keyword, GROUPS):
        yield Name("sum", "Function", "sum(x) adds over a group's rows; see also min(x), max(x)")
        yield Name("count", "Function", "count() is the number of a group's rows")
    yield from names.parameters(outline)
    if cursor.keyword != "use":
        yield from names.functions()
        yield from (Name(word, "Keyword") for word in CONSTANTS)


def _texts(outline: Outline, cursor: Cursor) -> Iterator[Name]:
    if cursor.previous == "sheet":
        yield from names.sheets(outline, cursor.tokens[-2].strip('"'))
    elif choices := list(_choices(outline, cursor)):
        yield from choices
    elif cursor.keyword == "use":
        yield from names.files(outline, cursor.written, ".lrp")
    elif cursor.keyword != "problem" and (
        cursor.previous.isidentifier() or cursor.keyword in ("param", "travel", "vehicle")
    ):
        yield from names.files(outline, cursor.written)


def _choices(outline: Outline, cursor: Cursor) -> Iterator[Name]:
    if cursor.previous != "=":
        return
    for entry in _fields(outline, cursor):
        if entry.name == cursor.entry:
            words = ("true", "false") if entry.kind is bool else entry.choices
            yield from (Name(word, "Value") for word in words)
    if cursor.keyword == "solve":
        known = catalog()
        methods = {"pipeline": known.pipelines, "formulation": known.formulations}
        for name, line in {**methods, "bound": known.bounds}.get(cursor.entry, {}).items():
            yield Name(name, "Value", line)
        yield from names.stated(outline, "pipeline") if cursor.entry == "pipeline" else ()


def _fields(outline: Outline, cursor: Cursor) -> list[Field]:
    if cursor.keyword == "pipeline":
        stage = names.stages(outline).get(cursor.calls[0][0]) if cursor.calls else None
        return list(stage.fields) if stage else []
    return outline.fields(FIELDS_OF.get(cursor.keyword, cursor.keyword))

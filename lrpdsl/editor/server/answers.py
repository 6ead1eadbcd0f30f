"""The server's answers, in the protocol's terms."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import evolve
from lsprotocol import types

from lrpdsl.editor.formatting import formatted
from lrpdsl.editor.server.checking import fix_for, placed
from lrpdsl.editor.server.completion import as_typed, name_under, names_at
from lrpdsl.editor.server.cursor import Cursor, cursor_at
from lrpdsl.editor.server.documents import LINE_END, Document
from lrpdsl.editor.server.outline import Outline
from lrpdsl.editor.server.session import Checked
from lrpdsl.io.files import split_sheet
from lrpdsl.language.extensions.loading import Extensions
from lrpdsl.problem import Diagnostic, Location, SpecError


def diagnostics(checked: Checked) -> list[types.Diagnostic]:
    lacks = [Diagnostic(checked.lacks)] if checked.lacks else []
    hint = types.DiagnosticSeverity.Information
    found = [_diagnostic(checked, each) for each in checked.diagnostics]
    return found + [evolve(_diagnostic(checked, each), severity=hint) for each in lacks]


def quick_fixes(checked: Checked, asked: types.Range) -> list[types.CodeAction]:
    document, actions = checked.document, []
    for each in checked.diagnostics:
        fix = fix_for(each, checked.outline)
        if fix and asked.start.line <= fix.place.line - 1 <= asked.end.line:
            edit = types.TextEdit(document.range(fix.place), fix.text)
            action = types.CodeAction(
                f"Change to {fix.text}",
                kind=types.CodeActionKind.QuickFix,
                diagnostics=[_diagnostic(checked, each)],
                is_preferred=True,
                edit=types.WorkspaceEdit(changes={document.uri: [edit]}),
            )
            actions.append(action)
    return actions


def formatting(document: Document, extensions: Extensions) -> list[types.TextEdit]:
    """None while the spec has a mistake of syntax, which its diagnostics show."""
    with suppress(SpecError):
        line_end = LINE_END.search(document.written)
        text = formatted(document.source, extensions.parser)
        text = text.replace("\n", line_end[0] if line_end else "\n")
        return [types.TextEdit(document.whole(), text)] * (text != document.written)
    return []


def at_cursor(
    answer: Callable[[Document, Outline, Cursor], Any],
    document: Document,
    position: types.Position,
    extensions: Extensions,
) -> Any:
    with suppress(SpecError):  # the text is past a limit
        if cursor := cursor_at(document.source, document.offset(position), extensions.parser):
            return answer(document, Outline.of(document.source, extensions), cursor)
    return None


def completion(document: Document, outline: Outline, cursor: Cursor) -> list[types.CompletionItem]:
    replaced, items = _range(document, cursor), []
    for rank, name in enumerate(names_at(outline, cursor)):
        typed = as_typed(name, cursor)
        item = types.CompletionItem(
            name.label,
            kind=types.CompletionItemKind[name.kind],
            detail=name.told.partition("\n")[0] or None,
            documentation=name.told.partition("\n")[2] or None,
            sort_text=f"{rank:05}",
            filter_text=name.label if cursor.within == "code" else typed,
            text_edit=types.TextEdit(replaced, typed),
        )
        items.append(item)
    return items


def hover(document: Document, outline: Outline, cursor: Cursor) -> types.Hover | None:
    name = name_under(outline, cursor)
    if name is None or not name.told:
        return None
    # Plain text, since a column's cells may hold anything.
    told = types.MarkupContent(types.MarkupKind.PlainText, f"{name.label}: {name.told}")
    return types.Hover(told, _range(document, cursor))


def definition(document: Document, outline: Outline, cursor: Cursor) -> types.Location | None:
    name = name_under(outline, cursor)
    return _location(document, name.place) if name and name.place else None


def _range(document: Document, cursor: Cursor) -> types.Range:
    return document.range(document.source.locate(cursor.start, cursor.end))


def _location(document: Document, place: Location) -> types.Location:
    if document.holds(place):
        return types.Location(document.uri, document.range(place))
    uri = Path(split_sheet(place.file)[0]).resolve().as_uri()
    line = evolve(document, written=place.text).range(evolve(place, line=1))
    start, end = (evolve(each, line=max(place.line - 1, 0)) for each in (line.start, line.end))
    return types.Location(uri, types.Range(start, end))


def _diagnostic(checked: Checked, found: Diagnostic) -> types.Diagnostic:
    document, (here,) = checked.document, placed(checked.outline, [found])
    assert here.location is not None
    return types.Diagnostic(
        document.range(here.location),
        "; ".join(filter(None, [here.message, here.suggestion])),
        severity=types.DiagnosticSeverity[here.severity.capitalize()],
        source="lrpc",
        related_information=[
            types.DiagnosticRelatedInformation(_location(document, place), remark)
            for place, remark in here.related
        ],
    )

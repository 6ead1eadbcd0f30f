"""The findings of `lrpc check` for an open spec, each at a place in that spec."""

import os
import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from attrs import evolve

from lrpdsl.editor.server.outline import Outline
from lrpdsl.editor.spelling import as_column, as_label
from lrpdsl.features import obstacles
from lrpdsl.io.files import split_sheet
from lrpdsl.language import describe
from lrpdsl.language.findings import listed
from lrpdsl.problem import Diagnostic, Location, SpecError, Stage, Variant
from lrpdsl.run.back_ends import catalog
from lrpdsl.run.call import summarise

MEANT = re.compile(r"did you mean '(.+?)'\?")
QUOTED = re.compile(r"'([^']+)'")
IDLE = re.compile(r"the extension '\w+' is loaded, but")


class Fix(NamedTuple):
    place: Location
    text: str


def inert(kind: Any) -> Any:
    """An extension's class with its syntax and fields, but none of its code."""
    declared = {"name": kind.name, "fields": kind.fields, "__doc__": kind.__doc__}
    if issubclass(kind, Stage):
        return type(kind.__name__, (Stage,), declared | {"run": lambda *_: None})
    rule = staticmethod(lambda route, nodes: 0.0)
    return type(kind.__name__, (Variant,), declared | {"grammar": kind.grammar, "route_cost": rule})


def check(path: str, extensions: Sequence[Any]) -> tuple[list[Diagnostic], str]:
    """Also says what the spec lacks to be solved, which is no mistake in a model."""
    try:
        found = describe(path, catalog=catalog(), extensions=extensions)
        # No road is measured in an editor, and a proof must not rest on what stands in for them.
        on_roads = any((each.name, each.value) == ("travel", "roads") for each in found.settings)
        reasons = [] if found.missing or on_roads else obstacles(found.problem)
    except SpecError as error:
        return list(error.diagnostics), ""
    except Exception as error:
        return [Diagnostic(f"lrpc failed: {summarise(error)}")], ""
    # The user's settings load an extension for every spec, so most have no use for it.
    warnings = [each for each in found.problem.warnings if not IDLE.match(each.message)]
    warnings += [Diagnostic(f"no plan exists: {each}", severity="warning") for each in reasons]
    return (
        warnings,
        f"to be solved, it needs {listed(found.missing, 'and')}" if found.missing else "",
    )


def placed(outline: Outline, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """One about another file moves to where this spec names that file, and points there."""
    spec, found = os.path.realpath(outline.source.name), []
    for each in diagnostics:
        place = each.location
        if place is None or (_file(place) == spec and not place.line):
            each = evolve(each, location=_first_statement(outline))
        elif _file(place) != spec:
            here = [other for other, _ in each.related if _file(other) == spec and other.line]
            shown = evolve(place, file=os.path.basename(place.file))
            each = evolve(
                each,
                message=f"{shown}: {each.message}",
                location=here[0] if here else _naming(outline, _file(place)),
                related=((place, "here"), *each.related),
            )
        found.append(each)
    return found


def fix_for(diagnostic: Diagnostic, outline: Outline) -> Fix | None:
    """The change that "did you mean" asks for, to the word that the message quotes."""
    meant, place = MEANT.search(diagnostic.suggestion), diagnostic.location
    if not (meant and place and place.line) or _file(place) != _file(Location(outline.source.name)):
        return None
    right, start = meant[1], max(place.column - 1, 0)
    words = [os.path.basename(word) for word in QUOTED.findall(diagnostic.message)]
    words.sort(key=lambda word: -SequenceMatcher(None, word.lower(), right.lower()).ratio())
    for wrong in [word for word in words if word and word != right][:1]:
        if found := re.compile(rf"(?<!\w){re.escape(wrong)}(?!\w)").search(place.text, start):
            before = place.text[: found.start()]
            is_bare = not (before.count('"') % 2 or before.count("`") % 2 or "|" in before)
            if is_bare and not right.isidentifier():
                right = as_column(right) if "column" in diagnostic.message else as_label(right)
            return Fix(evolve(place, column=found.start() + 1, length=len(wrong)), right)
    return None


def _file(place: Location) -> str:
    return os.path.realpath(split_sheet(place.file)[0])


def _naming(outline: Outline, file: str) -> Location:
    """The path of the file, or else the `use` that may have brought it in."""
    paths = {_file(Location(str(path))): each.location for each, path in outline.paths()}
    for layer in outline.root.uses:
        if file in outline.used_files(layer) and (used := _file(Location(layer.name))) in paths:
            paths.setdefault(file, paths[used])
    uses = [line.location for line in outline.root.use_lines]
    return paths.get(file) or (uses[0] if uses else _first_statement(outline))


def _first_statement(outline: Outline) -> Location:
    lines = enumerate(outline.source.lines, 1)
    number = next((n for n, line in lines if line.strip()[:1] not in ("", "#")), 1)
    return Location(outline.source.name, number)

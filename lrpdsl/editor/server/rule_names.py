"""What a rule or a track can read where the cursor is."""

import re
from collections.abc import Iterable, Iterator

from lrpdsl.editor.server import names
from lrpdsl.editor.server.cursor import Cursor
from lrpdsl.editor.server.names import Name
from lrpdsl.editor.server.outline import Outline
from lrpdsl.language.bind.rules.scopes import (
    OWN_COLUMNS,
    OWNERS,
    OWNERS_OF_LEG,
    SUMS,
    TABLES,
    VARIABLES,
)
from lrpdsl.problem.rules import MARKS, ROUTE_SCOPES, SUMMED

PER = re.compile(r'"[^"]*"|`[^`]*`|\bper\s+(\w+|`[^`]*`)')


def in_rule(outline: Outline, cursor: Cursor) -> Iterator[Name]:
    if cursor.previous == "per":
        for scope, quantities in VARIABLES.items():
            yield Name(scope, "Keyword", f"once for each {scope}; reads {', '.join(quantities)}")
        yield from _columns(outline, SUMS["group"])
        return
    scopes = _scopes(cursor)
    if cursor.owner:
        if any(cursor.owner in _owners(scope) for scope in scopes):
            yield from _columns(outline, TABLES[cursor.owner])
    elif cursor.calls[-1:] == [("sum", "")]:
        for over in (over for scope in scopes for over in SUMS.get(scope, ())):
            yield Name(over, "Keyword", f"the term is read for each {SUMMED[over]}")
    else:
        yield from _quantities(scopes)
        for scope in scopes:
            yield from _in_scope(outline, scope)
        yield from names.parameters(outline)
        yield from names.functions()


def _scopes(cursor: Cursor) -> list[str]:
    """Until a rule has its `per`, which comes last, it may be of any scope."""
    if summed := [SUMMED[over] for call, over in cursor.calls if call == "sum" and over in SUMMED]:
        return [summed[-1]]
    if cursor.keyword == "track":
        return [cursor.entry]
    if per := [found[1] for found in PER.finditer(cursor.statement) if found[1]]:
        return [per[0] if per[0] in VARIABLES else "group"]
    return ["plan"] if "where" in cursor.tokens else ["plan", *VARIABLES]


def _quantities(scopes: list[str]) -> Iterator[Name]:
    meanings: dict[str, list[str]] = {}
    for scope in scopes:
        for name, meaning in VARIABLES.get(scope, {}).items():
            meanings.setdefault(name, []).append(f"of a {scope}: {meaning}")
    return (Name(name, "Variable", "\n".join(lines)) for name, lines in meanings.items())


def _in_scope(outline: Outline, scope: str) -> Iterator[Name]:
    if scope in ROUTE_SCOPES:
        yield from names.stated(outline, "track")
    if scope in SUMS:
        yield Name("sum", "Function", f"as in sum({SUMS[scope][0]}, term)")
    for owner in _owners(scope):
        yield Name(f"{owner}.", "Module", f"the fields and columns of '{owner}'")
    yield from _columns(outline, OWN_COLUMNS.get(scope, ()))


def _owners(scope: str) -> tuple[str, ...]:
    return OWNERS_OF_LEG if scope == "leg" else OWNERS.get(scope, ())


def _columns(outline: Outline, tables: Iterable[str]) -> Iterator[Name]:
    for table in tables:
        if table == "vehicles":
            yield Name("id", "Field", "the name of its type")
            yield from names.fields(outline.fields("vehicle"))
            groups = [f"vehicle {name}" for name in outline.named("vehicle")]
        else:
            yield from names.fields(outline.fields(table))
            yield from names.columns(outline, table)
            for mark, kind in MARKS.items():
                yield Name(mark, "Field", f"whether it is one of the {kind}")
            groups = [table]
        for group in groups:
            for name, setting in outline.settings.entries(group).items():
                yield Name(name, "Field", f"set for {group}: {setting.value}", setting.location)

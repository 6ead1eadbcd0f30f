"""What files say, as settings under keys, and how those of several files merge."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from attrs import define, field, frozen

from lrpdsl.io import SourceRows
from lrpdsl.language.findings import Findings
from lrpdsl.problem import Diagnostic, Location
from lrpdsl.problem.expressions import Expression, Literal, Name
from lrpdsl.problem.values import as_text, text_of

# A key is a group, such as "travel" or "vehicle van", and a name in it: a field or one of these.
STATEMENT, ROWS, WHERE = "(statement)", "(rows)", "(where)"
JOINS, GROUPS, BY = "(join)", "(group by)", "(by)"
PATH_KEYS = {("data", STATEMENT), ("travel", "map")}
PATH_KEYS |= {(group, name) for group in ("travel", "vehicle") for name in ("distance", "time")}
RULE_WORDS = ("require", "cost", "total")


@frozen
class RuleStatement:
    name: str  # empty for a `require` that has none
    expression: Expression
    per: Name | None
    where: Expression | None
    text: str = field(eq=False)


@frozen
class TableFile:
    path: Expression
    sheet: Expression | None


@frozen
class Join:
    file: TableFile
    keys: tuple[tuple[Name, Name], ...]


@frozen
class StageCall:
    name: str
    location: Location
    arguments: dict[str, "Setting"]


@frozen(eq=False)
class Setting:
    value: Any  # an Expression, a plain value, or one of the records above
    location: Location
    layer: "Layer"

    @property
    def value_location(self) -> Location:
        return self.value.location if isinstance(self.value, Expression) else self.location


@define(eq=False)
class Layer:
    """The settings of one file."""

    name: str
    settings: dict[tuple[str, str], Setting] = field(factory=dict)
    use_lines: list[Expression] = field(factory=list)
    uses: list["Layer"] = field(factory=list)
    used_at: Location | None = None  # for a model of the library, the user's line that brings it in

    def set(self, group: str, name: str, value: Any, location: Location) -> None:
        self.settings[group, name] = Setting(value, location, self)


class MergedSettings:
    """The settings in force. A file overrides every file that it uses, however indirectly."""

    def __init__(self, root: Layer, findings: Findings) -> None:
        self._below: dict[Layer, set[Layer]] = {}
        self._visit(root)
        # By file, where each of the library's models that state rules is used.
        self.library = {
            layer.name: layer.used_at
            for layer in self._below
            if layer.used_at and any(group in RULE_WORDS for group, _ in layer.settings)
        }
        self.stated: dict[tuple[str, str], list[Setting]] = {}
        for layer in self._below:
            for key, setting in layer.settings.items():
                self.stated.setdefault(key, []).append(setting)
        self.groups: dict[str, dict[str, Setting]] = {}
        for (group, name), rivals in self.stated.items():
            winner = self._winner(group, name, rivals, findings)
            self.groups.setdefault(group, {})[name] = winner

    def get(self, group: str, name: str = STATEMENT) -> Setting | None:
        return self.groups.get(group, {}).get(name)

    def entries(self, group: str) -> dict[str, Setting]:
        named = self.groups.get(group, {}).items()
        return {name: entry for name, entry in named if not name.startswith("(")}

    def overrides(self, upper: Setting | None, lower: Setting) -> bool:
        return upper is not None and lower.layer in self._below[upper.layer]

    def _visit(self, layer: Layer) -> set[Layer]:
        if layer not in self._below:
            self._below[layer] = set(layer.uses).union(*map(self._visit, layer.uses))
        return self._below[layer]

    def _winner(self, group: str, name: str, rivals: list[Setting], findings: Findings) -> Setting:
        if len(rivals) == 1:
            return rivals[0]
        overridden = set().union(*(self._below[rival.layer] for rival in rivals))
        first, *others = (rival for rival in rivals if rival.layer not in overridden)
        path = (group.partition(" ")[0], name) in PATH_KEYS
        for other in others:
            if _essence(other.value, path) != _essence(first.value, path):
                message = f"two used files disagree on {label(group, name)}"
                remedy = "settle it in the file that uses them both"
                related = ((first.location, "the other file says this"),)
                findings.add(Diagnostic(message, other.location, remedy, related=related))
                break
        return first


def expressions_in(value: Any) -> Iterator[Expression]:
    """Those of a setting's value."""
    match value:
        case Expression():
            yield value
        case TableFile():
            yield from expressions_in((value.path, value.sheet))
        case Join():
            yield from expressions_in((value.file, value.keys))
        case StageCall():
            yield from expressions_in(tuple(each.value for each in value.arguments.values()))
        case RuleStatement():
            yield from expressions_in((value.expression, value.where))
        case tuple():
            for part in value:
                yield from expressions_in(part)


def label(group: str, name: str) -> str:
    """A key as a message names it."""
    if group == "open or close":
        return f"whether depot '{name}' is open"
    if name == ROWS:
        return f"the rows of {group}"
    if name in (WHERE, JOINS, GROUPS, BY):
        return f"the '{name[1:-1]}' of {group}"
    if group in ("param", "pipeline", "measure", *RULE_WORDS):
        return f"'{group} {name}'"
    return f"'{group}'" if name == STATEMENT else f"'{name}' of {group}"


def _essence(value: Any, path: bool = False) -> Any:
    """What is left to compare of a value, whatever its spacing and spelling."""
    match value:
        case Literal(str(text)) if path:
            return (Path(value.location.file).parent / text).absolute().parts
        case Literal(constant) | Name(constant, owner=""):
            return text_of(constant)
        case TableFile():
            return _essence(value.path, path=True), _essence(value.sheet)
        case Join():
            return _essence(value.file), _essence(value.keys)
        case SourceRows():
            return value.grid.cells
        case StageCall():
            return value.name, {name: _essence(s.value) for name, s in value.arguments.items()}
        case tuple():
            return list(map(_essence, value))
        case float():
            return as_text(value)
    return value

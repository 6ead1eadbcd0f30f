"""The rules that a spec states: `track`, `require`, `cost` and `total`, as bound trees."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Literal

from attrs import field, frozen

from lrpdsl.problem.errors import Location
from lrpdsl.problem.expressions import Expression

Scope = Literal["leg", "stop", "route", "depot", "customer", "group", "plan"]

ROUTE_SCOPES = ("leg", "stop", "route")
# What `sum` runs over, and the scope of its term.
SUMMED: dict[str, Scope] = {
    "legs": "leg",
    "stops": "stop",
    "routes": "route",
    "depots": "depot",
    "customers": "customer",
}
CLOCK = ("elapsed", "duration")
MARKS = {
    "is_depot": "depots",
    "is_customer": "customers",
    "is_facility": "facilities",
    "is_station": "stations",
}


@frozen
class Column(Expression):
    """A value from a table.

    Its subject is "place", "from", "to", "depot" or "vehicle". That of `open` and `served` is
    "state", which is like a table of two rows: false and true.
    """

    subject: str
    name: str  # a field's name, or else a key of `Table.cells`
    text: str = field(eq=False)

    def __str__(self) -> str:
        return self.text


@frozen
class Variable(Expression):
    """What a plan decides: `distance`, `time`, `load`, `elapsed`, `duration` or `routes`."""

    name: str

    def __str__(self) -> str:
        return self.name


@frozen
class TrackValue(Expression):
    name: str

    def __str__(self) -> str:
        return self.name


@frozen
class Sum(Expression):
    """Its term has a scope of its own, and so is not among its `parts`."""

    over: str
    term: Expression

    def __str__(self) -> str:
        return f"sum({self.over}, {self.term})"


Unknown = Variable | TrackValue | Sum


@frozen
class TrackSteps:
    start: Expression
    leg: Expression
    stop: Expression


@frozen
class Rule:
    verb: Literal["require", "cost", "total"]
    name: str  # empty for a `require` that has none
    expression: Expression
    scope: Scope
    where: Expression | None
    text: str  # the statement, on one line
    location: Location
    group: Column | None = None
    grouped: str = ""  # "depots" or "customers"
    once: bool = False  # it reads only `open`, and what is the same in every period

    @property
    def title(self) -> str:
        return self.name or self.text

    @property
    def expressions(self) -> tuple[Expression, ...]:
        return (self.expression, self.where) if self.where else (self.expression,)

    def __str__(self) -> str:
        return f"'{self.text}' ({self.location.file}:{self.location.line})"


@frozen(eq=False, slots=False)
class RuleSet:
    rules: tuple[Rule, ...] = ()
    tracks: Mapping[str, TrackSteps] = field(factory=dict)

    def __bool__(self) -> bool:
        return bool(self.rules)

    def stating(self, *verbs: str) -> list[Rule]:
        return [rule for rule in self.rules if rule.verb in verbs]

    def reach(self, *rules: Rule) -> Iterator[Expression]:
        """Every node of the rules, of their sums' terms, and of the tracks that they read."""
        pending, seen = [each for rule in rules for each in rule.expressions], set()
        while pending:
            for node in pending.pop(0).walk():
                yield node
                if isinstance(node, Sum):
                    pending.append(node.term)
                elif isinstance(node, TrackValue) and node.name not in seen:
                    seen.add(node.name)
                    track = self.tracks[node.name]
                    pending += [track.start, track.leg, track.stop]

    @cached_property
    def timed(self) -> list[Rule]:
        """The rules that depend on how long things take."""
        return [
            rule
            for rule in self.rules
            if any(is_variable(node, "time", *CLOCK) for node in self.reach(rule))
        ]


def is_variable(node: object, *names: str) -> bool:
    return isinstance(node, Variable) and node.name in names


def is_data(node: Expression) -> bool:
    """Whether the tables settle its value."""
    return not any(isinstance(part, Unknown) for part in node.walk())


def columns_in(node: Expression) -> list[Column]:
    return list(dict.fromkeys(part for part in node.walk() if isinstance(part, Column)))

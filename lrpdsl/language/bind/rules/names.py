"""Binding the names in a rule, by what its scope reads."""

from collections.abc import Collection, Sequence

from attrs import evolve, frozen

from lrpdsl.io.dates import read_date
from lrpdsl.io.files import refusal
from lrpdsl.language.bind.expressions.columns import COLONLESS_TIME
from lrpdsl.language.bind.expressions.names import ARGUMENTS, check_call, typed
from lrpdsl.language.bind.rules.cells import RuleCells
from lrpdsl.language.bind.rules.scopes import (
    OWN_COLUMNS,
    OWNERS,
    OWNERS_OF_LEG,
    PLACES,
    STATES,
    SUMS,
    TABLES,
    VARIABLES,
    counting,
)
from lrpdsl.language.bind.tables.library import in_library
from lrpdsl.language.findings import listed
from lrpdsl.problem import SpecError, did_you_mean
from lrpdsl.problem.expressions import COMPARISONS, Binary, Call, Expression, Literal, Name, Unary
from lrpdsl.problem.rules import (
    CLOCK,
    ROUTE_SCOPES,
    SUMMED,
    Column,
    Sum,
    TrackValue,
    Variable,
    is_data,
)
from lrpdsl.problem.values import CONSTANTS, text_of


@frozen
class RuleBinder:
    cells: RuleCells
    tracks: Collection[str]
    scope: str
    has_data: bool  # if not, the spec is a model, and its columns are yet to come
    group: Column | None = None

    def bind(self, node: Expression) -> Expression:
        match node:
            case Literal():
                return self._constant(node)
            case Name():
                return self._member(node) if node.owner else self._name(node)
            case Unary():
                return typed(evolve(node, operand=self.bind(node.operand)))
            case Binary():
                left, right = self.bind(node.left), self.bind(node.right)
                if node.operator in COMPARISONS:
                    left, right = self._beside(left, right), self._beside(right, left)
                return _with_numbers(typed(evolve(node, left=left, right=right)))
            case Call("sum"):
                return self._sum(node)
        assert isinstance(node, Call)
        if node.function == "count":
            over = node.arguments[0].word if node.arguments else None
            remedy = counting(over if over in SUMMED else "stops", self.scope)
            raise refusal("there is no function 'count'", node.location, remedy)
        check_call(node, [*ARGUMENTS, "sum"])
        bound = evolve(node, arguments=tuple(map(self.bind, node.arguments)))
        if node.function == "clock" and not is_data(bound):
            raise refusal("'clock' reads only a column or a number", node.location)
        for decimals in bound.arguments[1:] if node.function == "round" else ():
            if not (isinstance(decimals, Literal) and decimals.value in range(16)):
                raise refusal("write the decimals as a whole number up to 15", decimals.location)
        return _with_numbers(typed(bound))

    def column(self, node: Name, subject: str, among: Sequence[str]) -> Column:
        cells, name = self.cells, node.name
        is_checked = self.has_data and not in_library(cells.context, node.location)
        if is_checked and not cells.holders(name, among):
            if subject == "vehicle" or not cells.holders(name, PLACES):
                raise self._unknown(node, among)
            message = f"the {among[0]} have no column '{name}', so here it is always blank"
            cells.context.findings.warn(message, node.location)
        kind = cells.type_of(name, among)
        return Column(subject, cells.key(name), str(node), location=node.location, type=kind)

    def _constant(self, node: Expression) -> Expression:
        bound = self.cells.context.scope.bind(node)
        assert isinstance(bound, Literal)
        return evolve(bound, value=self.cells.in_distance_unit(bound.value), text=str(node))

    def _member(self, node: Name) -> Expression:
        if node.owner not in (OWNERS_OF_LEG if self.scope == "leg" else OWNERS.get(self.scope, ())):
            scopes = "a leg" if node.owner in ("from", "to") else "a leg, a stop or a route"
            is_own = self.scope == node.owner or (self.scope == "stop" and node.owner == "to")
            remedy = f"write just {node.name}" if is_own else f"only {scopes} can"
            raise refusal(f"{self._title} cannot read '{node}'", node.location, remedy)
        return self.column(node, node.owner, TABLES[node.owner])

    def _name(self, node: Name) -> Expression:
        name, parameters = node.name, self.cells.context.scope
        among = OWN_COLUMNS.get(self.scope, ())
        if self.group and self.cells.key(name) == self.group.name:
            return evolve(self.group, location=node.location)
        readings = {
            "a quantity": name in VARIABLES.get(self.scope, ()),
            "a track": name in self.tracks and self.scope in ROUTE_SCOPES,
            "a parameter": name in parameters.values or name in parameters.failed,
        }
        found = [reading for reading, fits in readings.items() if fits and not node.is_column]
        is_column = bool(self.cells.holders(name, among))
        if len(found) > 1 or (is_column and found == ["a parameter"]):
            message = f"'{name}' is both {listed([*found, 'a column'][:2], 'and')}"
            remedy = f"rename the {found[-1][2:]}" + f", or write `{name}`" * (len(found) == 1)
            raise refusal(message, node.location, remedy)
        if found == ["a track"]:
            return TrackValue(name, location=node.location, type="cell")
        if found == ["a quantity"] and name == STATES.get(self.scope):
            return Column("state", name, name, location=node.location, type="truth")
        if found == ["a quantity"]:
            is_time = name in ("time", *CLOCK)
            return Variable(name, location=node.location, type="duration" if is_time else "number")
        if found or (node.word and name.lower() in (*CONSTANTS, "h") and not is_column):
            return self._constant(node)
        if not among or (not is_column and self._misplaced(node)):
            raise self._unknown(node, among)
        return self.column(node, "place", among)

    def _sum(self, node: Call) -> Expression:
        over = node.arguments[0].word if len(node.arguments) == 2 else None
        if over not in SUMMED:
            remedy = did_you_mean(over or "", SUMMED) or f"it runs over {listed(SUMMED)}"
            if len(node.arguments) == 1 and (lone := node.arguments[0].word) in SUMMED:
                remedy = counting(lone, self.scope)
            raise refusal("write a sum like sum(stops, demand)", node.location, remedy)
        if over not in (allowed := SUMS.get(self.scope, ())):
            remedy = f"it can sum over {listed(allowed)}" if allowed else "leave out 'per'"
            if self.scope == "depot" and SUMMED[over] in ROUTE_SCOPES:
                one = f'sum({over}, if(depot.id == "A", ..., 0))'
                remedy = f"it reads load and routes; or write {one} for each depot, without 'per'"
            raise refusal(f"{self._title} cannot sum over {over}", node.location, remedy)
        term = evolve(self, scope=SUMMED[over], group=None).bind(node.arguments[1])
        check_number(term)
        kind = "number" if term.type == "truth" else term.type
        return Sum(over, term, location=node.location, type=kind)

    def _beside(self, node: Expression, other: Expression) -> Expression:
        """One side of a comparison, read as a date or a time of day if the other is one."""
        if other.type == "date" and isinstance(node, Literal) and (text := text_of(node.value)):
            if date := read_date(text, None):
                return Literal(date, node.text, location=node.location, type="date")
            message = f"{node} is compared with a date, but is not one"
            raise refusal(message, node.location, 'write a date in quotes, like "2026-03-31"')
        if other.type == "clock" and node.type in ("cell", "number"):
            cells = [node.value] if isinstance(node, Literal) else []
            if isinstance(node, Column):
                cells = self.cells.keep(node.name, TABLES.get(node.subject, PLACES))
            if any(COLONLESS_TIME.fullmatch(text_of(cell)) for cell in cells):
                return Call("clock", (node,), location=node.location, type="clock")
        return node

    @property
    def _title(self) -> str:
        titles = {"start": "a track's start", "plan": "a rule on the whole plan"}
        return titles.get(self.scope, f"a {self.scope}")

    def _misplaced(self, node: Name) -> list[str]:
        """The scopes in which the name is a quantity or a track."""
        scopes = [scope for scope, names in VARIABLES.items() if node.word in names]
        return list(ROUTE_SCOPES) if node.word in self.tracks else scopes

    def _unknown(self, node: Name, among: Sequence[str]) -> SpecError:
        context, name, place = self.cells.context, node.name, node.location
        if any(map(context.findings.may_lack, (*PLACES, "vehicle", "param", "track", "measure"))):
            return SpecError()
        if node.owner:
            what = "no vehicle has a field" if node.owner == "vehicle" else "no table has a column"
            remedy = did_you_mean(name, self.cells.names(among))
            remedy = (
                remedy
                or f"add it, as in {among[0].replace('vehicles', 'vehicle van')} {{ {name} = ... }}"
            )
            return refusal(f"{what} '{name}'", place, remedy)
        ways = [f"state it per {listed(scopes)}" for scopes in [self._misplaced(node)] if scopes]
        if ways and self.scope in SUMS:
            sums = [over for over in SUMS[self.scope] if SUMMED[over] in self._misplaced(node)]
            ways += [f"write sum({over}, {node})" for over in sums[:1]]
        if holders := [] if ways or among else self.cells.holders(name, PLACES):
            over = "stops" if self.scope == "route" else holders[0].replace("facilities", "stops")
            ways = [f"write sum({over}, {node})" if self.scope in SUMS else f"write depot.{node}"]
            ways = [f"write to.{node} or from.{node}"] if self.scope == "leg" else ways
        if not ways and self.cells.holders(name, ["vehicles"]):
            ways = [f"write vehicle.{node}"]
        if not ways and name in TABLES:
            ways = [f"write {name}.id, or another of its columns"]
        if not ways and name in SUMMED:
            ways = [counting(name, self.scope)]
        if ways:
            return refusal(f"{self._title} cannot read '{node}'", place, ", or ".join(ways))
        known = [*VARIABLES.get(self.scope, ()), *self.tracks, *context.scope.values]
        remedy = did_you_mean(name, [*known, *(self.cells.names(among) if among else ())])
        message = f"there is no column, parameter or track '{name}'"
        return refusal(message, place, remedy or "text goes in quotes")


def check_number(node: Expression) -> None:
    if node.type in ("text", "date"):
        raise refusal(f"{node} is not a number", node.location)


def _with_numbers(node: Expression) -> Expression:
    """What a plan decides is a number, and so must be all that it meets."""
    for part in () if is_data(node) else node.parts:
        check_number(part)
    return node

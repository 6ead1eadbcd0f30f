"""Vehicle types, and the first echelon that may take one of them."""

from collections.abc import Iterable, Mapping
from typing import Any

from attrs import evolve

from lrpdsl.io.column_titles import stem
from lrpdsl.io.grid import heading
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.conversion import stand_in
from lrpdsl.language.bind.statements.own_travel import without_travel
from lrpdsl.language.bind.statements.travel import ARC_FIELDS, check_rounding, unit_scale
from lrpdsl.language.bind.tables.places import column_of
from lrpdsl.language.findings import listed
from lrpdsl.language.syntax.layers import STATEMENT
from lrpdsl.problem import (
    REQUIRED,
    AnySupply,
    DirectSupply,
    Field,
    Location,
    RoutedSupply,
    ShuttledSupply,
    Table,
    Travel,
    did_you_mean,
)

TRUCK_FIELDS = ("capacity", "fixed_cost", "distance_cost", "count")
RATE = Field(
    "statement",
    "rate",
    float,
    1.0,
    meaning="paid for direct supply",
    unit="money per load and distance",
)
BLOCK_FIELDS = {"supply": (RATE, *ARC_FIELDS)}


def truck_name(context: BindContext) -> str | None:
    """The type that `supply routed by` or `supply shuttled by` names."""
    supply = context.settings.get("supply")
    return supply.value.partition(" by ")[2] if supply and supply.value != "direct" else None


def read_vehicles(context: BindContext) -> Table:
    """The types that serve customers."""
    names = [name for name in _declared(context) if name not in _trucks(context)]
    types = [_vehicle(context, name) for name in names]
    _check_namesakes(context, names)
    given: dict[str, Location] = {}
    columns = {}
    for entry in context.fields_of("vehicle"):
        for name in names:
            if place := context.origins.get(f"vehicle.{name}.{entry.name}"):
                given.setdefault(entry.name, place)
            elif entry.default is REQUIRED:
                message = f"the vehicle '{name}' needs a value for '{entry.name}'"
                context.findings.error(message, context.origins[f"vehicle.{name}"])
        columns[entry.name] = column_of([v.get(entry.name, stand_in(entry)) for v in types], entry)
    places = tuple(context.origins[f"vehicle.{name}"] for name in names)
    return Table("vehicles", tuple(names), columns, given, places)


def read_supply(context: BindContext, travel: Travel, whole: bool) -> AnySupply | None:
    """Unless the spec is `whole`, it may leave the truck to the spec that uses it."""
    kind = context.statement("supply")
    if kind is None:
        return None
    statement, entries = context.settings.get("supply"), context.settings.entries("supply")
    truck = truck_name(context)
    if truck and "rate" in entries and context.settings.overrides(statement, entries["rate"]):
        del entries["rate"]  # it belonged to the direct supply that this one replaces
    fields = ARC_FIELDS if truck else BLOCK_FIELDS["supply"]
    values = context.bind("supply", entries, fields, f"supply {kind.split()[0]}")
    rate = values.pop("rate", RATE.default)
    if "scale" in values:
        values["scale"] *= unit_scale(travel.kind, travel.distance_unit)
    echelon = evolve(travel, time_matrix=None, **values)
    check_rounding(context, entries, echelon)
    if truck is None:
        return DirectSupply(echelon, rate)
    haulage = RoutedSupply if kind.startswith("routed") else ShuttledSupply
    return haulage(echelon, truck, **_truck(context, truck, whole))


def _check_namesakes(context: BindContext, names: Iterable[str]) -> None:
    """A scenario that says Van for van would add a type with no costs or limits."""
    first: dict[str, str] = {}
    for name in names:
        if (other := first.setdefault(name.casefold(), name)) != name:
            message = f"the vehicles '{name}' and '{other}' differ only in letter case"
            remedy = f"to change that one, write '{other}'; to add a type, choose another name"
            context.findings.error(message, context.origins[f"vehicle.{name}"], remedy)


def _declared(context: BindContext) -> list[str]:
    groups = context.settings.groups
    return [group.removeprefix("vehicle ") for group in groups if group.startswith("vehicle ")]


def _vehicle(context: BindContext, name: str) -> dict[str, Any]:
    group = f"vehicle {name}"
    statement, entries = context.settings.get(group), context.settings.entries(group)
    assert statement is not None
    context.origins[f"vehicle.{name}"] = statement.location
    context.origins |= {f"vehicle.{name}.{key}": entry.location for key, entry in entries.items()}
    if not entries:
        context.note(group, "no limits", statement.location)
    entries = without_travel(context, name, entries, supplies=name in _trucks(context))
    fields = context.fields_of("vehicle")
    further = set() if name in _trucks(context) else context.read_by_rules("vehicle")
    further -= {stem(heading(field)) for field in ("id", *(entry.name for entry in fields))}
    entries = {key: entry for key, entry in entries.items() if stem(heading(key)) not in further}
    return context.bind(group, entries, fields, "a vehicle")


def _truck(context: BindContext, name: str, whole: bool) -> Mapping[str, float]:
    if name not in _declared(context):
        if whole and not context.findings.may_lack("vehicle"):
            remedy = (
                did_you_mean(name, _declared(context))
                or f"add: vehicle {name} {{ capacity = ... }}"
            )
            context.findings.error(
                f"there is no vehicle '{name}'", context.origins["supply"], remedy
            )
        return {}
    values = _vehicle(context, name)
    for key in [key for key in values if key not in TRUCK_FIELDS]:
        message = f"'{name}' carries supply, so it cannot have '{key}'"
        remedy = f"it takes only {listed(TRUCK_FIELDS, 'and')}"
        context.findings.error(message, context.origins[f"vehicle.{name}.{key}"], remedy)
    return {key: float(value) for key, value in values.items() if key in TRUCK_FIELDS}


def _trucks(context: BindContext) -> set[str | None]:
    """With its supply replaced, a used file's truck goes too, unless another file names it."""
    settings, trucks = context.settings, {truck_name(context)}
    for supply in settings.stated.get(("supply", STATEMENT), ()):
        name = supply.value.partition(" by ")[2]
        vehicle = settings.get(f"vehicle {name}")
        if supply.value != "direct" and vehicle and vehicle.layer is supply.layer:
            trucks.add(name)
    return trucks

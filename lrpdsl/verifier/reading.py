"""A plan from a JSON file, such as the one that `lrpc solve --json` writes."""

import json
import os
import re
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from os import PathLike
from typing import Any, NoReturn, TypeVar

from attrs import evolve

from lrpdsl.io.files import read_bytes, refusal
from lrpdsl.io.text import decode, parse_json, plain_text
from lrpdsl.io.workbook import SIGNATURES
from lrpdsl.problem import (
    Location,
    PeriodPlan,
    Plan,
    Problem,
    Route,
    Shipment,
    Stop,
    SupplyRoute,
    did_you_mean,
)
from lrpdsl.verifier.names import hosts, spelling_in
from lrpdsl.verifier.period_names import period_ids
from lrpdsl.verifier.plan_headings import plan_rows
from lrpdsl.verifier.plan_sol import read_solution
from lrpdsl.verifier.plan_table import plan_in

STOP_KINDS = ("customer", "facility", "depot", "station")

Item = TypeVar("Item")


def read_plan(
    source: str | PathLike[str] | Mapping[str, Any], problem: Problem | None = None
) -> Plan:
    """Read a plan from its document, a JSON file or, given its `problem`, a table of stops.

    Or from a VRPLIB solution. Without `open_depots`, the depots that it uses are the open ones.
    """
    if (found := read_document(source, or_table=problem is not None)) is not None:
        return PlanDocument(found[0], problem).plan(found[1])
    assert problem is not None
    assert not isinstance(source, Mapping)
    return read_solution(source, problem) or plan_in(plan_rows(source), problem)


def read_document(
    source: str | PathLike[str] | Mapping[str, Any], or_table: bool = True
) -> tuple[str, Any] | None:
    """The name and the content of a JSON plan, or None for a table."""
    if isinstance(source, Mapping):
        return "<plan>", _result_in(source)
    file = os.fspath(source)
    content = read_bytes(file)
    text = "" if content.startswith(SIGNATURES) else decode(content, file)[0]
    if or_table and not (file.lower().endswith(".json") or re.match(r"\s*[{\[]", text)):
        return None
    return file, _result_in(parse_json(text, file, "the plan"))


def _result_in(document: Any) -> Any:
    """The document of `explain` holds that of its result."""
    is_wrapped = isinstance(document, Mapping) and {"result", "runners_up"} <= document.keys()
    return document["result"] if is_wrapped else document


class PlanDocument:
    """Each method takes a value and its path in the document, such as `routes[2].stops[0]`."""

    def __init__(self, file: str, problem: Problem | None) -> None:
        self.file = file
        self.spelling = spelling_in(problem) if problem else str
        self.problem = problem
        # The only vehicle type need not be named.
        self.implied = (
            {"vehicle": problem.vehicles.ids[0]} if problem and len(problem.vehicles) == 1 else {}
        )

    def fail(self, message: str, suggestion: str = "") -> NoReturn:
        raise refusal(message, Location(self.file), suggestion)

    def plan(self, document: Any) -> Plan:
        if isinstance(document, Mapping) and document.get("type") == "FeatureCollection":
            self.fail("this is a map, not a plan", "give result.json or stops.csv")
        if not (isinstance(document, Mapping) and document.get("unserved")):
            self.entry(document, "routes", "")
        routes = self.items(document, "routes", "", self.route)
        tours = self.items(document, "supply_routes", "", self.tour)
        used = [route.depot for route in routes] + [name for tour in tours for name in tour.depots]
        sizes = self.sizes(document.get("depot_sizes") or {})
        used += [*hosts(routes), *sizes]
        stated = document.get("open_depots") is not None
        plan = Plan(
            self.items(document, "open_depots", "", self.id) if stated else (*dict.fromkeys(used),),
            routes,
            self.items(document, "shipments", "", self.shipment),
            tours,
            self.items(document, "unserved", "", self.id),
            self.items(document, "periods", "", self.period),
            depot_sizes=sizes,
        )
        return self.with_period_ids(plan)

    def period(self, value: Any, path: str) -> PeriodPlan:
        self.entry(value, "id", path)
        name = self.period_of(value, path, "id") or ""
        return PeriodPlan(name, self.items(value, "unserved", path, self.id))

    def period_of(self, value: Mapping[str, Any], path: str, key: str = "period") -> str | None:
        return None if value.get(key) is None else self.text(value[key], f"{path}.{key}")

    def with_period_ids(self, plan: Plan) -> Plan:
        if not (self.problem and self.problem.periods):
            return plan
        names = [*filter(None, plan.period_ids), *(period.id for period in plan.periods)]
        ids = period_ids(self.problem, names, Location(self.file))
        changes: dict[str, Any] = {
            part: tuple(evolve(each, period=ids.get(each.period)) for each in getattr(plan, part))
            for part in ("routes", "shipments", "supply_routes")
        }
        periods = tuple(evolve(period, id=ids[period.id]) for period in plan.periods)
        return evolve(plan, **changes, periods=periods)

    def sizes(self, value: Any) -> dict[str, str]:
        if not isinstance(value, Mapping):
            message = f"depot_sizes must be an object in braces, not {_shown(value)}"
            self.fail(message, 'write it like {"North": "large"}')
        return {
            self.id(depot, "each key of depot_sizes"): self.id(size, f"depot_sizes.{depot}")
            for depot, size in value.items()
            if size is not None
        }

    def route(self, value: Any, path: str) -> Route:
        depot = self.id_at(value, "depot", path)
        vehicle = self.id_at({**self.implied, **value}, "vehicle", path)
        self.entry(value, "stops", path)
        stops = self.items(value, "stops", path, self.stop)
        return Route(depot, vehicle, stops, self.period_of(value, path))

    def stop(self, value: Any, path: str) -> Stop:
        kinds: list[Any] = [
            kind for kind in STOP_KINDS if isinstance(value, Mapping) and kind in value
        ]
        if len(kinds) != 1:
            message = f"{path} must name one customer, facility, depot or station"
            self.fail(message, 'write it like {"customer": "C1"}')
        is_shared = kinds[0] == "customer" and value.get("amount") is not None
        amount = self.number(value, "amount", path) if is_shared else None
        return Stop(kinds[0], self.id_at(value, kinds[0], path), amount)

    def shipment(self, value: Any, path: str) -> Shipment:
        amount = self.number(value, "amount", path)
        plant, depot = self.id_at(value, "plant", path), self.id_at(value, "depot", path)
        if value.get("trips") is None:
            return Shipment(plant, depot, amount, None, self.period_of(value, path))
        if (trips := self.number(value, "trips", path)) < 0 or not trips.is_integer():
            self.fail(f"{path}.trips must be a whole number, not {_shown(value['trips'])}")
        return Shipment(plant, depot, amount, int(trips), self.period_of(value, path))

    def number(self, value: Any, key: str, path: str) -> float:
        number = self.entry(value, key, path)
        is_number = isinstance(number, Real) and not isinstance(number, bool)
        if not (is_number and abs(number) < 1e100):
            self.fail(f"{path}.{key} must be a number, not {_shown(number)}")
        return float(number)

    def tour(self, value: Any, path: str) -> SupplyRoute:
        self.entry(value, "depots", path)
        depots = self.items(value, "depots", path, self.id)
        return SupplyRoute(self.id_at(value, "plant", path), depots, self.period_of(value, path))

    def entry(self, value: Any, key: str, path: str) -> Any:
        if not isinstance(value, Mapping):
            self.fail(f"{path or 'the plan'} must be an object in braces, not {_shown(value)}")
        if key not in value:
            near = [name for name in value if did_you_mean(str(name), [key])]
            self.fail(f"{path or 'the plan'} has no '{key}'", f"is '{near[0]}' it?" if near else "")
        return value[key]

    def items(
        self, value: Mapping[str, Any], key: str, path: str, read: Callable[[Any, str], Item]
    ) -> tuple[Item, ...]:
        entries, path = value.get(key), f"{path}.{key}".lstrip(".")
        if entries is not None and not isinstance(entries, list | tuple):
            self.fail(f"{path} must be a list, not {_shown(entries)}")
        return tuple(read(entry, f"{path}[{at}]") for at, entry in enumerate(entries or ()))

    def id_at(self, value: Any, key: str, path: str) -> str:
        return self.id(self.entry(value, key, path), f"{path}.{key}")

    def id(self, value: Any, path: str) -> str:
        return self.spelling(self.text(value, path))

    def text(self, value: Any, path: str) -> str:
        if isinstance(value, bool) or not isinstance(value, str | Integral):
            self.fail(f"{path} must be an id in quotes, not {_shown(value)}")
        return plain_text(str(value)).strip()  # as a table's ids are read


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return json.dumps(value, default=repr)[:40]

"""A plan from a table of stops, such as `stops.csv` or a planner's own sheet."""

import math
from collections.abc import Iterator, Mapping
from os import PathLike
from typing import Any

from lrpdsl.data import Rows, read_rows
from lrpdsl.data.files import refusal
from lrpdsl.problem import Plan, Problem, Route, Shipment, Stop, SupplyRoute, Table, did_you_mean

TEXTS = ("route", "depot", "vehicle", "stop", "kind", "plant")


def read_plan_table(path: str | PathLike[str], problem: Problem) -> Plan:
    """What a table leaves unsaid is taken from `problem`: see docs/data.md."""
    table = _PlanTable(read_rows(path, {*TEXTS, "amount"}), problem)
    routes = tuple(table.routes())
    named = [name for name in table.ids("depot", problem.depots) if name]
    forced = [problem.depots.ids[depot] for depot in sorted(problem.opening.forced_open)]
    served = {name for route in routes for name in route.customers}
    optional = zip(problem.customers.ids, problem.customers.skip_cost, strict=True)
    unserved = tuple(name for name, cost in optional if cost < math.inf and name not in served)
    return Plan(tuple(dict.fromkeys(named + forced)), routes, *table.supply(), unserved)


class _PlanTable:
    def __init__(self, rows: Rows, problem: Problem) -> None:
        self.rows, self.problem = rows, problem
        self.kinds = {
            "customer": problem.customers,
            "facility": problem.facilities,
            "depot": problem.depots,
        }
        needed = {
            "route": True,
            "stop": True,
            "depot": len(problem.depots) > 1,
            "vehicle": len(problem.vehicles) > 1,
        }
        for name in [name for name in needed if needed[name] and not rows.has(name)]:
            near = [title for title in rows.titles.values() if did_you_mean(title, [name])]
            remedy = (
                f"is '{near[0]}' it?"
                if near
                else "a plan is JSON, or a table of route, depot, vehicle and stop"
            )
            raise refusal(f"the plan has no column '{name}'", rows.locate_header(), remedy)
        self.texts = {
            name: rows.texts(name) if rows.has(name) else [""] * len(rows) for name in TEXTS
        }

    def ids(self, column: str, table: Table) -> list[str]:
        """A column of ids. The only depot, or the only vehicle type, needs no column."""
        if not self.rows.has(column) and len(table) == 1:
            return list(table.ids) * len(self.rows)
        return [_unguarded(text, table.row_of) for text in self.texts[column]]

    def routes(self) -> Iterator[Route]:
        depots = self.ids("depot", self.problem.depots)
        vehicles = self.ids("vehicle", self.problem.vehicles)
        # Each depot may number its own routes.
        found: dict[tuple[str, str], tuple[str, list[Stop]]] = {}
        depot_of: dict[str, str] = {}
        label = depot = ""
        for row in [row for row, stop in enumerate(self.texts["stop"]) if stop]:
            # A blank cell continues the route above, as under a merged cell.
            label = self.texts["route"][row] or label
            depot = depot_of[label] = depots[row] or depot_of.get(label, depot)
            vehicle, stops = found.setdefault((depot, label), (vehicles[row], []))
            for name, value in (("route", label), ("depot", depot), ("vehicle", vehicle)):
                if not value:
                    raise refusal(f"this stop has no {name}", self.rows.locate(row, name))
            if vehicles[row] not in ("", vehicle):
                message = f"route {label} has two vehicles, '{vehicle}' and '{vehicles[row]}'"
                raise refusal(message, self.rows.locate(row, "vehicle"))
            stops.append(self._stop(row))
        for (depot, _), (vehicle, stops) in found.items():
            home = Stop("depot", depot)  # a sheet may list the start and the end too
            yield Route(
                depot, vehicle, tuple(stops[stops[0] == home : -1 if stops[-1] == home else None])
            )

    def supply(self) -> tuple[tuple[Shipment, ...], tuple[SupplyRoute, ...]]:
        """The rows with a plant and no stop: shipments if they have an amount, or else tours."""
        plants = [_unguarded(text, self.problem.plants.row_of) for text in self.texts["plant"]]
        depots = self.ids("depot", self.problem.depots)
        amounts = self.rows.values("amount") if self.rows.has("amount") else [None] * len(plants)
        shipments, tours = [], dict[tuple[str, str], list[str]]()
        for row, (plant, amount) in enumerate(zip(plants, amounts, strict=True)):
            if not plant or self.texts["stop"][row]:
                continue
            if amount is None:
                tours.setdefault((plant, self.texts["route"][row]), []).append(depots[row])
            elif isinstance(amount, float) and abs(amount) < 1e100:
                shipments.append(Shipment(plant, depots[row], amount))
            else:
                raise refusal("the amount must be a plain number", self.rows.locate(row, "amount"))
        return tuple(shipments), tuple(
            SupplyRoute(plant, (*stops,)) for (plant, _), stops in tours.items()
        )

    def _stop(self, row: int) -> Stop:
        """An id that tables share is a customer's, unless `kind` or a prefix says otherwise."""
        text, kind = self.texts["stop"][row], self.texts["kind"][row].casefold()
        prefix, _, rest = text.partition(":")
        choices: list[tuple[Any, str]] = (
            [(kind, text)] if kind in self.kinds else [(k, text) for k in self.kinds]
        )
        choices += [(prefix, rest)] * (prefix in self.kinds)
        stops = [Stop(kind, _unguarded(name, self.kinds[kind].row_of)) for kind, name in choices]
        # The verifier reports an id that is in no table.
        return next((stop for stop in stops if stop.id in self.kinds[stop.kind].row_of), stops[0])


def _unguarded(text: str, known: Mapping[str, int]) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking an id for a formula."""
    return text[1:] if text.startswith("'") and text not in known else text

"""The routes, shipments and supply tours in one period's rows of a plan's table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any
from unicodedata import normalize

from attrs import evolve

from lrpdsl.io import SourceRows
from lrpdsl.io.files import refusal
from lrpdsl.problem import (
    Problem,
    Route,
    Shipment,
    ShuttledSupply,
    Stop,
    SupplyRoute,
    did_you_mean,
)
from lrpdsl.verifier.names import spelling_in
from lrpdsl.verifier.plan_cells import continued, plan_texts, size_heading, sizes_in
from lrpdsl.verifier.plan_headings import COLUMNS, FIGURES, OTHER_NAMES
from lrpdsl.verifier.stop_order import in_order

NOT_STOPS = ("open", "unserved", "shipment", "supply", "return")


class PlanParts:
    def __init__(self, rows: SourceRows, problem: Problem) -> None:
        self.rows, self.problem = rows, problem
        self._values = cache(rows.values)
        self.places = {
            "customer": problem.customers,
            "facility": problem.facilities,
            "depot": problem.depots,
            "station": problem.stations,
        }
        # The only depot, or the only vehicle type, needs no column.
        implied = {"kind": ("",), "depot": problem.depots.ids, "vehicle": problem.vehicles.ids}
        self.cells: dict[str, list[str]] = {}
        self.headings: dict[str, str | None] = {}
        spelling = spelling_in(problem)
        for name in COLUMNS:
            is_implied = len(implied.get(name, ())) == 1
            names = [name] if is_implied else [name, *OTHER_NAMES[name]]
            column = self.headings[name] = next(filter(None, map(rows.find, names)), None)
            if column:
                self.cells[name] = list(map(spelling, plan_texts(rows, column, problem)))
            elif is_implied:
                self.cells[name] = [implied[name][0]] * len(rows)
            else:
                near = [title for title in rows.titles.values() if did_you_mean(title, [name])]
                remedy = "a plan is JSON, or a table of route, depot, vehicle and stop"
                remedy += "; --start and compare also take each customer's depot" * (
                    name == "route"
                )
                remedy = f"is '{near[0]}' it?" if near else remedy
                raise refusal(f"the plan has no column '{name}'", rows.locate_header(), remedy)
        self.headings["size"] = size_heading(rows, problem)
        self.kinds = [kind.casefold() for kind in self.cells["kind"]]

    def sizes(self) -> dict[str, str]:
        pairs = zip(continued(self.cells["depot"]), self.kinds, strict=True)
        depots = [None if kind in ("supply", "unserved") else home for home, kind in pairs]
        return sizes_in(self.rows, self.problem, depots)

    def column(self, name: str, kind: str) -> list[str]:
        """The cells of the rows of one kind."""
        return [self._filled(row, name, self.cells[name][row]) for row in self._rows(kind)]

    def routes(self) -> Iterator[Route]:
        found: dict[tuple[str, str], tuple[str, list[int]]] = {}  # a depot may number its own
        depot_of: dict[str, str] = {}
        label = depot = ""
        for row, kind in enumerate(self.kinds):
            route, home, vehicle, stop = (self.cells[name][row] for name in COLUMNS[:4])
            if kind in NOT_STOPS:
                continue
            # A blank cell continues the route above, as under a merged cell.
            label = self._filled(row, "route", normalize("NFKC", route).casefold() or label)
            depot = depot_of[label] = self._filled(row, "depot", home or depot_of.get(label, depot))
            first, rows = found.setdefault((depot, label), (vehicle, []))
            if vehicle not in ("", self._filled(row, "vehicle", first)):
                message = f"route {route or label} has two vehicles, '{first}' and '{vehicle}'"
                raise refusal(message, self.rows.locate(row, self.headings["vehicle"]))
            rows += [row] if stop else []
        spare = [
            name for name in self.rows.titles if name not in (*self.headings.values(), *FIGURES)
        ]
        listed = [rows for _, rows in found.values()]
        ends = {
            row
            for (depot, _), (_, rows) in found.items()
            for row in {*rows}.difference(self._without_ends(depot, rows))
        }
        ordered = in_order(self.rows, listed, ends, spare, self.cells["stop"])
        times = Counter(self._stop(row) for rows in ordered for row in rows)
        for (depot, label), visits in zip(found, ordered, strict=True):
            stops = (self._visit(row, times) for row in self._without_ends(depot, visits))
            yield Route(depot, found[depot, label][0], tuple(stops))

    def shipments(self) -> Iterator[Shipment]:
        is_shuttled = isinstance(self.problem.supply, ShuttledSupply)
        ends = zip(self.column("stop", "shipment"), self.column("depot", "shipment"), strict=True)
        for row, (plant, depot) in zip(self._rows("shipment"), ends, strict=True):
            if (amount := self._number(row, "a shipment", "delivered", "amount")) is None:
                message = "a shipment needs a number in the column 'delivered'"
                raise refusal(message, self.rows.locate(row, self.rows.find("delivered")))
            trips = self._number(row, "a shipment", "trips") if is_shuttled else None
            if trips is not None and (trips < 0 or not trips.is_integer()):
                message = "a shipment needs a whole number in the column 'trips'"
                raise refusal(message, self.rows.locate(row, self.rows.find("trips")))
            yield Shipment(plant, depot, amount, None if trips is None else int(trips))

    def _visit(self, row: int, times: Counter[Stop]) -> Stop:
        """Only an order that may be shared has an amount: the column may be a sheet's own."""
        stop, customers = self._stop(row), self.problem.customers
        known = customers.row_of.get(stop.id) if stop.kind == "customer" else None
        if known is None or customers.max_visits[known] == 1:
            return stop
        columns = ["amount", "delivered"][: 2 if times[stop] > 1 and customers.demand[known] else 1]
        return evolve(stop, amount=self._number(row, "a visit", *columns))

    def _number(self, row: int, owner: str, *names: str) -> float | None:
        """From the first of these columns that is not blank in the row."""
        for column in filter(None, map(self.rows.find, names)):
            if isinstance(number := self._values(column)[row], float) and abs(number) < 1e100:
                return number
            if number is not None:
                message = f"{owner} needs a number in the column '{self.rows.titles[column]}'"
                raise refusal(message, self.rows.locate(row, column))
        return None

    def tours(self) -> tuple[SupplyRoute, ...]:
        tours: dict[tuple[str, str], list[str]] = {}
        cells = (self.column(name, "supply") for name in ("route", "depot", "stop"))
        order = [
            self._number(row, "a supply tour", "sequence") or 0 for row in self._rows("supply")
        ]
        for _, label, plant, depot in sorted(zip(order, *cells, strict=True), key=lambda x: x[0]):
            tours.setdefault((plant, label), []).append(depot)
        return tuple(SupplyRoute(plant, tuple(depots)) for (plant, _), depots in tours.items())

    def _without_ends(self, depot: str, rows: Sequence[int]) -> Sequence[int]:
        """A sheet may list a route's start and end too."""
        at_home = [self._stop(row) == Stop("depot", depot) for row in rows]
        return rows[at_home[:1] == [True] : -1 if at_home[-1:] == [True] else None]

    def _rows(self, kind: str) -> list[int]:
        return [row for row, found in enumerate(self.kinds) if found == kind]

    def _filled(self, row: int, name: str, text: str) -> str:
        if not text:
            raise refusal(f"this row has no {name}", self.rows.locate(row, self.headings[name]))
        return text

    def _stop(self, row: int) -> Stop:
        """An id that tables share is a customer's, unless `kind` or a prefix says otherwise."""
        text, kind = self.cells["stop"][row], self.kinds[row]
        prefix, _, rest = text.partition(":")
        kinds: list[Any] = [kind] if kind in self.places else list(self.places)
        choices = [(each, text) for each in kinds] + [(prefix, rest)] * (prefix in self.places)
        known = (choice for choice in choices if choice[1] in self.places[choice[0]].row_of)
        return Stop(*next(known, choices[0]))  # the verifier reports an id that is in no table

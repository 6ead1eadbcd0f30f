"""What a run gives back."""

from functools import cache
from typing import Any

from attrs import AttrsInstance, asdict, fields_dict, frozen

from lrpdsl.problem import Plan
from lrpdsl.report.itinerary import OPTIONAL, Journey
from lrpdsl.report.layout import json_text
from lrpdsl.report.record import RunRecord
from lrpdsl.report.summary import as_html, as_text

FORMAT = 1

Row = dict[str, Any]


@frozen(kw_only=True, repr=False)
class Result(RunRecord):
    """The best verified plan, and what is proved about it. What is not known is None."""

    def to_dict(self) -> dict[str, Any]:
        """The document that `lrpc solve --json` prints."""
        plan, details, change = self.plan or Plan((), ()), self.itinerary, self.difference
        return {
            "format": FORMAT,
            "title": self.title,
            "scenario": asdict(self.scenario, filter=lambda entry, _: entry.name != "sweep")
            | {"uses": list(self.scenario.uses)},
            "status": self.status,
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "costs": {part: float(amount) for part, amount in self.costs.items()},
            "totals": dict(self.totals),
            "reasons": list(self.reasons),
            "open_depots": list(plan.open_depots),
            "depot_sizes": dict(plan.depot_sizes),
            "routes": [_route_entry(route) for route in self.itinerary.routes],
            "unserved": list(plan.unserved),
            "shipments": [
                _without(each) | {"amount": float(each.amount)} for each in plan.shipments
            ],
            "supply_routes": [
                _without(tour) | {"depots": list(tour.depots)} for tour in plan.supply_routes
            ],
            "periods": [asdict(each) | {"unserved": [*each.unserved]} for each in details.periods],
            "paid_once": dict(details.paid_once),
            "methods": [asdict(method) for method in self.methods],
            "notes": list(self.notes),
            "warnings": [*self.itinerary.warnings, *self.warnings],
            "faults": list(self.faults),
            "seconds": self.seconds,
            "stopped": self.stopped,
            "start_cost": self.start_cost,
            "start_costs": dict(self.start_costs),
            "start_totals": dict(self.start_totals),
            "baseline": self.baseline.to_dict() if self.baseline else None,
            "difference": change.to_dict() if change else None,
            "clock_times": self.itinerary.clock_times,
            "depots": [_without(depot) for depot in details.depots],
            "vehicles": self.vehicle_rows(),
            "fleet": self.fleet_rows(),
            "sites": self.site_rows(),
            "cost_to_serve": [_without(x) | {"costs": dict(x.costs)} for x in details.customers],
            "history": [[each.seconds, each.cost, each.lower_bound] for each in self.history],
        }

    def to_json(self) -> str:
        return json_text(self.to_dict())

    def route_rows(self) -> list[Row]:
        """A row for each route, ready for a data frame. Routes are numbered from 1."""
        return [
            {"route": number}
            | _without(route, "measures", "return_distance", "stops", "cost", "own_cost", "costs")
            | ({} if route.breaks is None else {"breaks": len(route.breaks)})
            | {"customers": len(route.customers)}
            | {f"load_{name}": amount for name, amount in route.measures.items()}
            | {"cost": route.cost, "own_cost": route.own_cost}
            for number, route in enumerate(self.itinerary.routes, 1)
        ]

    def stop_rows(self) -> list[Row]:
        """A row for each stop, in the order of visits."""
        return [
            route_key(number, route) | {"stop": stop.id} | _without(stop, "id")
            for number, route in enumerate(self.itinerary.routes, 1)
            for stop in route.stops
        ]

    def depot_rows(self) -> list[Row]:
        """A row for each depot, open or not."""
        return [_without(depot, "costs") for depot in self.itinerary.depots]

    def customer_rows(self) -> list[Row]:
        """A row for each customer, with its cost to serve and the parts of that."""
        customers = self.itinerary.customers
        parts = dict.fromkeys([*self.costs, *(part for each in customers for part in each.costs)])
        return [
            _without(each, "costs")
            | {"cost_per_unit": each.cost / each.delivered if each.delivered else None}
            | {f"cost_of_{part}": each.costs.get(part, 0.0) for part in parts}
            for each in customers
        ]

    def period_rows(self) -> list[Row]:
        """A row for each period. Its figures are for one such day, but for `weighted_cost`."""
        periods = self.itinerary.periods
        parts = dict.fromkeys(part for each in periods for part in each.costs)
        return [
            {"period": each.id}
            | _without(each, "id", "costs", "totals", "depot_loads")
            | {"unserved": len(each.unserved), "weighted_cost": each.weight * each.cost}
            | {f"cost_of_{part}": each.costs.get(part, 0.0) for part in parts}
            | {f"total_of_{name}": amount for name, amount in each.totals.items()}
            | {f"load_at_{name}": load for name, load in each.depot_loads.items()}
            for each in periods
        ]

    def vehicle_rows(self) -> list[Row]:
        """A row for each vehicle type, and for the supply truck."""
        return [_without(each) for each in self.itinerary.vehicles]

    def fleet_rows(self) -> list[Row]:
        """The vehicles to own, by depot and type."""
        return [_without(each) for each in self.itinerary.owned]

    def site_rows(self) -> list[Row]:
        """A row for each facility, station and plant."""
        return [asdict(each) for each in self.itinerary.sites]

    def cost_rows(self) -> list[Row]:
        """A row for each part of the cost, and then for each `total`."""
        return [
            {"kind": kind, "name": name, "amount": float(amount)}
            for kind, amounts in (("cost", self.costs), ("total", self.totals))
            for name, amount in amounts.items()
        ]

    def __repr__(self) -> str:
        return f"<Result: {self.status}, cost {self.cost}, lower bound {self.lower_bound}>"

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)


def route_key(number: int, route: Journey) -> Row:
    period = {} if route.period is None else {"period": route.period}
    return period | {"route": number, "depot": route.depot, "vehicle": route.vehicle}


def _route_entry(route: Journey) -> Row:
    stops = [{stop.kind: stop.id} | _without(stop, "kind", "id") for stop in route.stops]
    breaks = {} if route.breaks is None else {"breaks": list(map(asdict, route.breaks))}
    return _without(route, "stops") | breaks | {"measures": dict(route.measures), "stops": stops}


def _without(record: AttrsInstance, *names: str) -> Row:
    return {
        name: value
        for name, is_optional in _keys(type(record), names)
        if (value := getattr(record, name)) is not None or not is_optional
    }


@cache
def _keys(kind: Any, but: tuple[str, ...]) -> list[tuple[str, bool]]:
    return [(name, name in OPTIONAL) for name in fields_dict(kind) if name not in but]

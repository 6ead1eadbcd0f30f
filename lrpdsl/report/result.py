"""What a run gives back."""

import json
from typing import Any

from attrs import asdict, frozen

from lrpdsl.problem import Plan, Shipment
from lrpdsl.report.itinerary import OPTIONAL, DepotUse, Journey, Visit
from lrpdsl.report.record import RunRecord
from lrpdsl.report.summary import as_html, as_text

FORMAT = 1

Row = dict[str, Any]


@frozen(kw_only=True, repr=False)
class Result(RunRecord):
    """The best verified plan, and what is proved about it. What is not known is None."""

    def to_dict(self) -> dict[str, Any]:
        """The document that `lrpc solve --json` prints."""
        plan = self.plan or Plan((), ())
        return {
            "format": FORMAT,
            "title": self.title,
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
                {"plant": tour.plant, "depots": list(tour.depots)} for tour in plan.supply_routes
            ],
            "methods": [asdict(method) for method in self.methods],
            "notes": list(self.notes),
            "warnings": [*self.itinerary.warnings, *self.warnings],
            "faults": list(self.faults),
            "seconds": self.seconds,
            "stopped": self.stopped,
            "start_cost": self.start_cost,
            "start_costs": dict(self.start_costs),
            "start_totals": dict(self.start_totals),
            "clock_times": self.itinerary.clock_times,
            "depots": self.depot_rows(),
            "history": [[each.seconds, each.cost, each.lower_bound] for each in self.history],
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def route_rows(self) -> list[Row]:
        """A row for each route, ready for a data frame. Routes are numbered from 1."""
        return [
            {"route": number}
            | _without(route, "measures", "return_distance", "stops")
            | ({} if route.breaks is None else {"breaks": len(route.breaks)})
            | {"customers": len(route.customers)}
            | {f"load_{name}": amount for name, amount in route.measures.items()}
            for number, route in enumerate(self.itinerary.routes, 1)
        ]

    def stop_rows(self) -> list[Row]:
        """A row for each stop, in the order of visits."""
        return [
            {"route": number, "depot": route.depot, "vehicle": route.vehicle, "stop": stop.id}
            | _without(stop, "id")
            for number, route in enumerate(self.itinerary.routes, 1)
            for stop in route.stops
        ]

    def depot_rows(self) -> list[Row]:
        """A row for each depot, open or not."""
        return [_without(depot) for depot in self.itinerary.depots]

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


def _route_entry(route: Journey) -> Row:
    stops = [{stop.kind: stop.id} | _without(stop, "kind", "id") for stop in route.stops]
    breaks = {} if route.breaks is None else {"breaks": list(map(asdict, route.breaks))}
    return _without(route, "stops") | breaks | {"measures": dict(route.measures), "stops": stops}


def _without(record: Journey | Visit | DepotUse | Shipment, *names: str) -> Row:
    names += tuple(name for name in OPTIONAL if getattr(record, name, None) is None)
    return asdict(record, recurse=False, filter=lambda entry, _: entry.name not in names)

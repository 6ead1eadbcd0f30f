"""The figures that follow the selection, as entries that add up. figures.js sums them likewise."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from lrpdsl.problem import RoutedSupply, ShuttledSupply
from lrpdsl.report.html.routes import ShownRoute
from lrpdsl.report.html.study import Day, Keys, Study

Entry = tuple[Keys, dict[str, float]]


class Figure(NamedTuple):
    """A sum of the entries' amounts, each counted by the weight of its period."""

    amount: str
    form: str = "quantity"  # or money, duration or share
    per: str = ""  # the amount by whose sum it is divided
    peak: bool = False  # whether it is the most in any one period instead


class Ledger:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.weights = [day.weight for day in study.days]
        self.entries: dict[tuple[Any, ...], dict[str, float]] = {}
        periods = study.result.itinerary.periods
        self._running = {part for period in periods for part in period.costs}
        for day in study.days:
            drawn = day in study.drawn_days
            for route in day.routes:
                for keys, amounts in [*self._of_route(route), *self._costs_of(route, day)]:
                    # Routes that the page does not hold merge, by depot and vehicle type.
                    self._add({k: keys[k] for k in keys if drawn or k != "route"}, amounts)
            for entry in self._of_supply(day):
                self._add(*entry)
        self._settle("depot", [depot.costs for depot in study.result.itinerary.depots])
        self._settle("period", [period.costs for period in periods])

    def totals(self, figure: Figure, key: str = "") -> dict[Any, float]:
        """By each value of `key`, or all together under None."""
        sums: dict[Any, dict[Any, float]] = defaultdict(lambda: defaultdict(float))
        for pairs, amounts in self.entries.items():
            if figure.amount in amounts:
                keys = dict(pairs)
                sums[keys.get(key)][keys.get("period")] += amounts[figure.amount]
        if figure.peak or key == "period":
            totals = {value: max(own.values()) for value, own in sums.items()}
        else:
            totals = {value: self._weighted(own) for value, own in sums.items()}
        if not figure.per:
            return totals
        divisors = self.totals(Figure(figure.per), key)
        return {
            value: total / divisors[value] for value, total in totals.items() if divisors[value]
        }

    def total(self, amount: str) -> float:
        return self.totals(Figure(amount)).get(None, 0.0)

    def data(self) -> list[tuple[dict[str, Any], dict[str, float]]]:
        return [
            (dict(keys), {name: float(f"{amount:.12g}") for name, amount in amounts.items()})
            for keys, amounts in self.entries.items()
        ]

    def _add(self, keys: Keys, amounts: Mapping[str, float]) -> None:
        sums = self.entries.setdefault(tuple(keys.items()), {})
        for name, amount in amounts.items():
            if amount:
                sums[name] = sums.get(name, 0.0) + amount

    def _costs_of(self, route: ShownRoute, day: Day) -> Iterator[Entry]:
        """Its share of what is paid once belongs to no period."""
        costs = route.journey.costs
        once = {x: costs[x] for x in costs if self.study.periodic and x not in self._running}
        yield (
            route.keys,
            _as_costs({x: costs[x] / (day.weight or math.inf) for x in costs if x not in once}),
        )
        if once:
            yield {"depot": route.depot, "vehicle": route.vehicle}, _as_costs(once)

    def _settle(self, key: str, costs: Sequence[Mapping[str, float]]) -> None:
        """Enter what a depot or a period costs beyond its routes, as a closed depot does."""
        for part in dict.fromkeys([*self.study.result.costs, *chain(*costs)]):
            entered = self.totals(Figure(f"cost {part}"), key)
            for value, own in enumerate(costs):
                wanted, present = own.get(part, 0.0), entered.get(value, 0.0)
                if not math.isclose(wanted, present):
                    self._add({key: value}, _as_costs({part: wanted - present}))

    def _weighted(self, by_period: Mapping[int | None, float]) -> float:
        weights = (1.0 if period is None else self.weights[period] for period in by_period)
        return math.fsum(w * x for w, x in zip(weights, by_period.values(), strict=True))

    def _of_route(self, route: ShownRoute) -> Iterator[Entry]:
        journey, keys, depots = route.journey, route.keys, route.problem.depots
        trips = len(route.loads[0].trips)
        yield (
            keys,
            {
                "routes": 1,
                "journeys": 1,
                "trips": trips,
                "visits": sum(stop.kind == "customer" for stop in journey.stops),
                "late": len(route.late),
                "distance": journey.distance,
                "time": journey.duration * self.study.result.itinerary.timed,
                "overtime": route.overtime,
                "breaks": len(journey.breaks or ()),
                "carried": journey.load,
                "collected": journey.collected or 0.0,
            }
            | {f"fill {load.name}": (load.fill or 0.0) * trips for load in route.loads},
        )
        for place, amount in route.handling:
            if place >= len(depots):
                yield keys | {"site": place}, {"handled": amount}
                continue
            used, guest = amount / float(depots.capacity[place] or math.inf), place != route.depot
            yield keys | {"depot": place}, {"load": amount, "used": used, "guests": guest}
        for place, stop in zip(route.places, journey.stops, strict=True):
            if stop.kind in ("facility", "station"):
                yield keys | {"site": place}, {"calls": 1}

    def _of_supply(self, day: Day) -> Iterator[Entry]:
        for each in day.plan.shipments:
            yield self._supply(day, each.plant, [each.depot], each.amount, each.trips or 0)
        for tour in day.plan.supply_routes:
            load = sum(day.depot_loads[day.problem.depots.row_of[name]] for name in tour.depots)
            yield self._supply(day, tour.plant, tour.depots, load, 1)

    def _supply(self, day: Day, plant: str, names: Sequence[str], load: float, trips: int) -> Entry:
        problem, truck = day.problem, day.problem.supply
        keys = self.study.supply_keys(day, plant, names)
        if not (trips and isinstance(truck, RoutedSupply | ShuttledSupply)):
            return keys, {"handled": load}
        node = problem.plant_nodes[problem.plants.row_of[plant]]
        depots = [problem.depots.row_of[name] for name in names]
        length = float(truck.travel.distances([node, *depots], [*depots, node]).sum())
        return keys, dict.fromkeys(("supply trips", "journeys", "trips"), trips) | {
            "handled": load,
            "distance": trips * length,
            "fill demand": load / (truck.capacity or math.inf),
        }


def _as_costs(parts: Mapping[str, float]) -> dict[str, float]:
    return {f"cost {part}": amount for part, amount in parts.items()} | {
        "cost": sum(parts.values())
    }

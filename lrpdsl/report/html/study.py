"""A result laid out by period and by depot. A problem without periods is one nameless day."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from attrs import frozen

from lrpdsl.problem import DirectSupply, Plan, Problem, Table
from lrpdsl.problem.sizes import NO_SIZE
from lrpdsl.problem.values import as_text
from lrpdsl.report.difference import NetworkChange
from lrpdsl.report.html.routes import ShownRoute, nodes_by_name, shown_route
from lrpdsl.report.result import Result

MOST_STOPS = 12_000  # of the periods whose routes the page holds; the busiest is always held
DESCRIBING = re.compile(r"((customer|shop|store|site|depot)[ _-]?)?(name|town|city)", re.IGNORECASE)
FATES = ("opens", "closes", "stays", "not opened")


# What a thing is filtered by: period, depot, vehicle, route, site, place or customer.
Keys = Mapping[str, int | tuple[int, ...]]


@frozen(eq=False, slots=False)
class Day:
    number: int
    id: str
    weight: float
    problem: Problem
    plan: Plan
    routes: list[ShownRoute]

    @property
    def load(self) -> float:
        return sum(route.journey.load for route in self.routes)

    @cached_property
    def depot_loads(self) -> Mapping[int, float]:
        loads: dict[int, float] = defaultdict(float)
        for route in self.routes:
            for place, amount in route.handling:
                loads[place] += amount
        return loads


class Study:
    def __init__(self, problem: Problem, result: Result) -> None:
        self.problem, self.result = problem, result
        self.difference = result.difference
        self.node_of = nodes_by_name(problem)
        self.days = list(self._days())
        self.routes = [route for day in self.days for route in day.routes]
        self.periodic = bool(problem.periods)
        self.unloading = problem.reload.unloading
        self.distance_unit = problem.travel.distance_unit or ""
        self.truck = None if isinstance(problem.supply, DirectSupply) else problem.supply
        trucks = [self.truck.vehicle] if self.truck else []
        self.vehicles = list(dict.fromkeys([*problem.vehicles.ids, *trucks]))

    @cached_property
    def busiest(self) -> Day:
        """The period on the map while none is chosen."""
        return max(self.days, key=lambda day: (day.load, day.weight))

    @cached_property
    def drawn_days(self) -> list[Day]:
        """As many as fit: the busiest, and then those that count most."""
        ranked = sorted(self.days, key=lambda day: (day is not self.busiest, -day.weight))
        room, held = MOST_STOPS, set[Day]()
        for day in ranked:
            room -= sum(len(route.nodes) for route in day.routes) + len(self.unserved(day))
            if room < 0 and held:
                break
            held.add(day)
        return [day for day in self.days if day in held]

    @cached_property
    def drawn(self) -> list[ShownRoute]:
        return [route for day in self.drawn_days for route in day.routes]

    @cached_property
    def fates(self) -> list[str]:
        """By depot, one of `FATES`."""
        change = self.result.decision or NetworkChange((), (), ())
        named = zip(FATES, (change.opened, change.closed, change.kept), strict=False)
        fates = {name: fate for fate, names in named for name in names}
        return [fates.get(name, "not opened") for name in self.problem.depots.ids]

    def depots_that(self, *fates: str) -> list[int]:
        return [depot for fate in fates for depot, own in enumerate(self.fates) if own == fate]

    @cached_property
    def visits_heading(self) -> str:
        """Visits count customers, unless one may have several."""
        shared = any(stop.amount for route in self.routes for stop in route.journey.stops)
        return "Visits" if self.periodic or shared else "Customers"

    def unserved(self, day: Day) -> list[str]:
        """Without those whose pattern leaves the day out."""
        return [name for name in day.plan.unserved if name not in self.problem.patterns]

    def left_out(self, day: Day) -> list[str]:
        """The customers who get nothing then, not even at another place."""
        unchosen = set(self.result.itinerary.unchosen)
        return [name for name in self.unserved(day) if name not in unchosen]

    def supply_keys(self, day: Day, plant: str, depots: Sequence[str]) -> Keys:
        rows = tuple(self.problem.depots.row_of[name] for name in depots)
        keys: Keys = {"period": day.number, "depot": rows, "site": self.node_of["plant", plant]}
        return {**keys, "vehicle": self.vehicles.index(self.truck.vehicle)} if self.truck else keys

    def descriptions(self, table: Table) -> dict[str, list[str]]:
        """The user's names and towns, by row. A page is sent on, so it takes no other column."""
        return {
            heading: [as_text(cells.get(name)) for name in table.ids]
            for heading, cells in table.own_columns.items()
            if DESCRIBING.fullmatch(heading.strip())
        }

    def with_unit(self, heading: str) -> str:
        return f"{heading} ({self.distance_unit})" if self.distance_unit else heading

    def _days(self) -> Iterator[Day]:
        problem, plan = self.problem, self.result.plan or Plan((), ())
        periods = [(each.id, each.weight, each.problem) for each in problem.periods]
        plans = plan.by_period([each.id for each in problem.periods]) if periods else {"": plan}
        numbers: dict[str, list[int]] = {name: [] for name in plans}
        for number, route in enumerate(plan.routes):
            numbers[route.period or next(iter(plans))].append(number)
        named = {size.name: number for number, size in enumerate(problem.sizes)}
        sizes = tuple(named.get(plan.depot_sizes.get(x, ""), NO_SIZE) for x in problem.depots.ids)
        journeys = self.result.itinerary.routes
        for period, (name, weight, own) in enumerate(periods or [("", 1.0, problem)]):
            own, nodes = own.sized(sizes), nodes_by_name(own)
            routes = [
                shown_route(number + 1, journeys[number], period, own, nodes, self.node_of)
                for number in numbers[name]
            ]
            yield Day(period, name, weight, own, plans[name], routes)

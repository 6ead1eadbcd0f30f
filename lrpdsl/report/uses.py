"""How far a plan uses its depots, vehicles, other sites and periods."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from lrpdsl.problem import Problem, RoutedSupply, ShuttledSupply
from lrpdsl.report.days import Day
from lrpdsl.report.itinerary import DepotUse, OwnedVehicles, PeriodUse, SiteUse, VehicleUse
from lrpdsl.report.proof import finite
from lrpdsl.report.serving import CostToServe


def depot_uses(problem: Problem, days: Sequence[Day], serving: CostToServe) -> Iterator[DepotUse]:
    routes, guests, served = Counter[int](), Counter[int](), defaultdict[int, set[str]](set)
    carried, sent = defaultdict[int, float](float), dict[Day, Counter[int]]()
    for day in days:
        homes, ids = [each.route.depot for each in day.schedules], day.problem.node_ids
        sent[day] = Counter(homes)
        routes |= sent[day]
        pairs = [(home, trip) for home, own in zip(homes, day.trips, strict=True) for trip in own]
        guests |= Counter(trip.place for home, trip in pairs if trip.place != home)
        loads = defaultdict[int, float](float)
        for home, schedule in zip(homes, day.schedules, strict=True):
            loads[home] += schedule.load
            carried[home] = max(carried[home], loads[home])
        for home, trip in pairs:
            served[home].update(ids[node] for node in trip.customers)
    sizes = days[0].verdict.scheduled.plan.size_names(days[0].problem)
    opened, reload = set(days[0].verdict.scheduled.plan.open_depots), problem.reload
    for (name, depot), figures in zip(problem.depots.row_of.items(), serving.depots(), strict=True):
        handled = {day: day.loads[depot] for day in days}
        busiest = max(days, key=lambda day: (handled[day], sent[day][depot]))
        if problem.periods:
            figures["busiest_period"] = busiest.id if handled[busiest] or routes[depot] else ""
            figures["total_load"] = math.fsum(day.weight * handled[day] for day in days)
        yield DepotUse(
            name,
            open=depot in opened,
            routes=routes[depot],
            customers=len(served[depot]),
            load=float(handled[busiest]),
            capacity=finite(busiest.problem.depots.capacity[depot]),
            guest_trips=guests[depot] if reload.any_depot else None,
            existing=bool(problem.depots.existing[depot]),
            carried=carried[depot] if reload.facilities or reload.any_depot else None,
            size=sizes.get(name),
            **figures,
        )


def owned_vehicles(days: Sequence[Day]) -> Iterator[OwnedVehicles]:
    problem, most = days[0].problem, dict[tuple[int, int], tuple[int, str | None]]()
    for day in days if _owns(days) else ():
        for pair, count in Counter(each.route[:2] for each in day.schedules).items():
            if count > most.get(pair, (0,))[0]:
                most[pair] = count, day.id
    for (depot, vehicle), need in sorted(most.items()):
        yield OwnedVehicles(problem.depots.ids[depot], problem.vehicles.ids[vehicle], *need)


def _owns(days: Sequence[Day]) -> bool:
    return days[0].id is not None or bool(days[0].problem.vehicles.owning_cost.any())


def vehicle_uses(days: Sequence[Day]) -> Iterator[VehicleUse]:
    problem, owned = days[0].problem, list(owned_vehicles(days))
    for name, row in problem.vehicles.row_of.items():
        work = {
            day: [(1, x.load, x.distance) for x in day.schedules if x.route.vehicle == row]
            for day in days
        }
        count = max(day.problem.vehicles.count[row] for day in days)
        fleet = sum(each.owned for each in owned if each.vehicle == name) if _owns(days) else None
        yield _vehicle_use(name, "customers", count, work, fleet)
    if isinstance(truck := problem.supply, RoutedSupply | ShuttledSupply):
        work = {day: list(_supply_work(day)) for day in days}
        yield _vehicle_use(truck.vehicle, "depots", truck.count, work, None)


Work = tuple[int, float, float]  # routes, their load and their distance


def _vehicle_use(
    name: str, serves: str, count: float, work: dict[Day, list[Work]], owned: int | None
) -> VehicleUse:
    routes, load, distance = (
        math.fsum(day.weight * each[figure] for day, own in work.items() for each in own)
        for figure in range(3)
    )
    most = max(sum(each[0] for each in own) for own in work.values())
    return VehicleUse(name, serves, most, finite(count), routes, load, distance, owned)


def _supply_work(day: Day) -> Iterator[Work]:
    scheduled, supply = day.verdict.scheduled, day.problem.supply
    assert supply is not None

    def length(*path: int) -> float:
        arcs = (float(supply.travel.distances(*arc)) for arc in pairwise(path))
        return math.fsum(filter(math.isfinite, arcs))

    for plant, depots in scheduled.plan.supply_routes:
        load = math.fsum(scheduled.depot_loads[depot] for depot in {*depots})
        yield 1, load, length(plant, *depots, plant)
    made = zip(scheduled.plan.shipments, scheduled.plan.supply_trips(day.problem), strict=False)
    for (plant, depot, amount), trips in made:
        yield trips, amount, trips * length(plant, depot, plant)


def site_uses(days: Sequence[Day]) -> Iterator[SiteUse]:
    calls, amounts = defaultdict[int, float](float), defaultdict[int, float](float)
    for day in days:
        first, plan = day.problem.customer_nodes.stop, day.verdict.scheduled.plan
        stops = [stop for route in plan.routes for stop in route.stops if stop >= first]
        stops += [each.plant for each in plan.shipments] + [x.plant for x in plan.supply_routes]
        for stop in stops:
            calls[stop - first] += day.weight
        demand = day.problem.nodes.demand
        for trip in (trip for own in day.trips for trip in own if trip.place >= first):
            amounts[trip.place - first] += day.weight * float(sum(trip.parts(demand)))
        for plant, _, amount in day.supplied:
            amounts[plant - first] += day.weight * amount
    kinds = zip(("facility", "station", "plant"), days[0].problem.places[2:], strict=True)
    for site, (kind, name) in enumerate((kind, name) for kind, own in kinds for name in own.ids):
        yield SiteUse(kind, name, calls[site], None if kind == "station" else amounts[site])


def period_uses(problem: Problem, days: Sequence[Day]) -> Iterator[PeriodUse]:
    for day in days if problem.periods else ():
        verdict, ids = day.verdict, day.problem.node_ids
        plan, once = verdict.scheduled.plan, {x.name for x in day.problem.rules.rules if x.once}
        unserved = (ids[node] for node in sorted(plan.unserved))
        yield PeriodUse(
            day.id or "",
            float(day.weight),
            verdict.cost,
            tuple(name for name in unserved if name not in problem.patterns),
            {part: amount for part, amount in verdict.costs.items() if amount},
            {name: amount for name, amount in verdict.totals.items() if name not in once},
            routes=len(plan.routes),
            customers=len({node for own in day.trips for trip in own for node in trip.customers}),
            load=math.fsum(each.load for each in day.schedules),
            distance=math.fsum(each.distance for each in day.schedules),
            depot_loads={ids[d]: day.loads[d] for d in sorted(plan.open_depots)},
        )

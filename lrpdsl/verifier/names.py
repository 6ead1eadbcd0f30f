"""From a plan's ids to node numbers."""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Sequence
from itertools import chain

from attrs import evolve

from lrpdsl.features.skipping import skip_costs
from lrpdsl.features.wording import counted
from lrpdsl.problem import (
    NodePlan,
    NodeRoute,
    NodeShipment,
    NodeSupplyRoute,
    Plan,
    Problem,
    Route,
    did_you_mean,
)
from lrpdsl.problem.sizes import NO_SIZE, allowed_sizes
from lrpdsl.problem.values import folded

# A suggestion compares an id with every row, so only the first few unknown ids get one.
MOST_SUGGESTIONS = 5


def spelling_in(problem: Problem) -> Callable[[str], str]:
    """Gives an id in a plan's file as the spec has it. Letter case counts only between two ids."""
    ids: dict[str, set[str]] = defaultdict(set)
    for name in (*problem.node_ids, *problem.vehicles.ids):
        ids[folded(name)].add(name)
    spellings = {key: names.pop() for key, names in ids.items() if len(names) == 1}
    return lambda name: spellings.get(folded(name), name)


def hosts(routes: Sequence[Route]) -> list[str]:
    """The depots at which routes reload or unload."""
    return [stop.id for route in routes for stop in route.stops if stop.kind == "depot"]


def to_nodes(problem: Problem, plan: Plan) -> NodePlan:
    """`plan` by node number, less whatever has an unknown id. `verify` reports those."""
    if problem.periods:
        days = plan.by_period([period.id for period in problem.periods])
        return NodePlan.over_periods(
            [to_nodes(period.problem, days[period.id]) for period in problem.periods]
        )
    return resolve(problem, plan)[0]


def resolve(
    problem: Problem, plan: Plan, all_customers: Container[str] = ()
) -> tuple[NodePlan, list[str], set[int]]:
    """`to_nodes`, with a sentence for each unknown id, and the stops of the routes left out.

    If `problem` is one period, `all_customers` are those of the whole study.
    """
    names = _IdLookup(problem, all_customers)
    open_depots = names.known("depot", *dict.fromkeys(plan.open_depots))
    routes, shipments, tours, left_out = [], [], [], set()
    amounts, trips = list[list[float | None]](), list[int | None]()
    for route in plan.routes:
        heads = names.known("depot", route.depot) + names.known("vehicle", route.vehicle)
        known = [(node, stop) for stop in route.stops for node in names.known(stop.kind, stop.id)]
        stops = [node for node, _ in known]
        if len(heads) == 2:
            routes.append(NodeRoute(heads[0], heads[1], tuple(stops)))
            amounts.append([stop.amount if stop.kind == "customer" else None for _, stop in known])
        else:
            left_out.update(stops)
    for shipment in plan.shipments:
        ends = names.known("plant", shipment.plant) + names.known("depot", shipment.depot)
        if len(ends) == 2:
            shipments.append(NodeShipment(ends[0], ends[1], shipment.amount))
            trips.append(shipment.trips)
    for tour in plan.supply_routes:
        depots = names.known("depot", *tour.depots)
        tours += [NodeSupplyRoute(plant, depots) for plant in names.known("plant", tour.plant)]
    served = left_out.union(*(route.stops for route in routes))
    skipped = (customer for customer in skip_costs(problem) if customer not in served)
    unserved = tuple(sorted({*names.known("customer", *plan.unserved), *skipped}))
    shares, stated = _shares(problem, routes, amounts), tuple(trips) * (set(trips) != {None})
    resolved = NodePlan(
        open_depots, tuple(routes), tuple(shipments), tuple(tours), unserved, shares, stated
    )
    resolved = evolve(resolved, sizes=_sizes(problem, plan, names))
    sentences = list(names.unknown.values())
    if unpriced := len(plan.routes) - len(routes):
        sentences.append(
            f"the price leaves out {counted(unpriced, 'route')} with an unknown depot or vehicle"
        )
    return resolved, sentences, left_out


def _sizes(problem: Problem, plan: Plan, names: "_IdLookup") -> tuple[int, ...]:
    """An open depot's only size need not be named."""
    numbers = {folded(size.name): number for number, size in enumerate(problem.sizes)}
    sizes = [NO_SIZE] * len(problem.depots)
    for depot in names.known("depot", *plan.open_depots) if problem.sizes else ():
        if len(allowed := allowed_sizes(problem, depot)) == 1:
            sizes[depot] = allowed[0]
    for name, size in plan.depot_sizes.items():
        if folded(size) not in numbers:
            hint = did_you_mean(size, [each.name for each in problem.sizes])
            names.unknown["size", size] = f"the spec has no size '{size}'" + f"; {hint}" * bool(
                hint
            )
        for depot in names.known("depot", name):
            sizes[depot] = numbers.get(folded(size), NO_SIZE)
    return tuple(sizes) if problem.sizes else ()


def _shares(
    problem: Problem, routes: Sequence[NodeRoute], amounts: Sequence[Sequence[float | None]]
) -> tuple[tuple[float, ...], ...]:
    """If just one visit of an order has no amount, it takes the rest."""
    if all(amount is None for own in amounts for amount in own):
        return ()
    visits = [
        list(zip(route.stops, own, strict=True)) for route, own in zip(routes, amounts, strict=True)
    ]
    stated: dict[int, list[float | None]] = defaultdict(list)
    for node, amount in chain(*visits):
        stated[node].append(amount)

    def share(node: int, amount: float | None) -> float:
        size = float(problem.order_sizes[node])
        if amount is None and stated[node].count(None) == 1:
            amount = max(0.0, size - math.fsum(filter(None, stated[node])))
        return 1.0 if amount is None else amount / size

    return tuple(tuple(share(*visit) for visit in own) for own in visits)


class _IdLookup:
    def __init__(self, problem: Problem, all_customers: Container[str]) -> None:
        self._all_customers = all_customers
        self.tables = {
            "depot": (problem.depots, 0),
            "customer": (problem.customers, problem.customer_nodes.start),
            "facility": (problem.facilities, problem.facility_nodes.start),
            "station": (problem.stations, problem.station_nodes.start),
            "plant": (problem.plants, problem.plant_nodes.start),
            "vehicle": (problem.vehicles, 0),
        }
        self.unknown: dict[tuple[str, str], str] = {}

    def known(self, kind: str, *ids: str) -> tuple[int, ...]:
        """The numbers of those `ids` that exist. The others are noted."""
        table, first = self.tables[kind]
        for name in ids:
            if name not in table.row_of and (kind, name) not in self.unknown:
                self.unknown[kind, name] = self._complaint(kind, name, table.ids)
        return tuple(first + table.row_of[name] for name in ids if name in table.row_of)

    def _complaint(self, kind: str, name: str, ids: Sequence[str]) -> str:
        if kind == "customer" and name in self._all_customers:
            return f"customer {name} is not one of that period's"
        hint = did_you_mean(name, ids) if len(self.unknown) < MOST_SUGGESTIONS else ""
        what = "vehicle that serves customers named" if kind == "vehicle" else kind
        return f"the spec has no {what} '{name}'" + f"; {hint}" * bool(hint)

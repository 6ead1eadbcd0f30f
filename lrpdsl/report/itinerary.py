"""What a result keeps of its problem: the verified plan in detail, and the spec's warnings."""

from collections import Counter, defaultdict

from attrs import frozen

from lrpdsl.features.breaks import break_times, takes_breaks
from lrpdsl.features.rules.data import RuleData
from lrpdsl.features.trips import trips
from lrpdsl.problem import TOLERANCE, Problem, Route, Schedule, Verdict
from lrpdsl.problem.expressions import Binary, Literal
from lrpdsl.problem.rules import Column, Rule, Sum
from lrpdsl.report.proof import finite

TIME_FIELDS = ("max_duration", "time_cost", "overtime_cost")  # of vehicles
# These are None, and in no row or document, unless the spec has what they tell of.
OPTIONAL = ("collected", "amount", "breaks", "trips", "guest_trips", "size")


@frozen
class Visit:
    kind: str
    id: str
    distance: float  # from the stop before
    arrival: float
    start: float
    departure: float
    late: float
    delivered: float
    load: float  # on board when it leaves
    collected: float | None = None
    amount: float | None = None  # where an order is shared


@frozen
class Break:
    leg: int  # how many stops come before it
    start: float
    end: float


@frozen
class Journey:
    depot: str
    vehicle: str
    distance: float
    departure: float
    end: float
    duration: float
    load: float  # all that it delivers
    measures: dict[str, float]  # the same, for each further kind of load
    return_distance: float | None  # from the last stop, if it returns
    stops: tuple[Visit, ...]
    collected: float | None = None
    breaks: tuple[Break, ...] | None = None

    @property
    def customers(self) -> set[str]:
        return {stop.id for stop in self.stops if stop.kind == "customer"}


@frozen
class DepotUse:
    depot: str
    open: bool
    routes: int
    customers: int
    load: float
    capacity: float | None
    guest_trips: int | None = None  # that it loads for other depots' routes
    size: str | None = None


@frozen
class Itinerary:
    routes: tuple[Journey, ...] = ()  # in the order of the plan's routes
    depots: tuple[DepotUse, ...] = ()
    timed: bool = False  # whether time plays a part in the problem
    clock_times: bool = False
    warnings: tuple[str, ...] = ()  # about the spec
    stated_costs: tuple[str, ...] = ()  # the name of each `cost`
    unchosen: tuple[str, ...] = ()  # unserved customers in whose place another is served

    def calls(self, kind: str) -> Counter[str]:
        """How often the routes stop at each place of one kind."""
        stops = (stop for route in self.routes for stop in route.stops)
        return Counter(stop.id for stop in stops if stop.kind == kind)


def itinerary(problem: Problem, verdict: Verdict | None) -> Itinerary:
    warnings = tuple(
        f"{each.location}: {each.message}" if each.location else each.message
        for each in problem.warnings
    )
    if verdict is None:
        return Itinerary(warnings=warnings)
    scheduled = verdict.scheduled
    problem = problem.sized(scheduled.plan.sizes)
    schedules = sorted(scheduled.schedules, key=lambda schedule: schedule.route)
    named = scheduled.plan.named(problem).routes
    limited = any(name in problem.vehicles.given for name in TIME_FIELDS)
    timed = problem.windows != "none" or problem.clock_times or limited
    timed = timed or bool(problem.rules.timed)
    collects, rests = bool(problem.nodes.pickup.any()), timed and bool(takes_breaks(problem).any())
    routes = tuple(
        _journey(problem, route, schedule, collects, rests)
        for route, schedule in zip(named, schedules, strict=True)
    )
    return Itinerary(
        routes,
        _depots(problem, verdict),
        timed,
        problem.clock_times,
        warnings,
        stated_costs=tuple(rule.name for rule in problem.rules.stating("cost")),
        unchosen=_unchosen(problem, verdict),
    )


def _unchosen(problem: Problem, verdict: Verdict) -> tuple[str, ...]:
    """The unserved who cost nothing, where a rule has another of their group served."""
    unserved, data = set(verdict.scheduled.plan.unserved), RuleData(problem)
    alternatives = {
        node
        for rule in problem.rules.stating("require")
        if rule.grouped == "customers" and _asks_for_one(rule) and not rule.where
        for group in data.groups(rule)
        for node in group
        if node in unserved and not problem.nodes.skip_cost[node]
    }
    return tuple(problem.node_ids[node] for node in sorted(alternatives))


def _asks_for_one(rule: Rule) -> bool:
    match rule.expression:
        case Binary(operator="==" | ">=", left=Sum(term=Column("state")), right=Literal(1)):
            return True
    return False


def _journey(
    problem: Problem, route: Route, schedule: Schedule, collects: bool, rests: bool
) -> Journey:
    timing, demand, pickup = problem.timing, problem.nodes.demand, problem.nodes.pickup
    shares = schedule.shares or (1.0,) * len(route.stops)
    returns = problem.vehicles.returns[schedule.route.vehicle]
    visits = tuple(
        Visit(
            stop.kind,
            stop.id,
            distance=float(schedule.legs[i]),
            arrival=float(schedule.arrivals[i]),
            start=float(schedule.starts[i]),
            departure=float(schedule.starts[i] + timing.service[node]),
            late=float(late if (late := schedule.starts[i] - timing.due[node]) > TOLERANCE else 0),
            delivered=_part(demand[node], shares[i]),
            load=float(schedule.loads[i + 1]),
            collected=_part(pickup[node], shares[i]) if collects else None,
            amount=stop.amount,
        )
        for i, (stop, node) in enumerate(zip(route.stops, schedule.route.stops, strict=True))
    )
    return Journey(
        route.depot,
        route.vehicle,
        distance=float(schedule.distance),
        departure=float(schedule.departure),
        end=float(schedule.arrivals[-1]),
        duration=float(schedule.duration),
        load=float(schedule.load),
        measures={
            name: float(problem.nodes[name][list(schedule.route.stops)] @ shares)
            for name in problem.measures
        },
        return_distance=float(schedule.legs[-1]) if returns else None,
        stops=visits,
        collected=sum(visit.collected or 0.0 for visit in visits) if collects else None,
        breaks=tuple(Break(*each) for each in break_times(problem, schedule)) if rests else None,
    )


def _part(whole: float, share: float) -> float:
    """Rounding restores the plain number that a share blurs."""
    return float(whole if share == 1 else f"{whole * share:.15g}")


def _depots(problem: Problem, verdict: Verdict) -> tuple[DepotUse, ...]:
    plan = verdict.scheduled.plan
    opened, customers = set(plan.open_depots), problem.customer_nodes
    sizes = plan.size_names(problem)
    routes, guests, served = Counter[int](), Counter[int](), defaultdict[int, set[int]](set)
    for route in plan.routes:
        routes[route.depot] += 1
        served[route.depot].update(stop for stop in route.stops if stop in customers)
        guests.update(trip.place for trip in trips(problem, route) if trip.place != route.depot)
    return tuple(
        DepotUse(
            name,
            open=depot in opened,
            routes=routes[depot],
            customers=len(served[depot]),
            load=float(verdict.scheduled.depot_loads[depot]),
            capacity=finite(problem.depots.capacity[depot]),
            guest_trips=guests[depot] if problem.reload.any_depot else None,
            size=sizes.get(name),
        )
        for depot, name in enumerate(problem.depots.ids)
    )

"""What a result keeps of its problem: the verified plan in detail, and the spec's warnings."""

from collections import Counter

from attrs import frozen

from lrpdsl.problem import TOLERANCE, Problem, Route, Schedule, Verdict
from lrpdsl.report.proof import finite

TIME_FIELDS = ("max_duration", "time_cost", "overtime_cost")  # of vehicles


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


@frozen
class DepotUse:
    depot: str
    open: bool
    routes: int
    customers: int
    load: float
    capacity: float | None


@frozen
class Itinerary:
    routes: tuple[Journey, ...] = ()  # in the order of the plan's routes
    depots: tuple[DepotUse, ...] = ()
    timed: bool = False  # whether time plays a part in the problem
    clock_times: bool = False
    warnings: tuple[str, ...] = ()  # about the spec


def itinerary(problem: Problem, verdict: Verdict | None) -> Itinerary:
    warnings = tuple(
        f"{each.location}: {each.message}" if each.location else each.message
        for each in problem.warnings
    )
    if verdict is None:
        return Itinerary(warnings=warnings)
    scheduled = verdict.scheduled
    schedules = sorted(scheduled.schedules, key=lambda schedule: schedule.route)
    named = scheduled.plan.named(problem).routes
    routes = tuple(_journey(problem, *pair) for pair in zip(named, schedules, strict=True))
    limited = any(name in problem.vehicles.given for name in TIME_FIELDS)
    timed = problem.windows != "none" or problem.clock_times or limited
    return Itinerary(routes, _depots(problem, verdict), timed, problem.clock_times, warnings)


def _journey(problem: Problem, route: Route, schedule: Schedule) -> Journey:
    timing, demand = problem.timing, problem.nodes.demand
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
            delivered=float(demand[node]),
            load=float(schedule.loads[i + 1]),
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
            name: float(problem.nodes[name][list(schedule.route.stops)].sum())
            for name in problem.measures
        },
        return_distance=float(schedule.legs[-1]) if returns else None,
        stops=visits,
    )


def _depots(problem: Problem, verdict: Verdict) -> tuple[DepotUse, ...]:
    plan = verdict.scheduled.plan
    opened, customers = set(plan.open_depots), problem.customer_nodes
    routes, served = Counter[int](), Counter[int]()
    for route in plan.routes:
        routes[route.depot] += 1
        served[route.depot] += sum(stop in customers for stop in route.stops)
    return tuple(
        DepotUse(
            name,
            open=depot in opened,
            routes=routes[depot],
            customers=served[depot],
            load=float(verdict.scheduled.depot_loads[depot]),
            capacity=finite(problem.depots.capacity[depot]),
        )
        for depot, name in enumerate(problem.depots.ids)
    )

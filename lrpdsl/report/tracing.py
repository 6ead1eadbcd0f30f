"""From a verdict to an itinerary."""

from collections.abc import Iterator

from attrs import evolve

from lrpdsl.features.breaks import break_times, takes_breaks
from lrpdsl.features.rules.data import RuleData
from lrpdsl.problem import TOLERANCE, Problem, Route, Schedule, Verdict
from lrpdsl.problem.expressions import Binary, Literal
from lrpdsl.problem.rules import Column, Rule, Sum
from lrpdsl.report.days import Day, days_of
from lrpdsl.report.itinerary import Break, Itinerary, Journey, Visit
from lrpdsl.report.serving import CostToServe, by_part
from lrpdsl.report.uses import depot_uses, owned_vehicles, period_uses, site_uses, vehicle_uses

TIME_FIELDS = ("max_duration", "time_cost", "overtime_cost")  # of vehicles


def itinerary(problem: Problem, verdict: Verdict | None) -> Itinerary:
    warnings = tuple(
        f"{each.location}: {each.message}" if each.location else each.message
        for each in problem.warnings
    )
    if verdict is None:
        return Itinerary(warnings=warnings)
    days = days_of(problem, verdict)
    first, problems = days[0].problem, {day.problem for day in days}
    timed = any(name in first.vehicles.given for name in TIME_FIELDS) or bool(first.rules.timed)
    timed = timed or any(each.windows != "none" or each.clock_times for each in problems)
    collects = any(each.nodes.pickup.any() for each in problems)
    rests = timed and any(takes_breaks(each).any() for each in problems)
    serving = CostToServe(problem, days, verdict)
    routes = tuple(
        evolve(journey, **figures)
        for journey, figures in zip(_journeys(days, collects, rests), serving.routes(), strict=True)
    )
    unchosen = (name for day in days for name in _unchosen(day.problem, day.verdict))
    return Itinerary(
        routes,
        tuple(depot_uses(problem, days, serving)),
        timed,
        problem.clock_times,
        warnings,
        stated_costs=tuple(rule.name for rule in first.rules.stating("cost")),
        unchosen=tuple(dict.fromkeys(unchosen)),
        customers=tuple(serving.customers()),
        vehicles=tuple(vehicle_uses(days)),
        owned=tuple(owned_vehicles(days)),
        sites=tuple(site_uses(days)),
        periods=tuple(period_uses(problem, days)),
        paid_once=by_part(verdict.charges, verdict.costs) if problem.periods else {},
        unloading=problem.reload.unloading,
    )


def _journeys(days: list[Day], collects: bool, rests: bool) -> Iterator[Journey]:
    for day in days:
        named = day.verdict.scheduled.plan.named(day.problem).routes
        for route, schedule in zip(named, day.schedules, strict=True):
            yield evolve(_journey(day.problem, route, schedule, collects, rests), period=day.id)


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

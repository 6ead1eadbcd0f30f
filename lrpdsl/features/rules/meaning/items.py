"""The legs, stops, routes, depots, customers and groups of a plan, as rules read them."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from lrpdsl.features.rules.meaning.interpreter import Item, Reader, interpreter_of
from lrpdsl.problem import Problem, Schedule, ScheduledPlan
from lrpdsl.problem.rules import SUMMED, Rule
from lrpdsl.problem.values import BadValueError


class Items:
    def __init__(self, problem: Problem, scheduled: ScheduledPlan) -> None:
        self.problem, self.scheduled = problem, scheduled

    def of(self, rule: Rule) -> Sequence[Item]:
        """One for each time that the rule is judged."""
        if rule.scope == "plan":
            return [{f"all {name}": getattr(self, name) for name in SUMMED}]
        if rule.scope != "group":
            return list(getattr(self, f"{rule.scope}s"))
        by_node = {item["place"]: item for item in getattr(self, rule.grouped)}
        return [
            {"place": nodes[0], f"all {rule.grouped}": [by_node[node] for node in nodes]}
            for nodes in interpreter_of(self.problem).data.groups(rule)
        ]

    @cached_property
    def routes(self) -> list[Item]:
        return [route_item(self.problem, schedule) for schedule in self.scheduled.schedules]

    @cached_property
    def legs(self) -> list[Item]:
        return [leg for route in self.routes for leg in route["all legs"]]

    @cached_property
    def stops(self) -> list[Item]:
        return [stop for route in self.routes for stop in route["all stops"]]

    @cached_property
    def depots(self) -> list[Item]:
        plan = self.scheduled.plan
        sent, opened = Counter(route.depot for route in plan.routes), set(plan.open_depots)
        return [
            {"place": depot, "state": depot in opened, "load": load, "routes": sent[depot]}
            for depot, load in enumerate(self.scheduled.depot_loads)
        ]

    @cached_property
    def customers(self) -> list[Item]:
        served = {stop for route in self.scheduled.plan.routes for stop in route.stops}
        return [{"place": node, "state": node in served} for node in self.problem.customer_nodes]


def route_item(problem: Problem, schedule: Schedule) -> Item:
    route, reader = schedule.route, interpreter_of(problem).reader
    starts, on_legs, at_stops = (
        {name: reader(getattr(track, step)) for name, track in problem.rules.tracks.items()}
        for step in ("start", "leg", "stop")
    )
    shared: Item = {"route": route, "vehicle": route.vehicle, "depot": route.depot}
    shared["schedule"] = schedule
    tracks = _advance(starts, dict(shared), {})
    path = [route.depot, *route.stops] + [route.depot] * bool(
        problem.vehicles.returns[route.vehicle]
    )
    legs, stops = [], []
    for position, end in enumerate(path[1:]):
        leg = shared | {"from": path[position], "to": end, "load": schedule.loads[position]}
        leg["distance"], leg["time"] = schedule.legs[position], schedule.drives[position]
        tracks = _advance(on_legs, leg, tracks)
        legs.append(leg)
        if position < len(route.stops):
            stop = shared | {"place": end, "load": schedule.loads[position + 1]}
            stop["elapsed"] = schedule.starts[position] - schedule.departure
            tracks = _advance(at_stops, stop, tracks)
            stops.append(stop)
    figures = {"distance": schedule.distance, "duration": schedule.duration, "load": schedule.load}
    return shared | figures | {"tracks": tracks, "all legs": legs, "all stops": stops}


def _advance(steps: dict[str, Reader], item: Item, before: dict[str, float]) -> dict[str, float]:
    """Every step reads the tracks as they were before it. The item keeps them as they are after."""
    item["tracks"], after = before, {}
    for name, step in steps.items():
        try:
            after[name] = step(item)[0]
        except BadValueError:  # only where no valid route goes, or in a track for totals
            after[name] = before.get(name, math.inf)
    item["tracks"] = after
    return after

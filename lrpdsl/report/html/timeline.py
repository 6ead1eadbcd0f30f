"""Each route along one axis: time, or distance where time plays no part."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from lrpdsl.problem import TOLERANCE, Problem
from lrpdsl.report.html.charts import CLOCK_STEPS, axis
from lrpdsl.report.html.routes import ShownRoute
from lrpdsl.report.itinerary import Visit
from lrpdsl.report.layout import clock, money, quantity

MOST_LEVELS = 30  # beyond this many stops, a strip's windows would blur into one
STOP_KINDS = {"customer": "service", "depot": "reload", "facility": "reload", "station": "call"}
HOURS = ("grace", "window", "shut")  # the spans that are a place's, not a vehicle's

Format = Callable[[float], str]


class Span(NamedTuple):
    kind: str  # grace, window, shut, rest, wait, service, late, reload or call
    left: float
    right: float


class Lane(NamedTuple):
    """One stop on the timeline."""

    visit: Visit
    moments: list[str]  # its arrival, start and departure; or the distance so far
    window: str
    amount: str  # served, loaded or unloaded
    spans: list[Span]  # from the back to the front; the last is the stop itself


class Timeline:
    def __init__(self, problem: Problem, routes: Sequence[ShownRoute], timed: bool) -> None:
        self.timed = timed
        self.windows = problem.windows != "none"
        self.in_minutes = in_minutes = timed and (problem.in_minutes or problem.clock_times)
        self.duration: Format = _hours_and_minutes if in_minutes else quantity
        self.moment: Format = clock if problem.clock_times else self.duration
        ends = [end for route in routes for end in self._ends(route)] or [0.0]
        steps, label = (CLOCK_STEPS, self.moment) if in_minutes else ((), None)
        self.axis = axis(ends, margin=0.03, steps=steps, label=label)
        self.lanes = {route.number: list(self._lanes(route)) for route in routes}
        self.strips = {route.number: self._strip(route) for route in routes}
        self.kinds = {kind for strip in self.strips.values() for kind in strip}
        self.kinds |= {span.kind for lane in chain(*self.lanes.values()) for span in lane.spans}

    def levels(self, route: ShownRoute) -> int:
        """With windows, a strip steps down at each stop, so that they do not cover each other."""
        return min(len(route.nodes), MOST_LEVELS) if self.windows else 1

    def _ends(self, route: ShownRoute) -> tuple[float, float]:
        journey = route.journey
        return (journey.departure, journey.end) if self.timed else (0.0, journey.distance)

    def _lanes(self, route: ShownRoute) -> Iterator[Lane]:
        driven = 0.0
        for leg, (node, visit) in enumerate(zip(route.nodes, route.journey.stops, strict=True)):
            driven += visit.distance
            kind = "late" if visit.late else STOP_KINDS[visit.kind]
            amount = visit.delivered if visit.kind == "customer" else route.handled[leg + 1]
            shown = "" if visit.kind == "station" else quantity(amount)
            if not self.timed:
                yield Lane(visit, [money(driven)], "", shown, [self._span(kind, driven, driven)])
                continue
            window, spans = self._window(route, node) if visit.kind == "customer" else ("", [])
            spans += self._breaks(route, leg)
            if visit.start > visit.arrival + TOLERANCE:
                spans.append(self._span("wait", visit.arrival, visit.start))
            spans.append(self._span(kind, visit.start, visit.departure))
            moments = [self.moment(x) for x in (visit.arrival, visit.start, visit.departure)]
            yield Lane(visit, moments, window, shown, spans)

    def _breaks(self, route: ShownRoute, leg: int) -> list[Span]:
        breaks = route.journey.breaks or ()
        return [self._span("rest", each.start, each.end) for each in breaks if each.leg == leg]

    def _window(self, route: ShownRoute, node: int) -> tuple[str, list[Span]]:
        timing = route.problem.timing
        opens, last = timing.earliest[node], timing.last[node]
        closes = min(timing.due[node], last)
        if closes == math.inf and not opens:
            return "", []
        spans = [self._span("grace", closes, last)] * bool(closes < last < math.inf)
        spans.append(self._span("window", opens, max(opens, closes)))
        if hours := timing.spans.get(node):
            spans += [self._span("shut", one[1], other[0]) for one, other in pairwise(hours)]
            due = [f"due {self.moment(closes)}"] * bool(closes < last)
            return "\n".join([self.period(*each) for each in hours] + due), spans
        if closes == math.inf:
            return f"from {self.moment(opens)}", spans
        if not opens:
            return f"until {self.moment(closes)}", spans
        return self.period(opens, closes), spans

    def period(self, start: float, end: float) -> str:
        return f"{self.moment(start)}\N{EN DASH}{self.moment(end)}"

    def _span(self, kind: str, start: float, end: float) -> Span:
        return Span(kind, self.axis.within(start), self.axis.within(end))

    def _strip(self, route: ShownRoute) -> dict[str, str]:
        """The whole route as a path for each kind of span. A level is one unit high."""
        lanes, levels = self.lanes[route.number], self.levels(route)
        start, end = map(self.axis.at, self._ends(route))
        paths = defaultdict[str, str](str, self._backdrop(route))
        paths["drive"] = f"M{start} 0.5"
        for order, lane in enumerate(lanes):
            level = order % levels
            busy = [span for span in lane.spans if span.kind not in HOURS]
            paths["drive"] += f"L{busy[0].left} {level}.5H{busy[-1].right}"
            homeward = self._breaks(route, len(lanes)) if lane is lanes[-1] else []
            for kind, left, right in (s for s in lane.spans + homeward if s.kind != "grace"):
                paths[kind] += f"M{left} {level}.15H{right}v.7H{left}z"
        paths["drive"] += f"H{end}"
        order_drawn = ("off", "overtime", "window", "shut", "drive", "wait")
        return {kind: paths.pop(kind) for kind in order_drawn if kind in paths} | paths

    def _backdrop(self, route: ShownRoute) -> dict[str, str]:
        """The hours in which the route may not be out, and its overtime."""
        (opens, closes), end = route.hours, route.journey.end
        spans = [self._span("off", closes, math.inf)]
        if self.timed:
            spans.append(self._span("off", 0.0, opens))
            spans.append(self._span("overtime", end - route.overtime, end))
        paths = defaultdict[str, str](str)
        for kind, left, right in spans:
            if right > left:
                paths[kind] += f"M{left} 0H{right}V{self.levels(route)}H{left}z"
        return paths


def _hours_and_minutes(length: float) -> str:
    if 0 < length < 1:
        return "<1 min"
    hours, minutes = divmod(round(length), 60)
    return f"{hours:,} h {minutes:02}" if hours else f"{minutes} min"

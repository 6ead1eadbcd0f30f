"""Axes, and the chart of cost and bound over time. Positions are percentages of an axis."""

import math
from collections.abc import Callable, Iterable, Sequence

from attrs import frozen

from lrpdsl.report.result import Result

CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)  # minutes
MOST_TICKS = 8
LEAST_COST_RANGE = 0.01  # of the cost

Points = Sequence[tuple[float, float]]


@frozen
class Axis:
    low: float
    high: float
    step: float
    label: Callable[[float], str]

    def at(self, value: float) -> float:
        return round(100 * (value - self.low) / (self.high - self.low), 2)

    def within(self, value: float) -> float:
        """As `at`, but held to the axis."""
        return self.at(min(max(value, self.low), self.high))

    @property
    def ticks(self) -> list[tuple[float, str]]:
        first, last = math.ceil(self.low / self.step), math.floor(self.high / self.step)
        values = [number * self.step for number in range(first, last + 1)]
        return [(self.at(value), self.label(value)) for value in values]


def axis(
    values: Iterable[float],
    *,
    margin: float = 0.0,
    steps: Sequence[float] = (),
    label: Callable[[float], str] | None = None,
) -> Axis:
    """An axis over `values`, with ticks at one of `steps` if any is long enough."""
    ordered = sorted(values)
    low, high = ordered[0], ordered[-1]
    if high - low <= 1e-9 * max(abs(high), 1.0):
        high += max(abs(high) / 100, 1.0)
    low, high = low - margin * (high - low), high + margin * (high - low)
    least = (high - low) / MOST_TICKS
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(each for each in (*steps, *(decade * n for n in (1, 2, 5, 10))) if each >= least)
    decimals = max(0, -math.floor(math.log10(step)))
    return Axis(low, high, step, label or (lambda value: f"{value:,.{decimals}f}"))


def cost_axis(values: Iterable[float], margin: float) -> Axis:
    """Long enough that a difference in rounding does not look like a difference in cost."""
    ordered = sorted(values)
    middle = (ordered[0] + ordered[-1]) / 2
    reach = abs(middle) * LEAST_COST_RANGE / 2
    return axis([*ordered, middle - reach, middle + reach], margin=margin)


@frozen
class Chart:
    x: Axis
    y: Axis

    def path(self, points: Points) -> str:
        return "M" + "L".join(f"{self.x.at(x)} {100 - self.y.at(y):.2f}" for x, y in points)

    def steps(self, points: Points, until: float) -> str:
        """A line that holds each value until the next, with at most a few hundred steps."""
        (x, y), *rest = points
        columns = {round(self.x.at(x) * 4) / 4: y for x, y in rest}
        moves = (f"H{x}V{100 - self.y.at(y):.2f}" for x, y in columns.items())
        return self.path([(x, y)]) + "".join(moves) + f"H{self.x.at(until)}"


@frozen
class History:
    chart: Chart
    lines: dict[str, tuple[str, str]]  # for "cost" and "bound", where known: a path and its end
    cropped: bool


def history(result: Result) -> History | None:
    events = result.history
    series = {
        "cost": [(each.seconds, each.cost) for each in events if each.cost is not None],
        "bound": [(e.seconds, e.lower_bound) for e in events if e.lower_bound is not None],
    }
    series = {name: points for name, points in series.items() if points}
    if not series:
        return None
    # The first plans and bounds are far off, and would flatten the part that matters.
    finals = [points[-1][1] for points in series.values()]
    reach = max(max(finals) - min(finals), abs(finals[0]) / 10)
    values = [value for points in series.values() for _, value in points]
    held = [min(max(value, min(finals) - reach), max(finals) + reach) for value in values]
    end = max(result.seconds, events[-1].seconds)
    chart = Chart(axis([0.0, end * 1.02]), cost_axis(held, 0.08))
    cropped = min(values) < chart.y.low or max(values) > chart.y.high
    lines = {
        name: (chart.steps(points, end), chart.path([(end, points[-1][1])]))
        for name, points in series.items()
    }
    return History(chart, lines, cropped)

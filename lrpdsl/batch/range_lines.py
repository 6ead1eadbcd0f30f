"""A sweep's scenarios along a range, to which the search for changes adds its own."""

from collections.abc import Iterator, Mapping

from lrpdsl.batch.break_even import BreakEven
from lrpdsl.batch.envelope import Envelope
from lrpdsl.batch.grid import Point, ScenarioGrid, as_numbers, label_of
from lrpdsl.batch.ranges import ParamRange
from lrpdsl.problem import Plan
from lrpdsl.report import Result
from lrpdsl.report.break_even import RangeFindings


class RangeLine:
    """The scenarios that differ only in the parameter that has a range."""

    def __init__(self, grid: ScenarioGrid, span: ParamRange, first: Point) -> None:
        self.grid, self.span, self.first = grid, span, first
        self.points = {x: grid.add(first, span.name, span.text(x)) for x in (span.low, span.high)}
        self.envelope = Envelope(span, lambda x: grid.varied(first, span.name, span.text(x)))

    def next(self, results: Mapping[Point, Result]) -> Iterator[tuple[Point, Plan | None]]:
        """The points to solve now, each with its warm start."""
        for value, near in self._state(results).wanted().items():
            self.points[value] = self.grid.add(self.first, self.span.name, self.span.text(value))
            yield self.points[value], near.plan

    def findings(self, results: Mapping[Point, Result], is_one_of_many: bool) -> RangeFindings:
        span, state = self.span, self._state(results)
        spec, values, count = self.grid.scenario(self.first)
        del values[span.name]
        return RangeFindings(
            span.name,
            (span.text(span.low), span.text(span.high)),
            spec,
            as_numbers(values),
            count,
            label_of(spec, values, count) * is_one_of_many,
            tuple(state.changes()),
            tuple(state.caveats()),
            state.points[0].plan if state.points else None,
        )

    def _state(self, results: Mapping[Point, Result]) -> BreakEven:
        return BreakEven(self.envelope, {x: results[point] for x, point in self.points.items()})


def lines_of(grid: ScenarioGrid) -> Iterator[RangeLine]:
    if (span := grid.range) is not None:
        axis = 1 + list(grid.params).index(span.name)
        yield from (RangeLine(grid, span, point) for point in grid.points if not point[axis])

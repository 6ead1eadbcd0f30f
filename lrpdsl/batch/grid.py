"""The scenarios of a sweep: each spec, value of each parameter, and number of depots."""

import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice, product
from typing import Any

from attrs import evolve

from lrpdsl.batch.break_even import MOST_IN_A_RANGE
from lrpdsl.batch.ranges import find_range
from lrpdsl.batch.remote_run import with_opening
from lrpdsl.batch.running import MOST_RUNS, check_size
from lrpdsl.language import load
from lrpdsl.problem import Problem, SpecError
from lrpdsl.run.back_ends import catalog

PAGE = "../../sweep.html"  # from a run's folder

Point = tuple[int, ...]  # a scenario's place on each axis: the spec, each parameter, the depots


class ScenarioGrid:
    """The scenarios, all loaded, so that bad input shows before any work starts."""

    def __init__(
        self, specs: Any, params: Mapping[str, Any], depots: Iterable[int] | None, **loading: Any
    ) -> None:
        self.specs = [os.fspath(spec) for spec in _axis("the specs", specs)]
        self.params = {name: _axis(f"'{name}'", values) for name, values in params.items()}
        self.range = find_range(self.params)
        if self.range:
            self.params[self.range.name] = [
                *map(self.range.text, (self.range.low, self.range.high))
            ]
        self.depots = [None] if depots is None else _axis("the depots", depots)
        if depots is not None and not all(type(k) is int and k >= 0 for k in self.depots):
            raise SpecError("the numbers of depots must be whole, and not negative")
        sizes = [len(axis) for axis in (self.specs, *self.params.values(), self.depots)]
        check_size(math.prod(sizes) * (MOST_IN_A_RANGE // 2 if self.range else 1))
        self.points: list[Point] = list(product(*map(range, sizes)))
        self.loaded: dict[Point, Problem | SpecError] = {}
        self._loading: dict[str, Any] = {
            key: [*each] if isinstance(each, Iterator) else each for key, each in loading.items()
        }
        for point in product(*map(range, sizes[:-1])):
            self.loaded[point] = self._load(*self.scenario((*point, 0))[:2])
        for spec_number in range(len(self.specs)):
            own = [each for point, each in self.loaded.items() if point[0] == spec_number]
            if isinstance(own[0], SpecError) and all(isinstance(e, SpecError) for e in own):
                raise own[0]  # no value mends it, so the fault is the spec's or a name's
            if self.range and (error := next((e for e in own if isinstance(e, SpecError)), None)):
                raise error

    def scenario(self, point: Point) -> tuple[str, dict[str, Any], int | None]:
        axes = zip(self.params.items(), point[1:-1], strict=True)
        values = {name: values[place] for (name, values), place in axes}
        return self.specs[point[0]], values, self.depots[point[-1]]

    def problem(self, point: Point) -> Problem | SpecError:
        return _with_depots(self.loaded[point[:-1]], self.depots[point[-1]])

    def varied(self, point: Point, name: str, value: str) -> Problem | SpecError:
        """The problem at a point, but for one parameter."""
        spec, values, count = self.scenario(point)
        return _with_depots(self._load(spec, values | {name: value}), count)

    def add(self, point: Point, name: str, value: str) -> Point:
        """The same as a point of its own."""
        values, axis = self.params[name], 1 + list(self.params).index(name)
        values += [value] * (value not in values)
        added = (*point[:axis], values.index(value), *point[axis + 1 :])
        if added[:-1] not in self.loaded:
            self.loaded[added[:-1]] = self._load(*self.scenario(added)[:2])
        return added

    def _load(self, spec: str, values: dict[str, Any]) -> Problem | SpecError:
        try:
            return load(spec, params=values, catalog=catalog(), **self._loading)
        except SpecError as error:
            return error


def _with_depots(loaded: Problem | SpecError, count: int | None) -> Problem | SpecError:
    if isinstance(loaded, SpecError):
        return loaded
    named = evolve(loaded, scenario=evolve(loaded.scenario, depots=count, sweep=PAGE))
    return named if count is None else with_opening(named, at_least=count, at_most=count)


def neighbour(point: Point) -> Point | None:
    """The scenario whose plan is this one's warm start.

    As on a chessboard, half of them start afresh and the others from one of those. A fixed
    pattern keeps the results independent of timing, and no chain keeps the workers waiting.
    """
    if sum(point[1:]) % 2 == 0:
        return None
    axis = max(axis for axis in range(1, len(point)) if point[axis])
    return (*point[:axis], point[axis] - 1, *point[axis + 1 :])


def _axis(name: str, values: Any) -> list[Any]:
    """The distinct values, as Python's own types. A lone one stands for a list of one."""
    lone = isinstance(values, str) or not isinstance(values, Iterable)
    listed = [values] if lone else list(islice(values, MOST_RUNS + 1))
    if not listed:
        raise SpecError(f"there are no values for {name}")
    if len(listed) > MOST_RUNS:
        raise SpecError(f"there are more values for {name} than the limit of {MOST_RUNS:,} runs")
    return list(dict.fromkeys(each.item() if hasattr(each, "item") else each for each in listed))


def label_of(spec: str, params: dict[str, Any], depots: int | None) -> str:
    words = [f"{name}={value}" for name, value in params.items()]
    return ", ".join([spec, *words, *([] if depots is None else [f"{depots} open"])])


def as_numbers(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _as_number(value) for name, value in values.items()}


def _as_number(value: Any) -> Any:
    """A value as JSON should hold it: the command line gives numbers as text."""
    with suppress(ValueError):
        number = json.loads(str(value))
        if type(number) in (int, float) and math.isfinite(number):
            return number
    return value if isinstance(value, bool) else str(value)

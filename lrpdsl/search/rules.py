"""Compiling the rules of variants into C functions, which the cached kernel calls by address."""

import inspect
import math
import traceback
import warnings
from collections.abc import Callable
from functools import lru_cache
from types import FunctionType
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import carray, types

from lrpdsl.compiled.lowering import at_address, untyped
from lrpdsl.compiled.structs import filled
from lrpdsl.problem import (
    PLAN_RULES,
    ROUTE_RULES,
    Diagnostic,
    Location,
    PlanView,
    Problem,
    RouteView,
    SpecError,
    Variant,
)
from lrpdsl.search.kernels.records import Rule, Sheet


class Source(NamedTuple):
    variant: Variant
    kind: str
    function: Callable[[Any, Any], float]

    def error(self, cause: str, suggestion: str = "", line: int = 0) -> SpecError:
        code = self.function.__code__
        where = Location(code.co_filename, line or code.co_firstlineno)
        message = f"{self.kind} of the extension '{self.variant.name}' {cause}"
        return SpecError(Diagnostic(message, where, suggestion))


class CompiledRules:
    """A problem's rules as the kernel's records: those of routes, then those of plans."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        route_rules, plan_rules = (
            [Source(v, *rule) for v in problem.variants for rule in v.rules(kinds).items()]
            for kinds in (ROUTE_RULES, PLAN_RULES)
        )
        self._sources = route_rules + plan_rules
        self._functions = [self._compile(source) for source in self._sources]
        self.route_rule_count = len(route_rules)
        # Durations cost time to keep, and few rules on plans read them.
        self.read_durations = any("route_durations" in _names(rule.function) for rule in plan_rules)
        self.records = filled(
            Rule,
            len(self._sources),
            function=[function.address for function in self._functions],
            nodes=problem.nodes.ctypes.data,
            fleet=problem.fleet.ctypes.data,
            settings=[source.variant.settings_table.ctypes.data for source in self._sources],
            node_count=len(problem.nodes),
            vehicle_count=len(problem.fleet),
            is_cost=[source.kind.endswith("cost") for source in self._sources],
        )

    def _compile(self, source: Source) -> Any:
        tables = self._problem.nodes, self._problem.fleet, source.variant.settings_table
        layouts = tuple(np.dtype((np.void, table.dtype)) for table in tables)
        try:
            return _compiled(source.function, source.kind in ROUTE_RULES, *layouts)
        except Exception as error:
            raise source.error(
                f"cannot be compiled by Numba: {_first_cause(error)}",
                "a rule may use numbers, arrays, loops, math and much of NumPy",
            ) from error

    def failure(self, index: int, sheet: Any, rows: dict[str, Any]) -> SpecError:
        """Why a rule failed on this sheet, found by running it again as plain Python."""
        source, problem = self._sources[index], self._problem
        settings = source.variant.settings_table[0]
        if source.kind in ROUTE_RULES:
            stops = sheet["stop_count"]
            sizes = {"stops": stops, "starts": stops} | dict.fromkeys(
                ["legs", "loads", "arrivals"], stops + 1
            )
            numbers = {name: sheet[name] for name in ("depot", "departure", "distance", "duration")}
            arrays = {name: rows[name][:size] for name, size in sizes.items()}
            vehicle = problem.fleet[sheet["vehicle"]]
            view: Any = RouteView(vehicle=vehicle, settings=settings, **numbers, **arrays)
        else:
            whole = [rows[name] for name in PlanView._fields[:3]]
            by_route = [rows[name][: sheet["route_count"]] for name in PlanView._fields[3:-2]]
            view = PlanView._make([*whole, *by_route, problem.fleet, settings])
        try:
            with np.errstate(divide="raise", invalid="raise"):
                amount = source.function(view, problem.nodes)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            own = [f.lineno for f in frames if f.filename == source.function.__code__.co_filename]
            failure = source.error(f"raised {type(error).__name__}: {error}", line=own[-1] or 0)
            failure.__cause__ = error
            return failure
        if 0 <= amount < math.inf:
            return source.error("fails when compiled, though not as plain Python")
        return source.error(f"returned {amount}", "return a finite number that is not negative")


def _helpers(function: Any) -> dict[str, Any]:
    """The plain Python functions that `function` calls by a global or enclosing name."""
    used = inspect.getclosurevars(function)
    named = {**used.globals, **used.nonlocals}.items()
    return {name: value for name, value in named if isinstance(value, FunctionType)}


def _names(function: Any, within: tuple[Any, ...] = ()) -> set[str]:
    codes = [function.__code__]
    for code in codes:
        codes += filter(inspect.iscode, code.co_consts)
    names = {name for code in codes for name in code.co_names}
    callees = set(_helpers(function).values()) - {function, *within}
    return names.union(*(_names(callee, (function, *within)) for callee in callees))


def _jitted(function: Any, done: dict[Any, Any]) -> Any:
    """A compiled copy of `function` that calls compiled copies of its helpers."""
    if function not in done:
        scope = dict(function.__globals__)
        cells = tuple(type(cell)(cell.cell_contents) for cell in function.__closure__ or ())
        copy = FunctionType(function.__code__, scope, None, function.__defaults__, cells)
        done[function] = numba.njit(boundscheck=True, forceinline=not done)(copy)
        enclosed = dict(zip(function.__code__.co_freevars, cells, strict=True))
        for name, callee in _helpers(function).items():
            if name in enclosed:
                enclosed[name].cell_contents = _jitted(callee, done)
            else:
                scope[name] = _jitted(callee, done)
    return done[function]


@lru_cache(maxsize=32)
def _compiled(function: Any, of_route: bool, nodes: Any, fleet: Any, settings: Any) -> Any:
    meaning = _jitted(function, {})
    as_nodes, as_fleet, as_settings = (
        at_address(types.CPointer(numba.from_dtype(layout))) for layout in (nodes, fleet, settings)
    )

    def on_route(sheet: Sheet, rule: Rule) -> float:
        stops = sheet.stop_count
        route = RouteView(
            sheet.depot,
            carray(as_fleet(rule.fleet), rule.vehicle_count)[sheet.vehicle],
            carray(untyped(sheet.stops), stops, np.int64),
            carray(untyped(sheet.legs), stops + 1, np.float64),
            carray(untyped(sheet.loads), stops + 1, np.float64),
            carray(untyped(sheet.arrivals), stops + 1, np.float64),
            carray(untyped(sheet.starts), stops, np.float64),
            sheet.departure,
            sheet.distance,
            sheet.duration,
            carray(as_settings(rule.settings), 1)[0],
        )
        places = carray(as_nodes(rule.nodes), rule.node_count)
        # A C function swallows an exception and returns 0, which would read as "satisfied".
        try:
            return float(meaning(route, places))
        except Exception:
            return math.nan

    def on_plan(sheet: Sheet, rule: Rule) -> float:
        routes = sheet.route_count
        plan = PlanView(
            carray(untyped(sheet.is_open), sheet.depot_count, np.bool_),
            carray(untyped(sheet.depot_loads), sheet.depot_count, np.float64),
            carray(untyped(sheet.route_of), rule.node_count, np.int64),
            carray(untyped(sheet.route_depots), routes, np.int64),
            carray(untyped(sheet.route_vehicles), routes, np.int64),
            carray(untyped(sheet.route_loads), routes, np.float64),
            carray(untyped(sheet.route_distances), routes, np.float64),
            carray(untyped(sheet.route_durations), routes, np.float64),
            carray(as_fleet(rule.fleet), rule.vehicle_count),
            carray(as_settings(rule.settings), 1)[0],
        )
        places = carray(as_nodes(rule.nodes), rule.node_count)
        try:
            return float(meaning(plan, places))
        except Exception:
            return math.nan

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", numba.NumbaWarning)
        signature = types.float64(Sheet.numba_type, Rule.numba_type)
        return numba.cfunc(signature)(on_route if of_route else on_plan)


def _first_cause(error: Exception) -> str:
    """The line of Numba's long message that says what it could not do."""
    lines = (line.strip() for line in str(error).splitlines())
    cause = next((line for line in lines if line and not line.startswith("Failed in")), repr(error))
    return cause.partition(" of type ")[0][:200]

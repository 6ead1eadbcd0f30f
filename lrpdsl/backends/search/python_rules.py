"""Users' rules in Python as the kernel calls them, and why one failed."""

import math
import traceback
from collections.abc import Callable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from lrpdsl.backends.search.kernels.data.constructs import CompiledRule
from lrpdsl.backends.search.rule_compiler import compile_rule, names_used
from lrpdsl.ir import Model
from lrpdsl.problem import (
    PLAN_RULES,
    ROUTE_RULES,
    Diagnostic,
    Location,
    PlanView,
    RouteView,
    SpecError,
    Variant,
)
from lrpdsl.runtime.compiled.structs import filled


class Source(NamedTuple):
    variant: Variant
    kind: str
    function: Callable[[Any, Any], float]

    @property
    def title(self) -> str:
        return f"{self.kind} of the extension '{self.variant.name}'"

    def error(self, cause: str, suggestion: str = "") -> SpecError:
        code = self.function.__code__
        where = Location(code.co_filename, code.co_firstlineno)
        return SpecError(Diagnostic(f"{self.title} {cause}", where, suggestion))


def raised_in(function: Any, error: Exception, culprit: str) -> SpecError:
    """The error of a user's function, at the last line that it reached in its own file."""
    file, line = function.__code__.co_filename, function.__code__.co_firstlineno
    for frame in traceback.extract_tb(error.__traceback__):
        line = frame.lineno or line if frame.filename == file else line
    message = f"{culprit} raised {type(error).__name__}: {error}"
    return SpecError(Diagnostic(message, Location(file, line)))


class CompiledRules:
    """A problem's rules as the kernel's records: those of routes, then those of plans."""

    def __init__(self, model: Model) -> None:
        self._problem = problem = model.source
        route_rules, plan_rules = (
            [
                # A rule that its author has already put under `njit` still has its plain self.
                Source(variant, kind, getattr(function, "py_func", function))
                for variant in model.opaque
                for kind, function in variant.rules(kinds).items()
            ]
            for kinds in (ROUTE_RULES, PLAN_RULES)
        )
        self._sources = route_rules + plan_rules
        self._functions = [self._compile(source) for source in self._sources]
        self.route_rule_count = len(route_rules)
        # Durations cost time to keep, and few rules on plans read them.
        self.read_durations = any(
            "route_durations" in names_used(rule.function) for rule in plan_rules
        )
        self.records = filled(
            CompiledRule,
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
            return compile_rule(source.function, source.kind in ROUTE_RULES, *layouts)
        except Exception as error:
            raise source.error(
                f"cannot be compiled by Numba: {_first_cause(error)}",
                "a rule may use numbers, arrays, loops, math and much of NumPy",
            ) from error

    def failure(self, index: int, transcript: Any, rows: dict[str, Any]) -> SpecError:
        """Why a rule failed on this transcript, found by running it again as plain Python."""
        source, problem = self._sources[index], self._problem
        settings = source.variant.settings_table[0]
        if source.kind in ROUTE_RULES:
            stops = transcript["stop_count"]
            sizes = {"stops": stops, "starts": stops} | dict.fromkeys(
                ["legs", "loads", "arrivals"], stops + 1
            )
            numbers = {
                name: transcript[name] for name in ("depot", "departure", "distance", "duration")
            }
            arrays = {name: rows[name][:size] for name, size in sizes.items()}
            vehicle = problem.fleet[transcript["vehicle"]]
            view: Any = RouteView(vehicle=vehicle, settings=settings, **numbers, **arrays)
        else:
            whole = [rows[name] for name in PlanView._fields[:3]]
            by_route = [rows[name][: transcript["route_count"]] for name in PlanView._fields[3:-2]]
            view = PlanView._make([*whole, *by_route, problem.fleet, settings])
        try:
            with np.errstate(divide="raise", invalid="raise"):
                amount = source.function(view, problem.nodes)
        except Exception as error:
            failure = raised_in(source.function, error, source.title)
            failure.__cause__ = error
            return failure
        if isinstance(amount, Real) and 0 <= float(amount) < math.inf:
            return source.error("fails when compiled, though not as plain Python")
        return source.error(f"returned {amount}", "return a finite number that is not negative")


def _first_cause(error: Exception) -> str:
    """The line of Numba's long message that says what it could not do."""
    if isinstance(error, KeyError):
        return f"there is no field {error}"
    lines = (line.strip() for line in str(error).splitlines())
    cause = next((line for line in lines if line and not line.startswith("Failed in")), repr(error))
    return cause.partition(" of type ")[0][:200]

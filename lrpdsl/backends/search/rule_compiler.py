# mypy: allow-untyped-decorators
"""Compiling a variant's rule into a C function, which the cached kernel calls by address."""

import inspect
import math
import warnings
from functools import lru_cache
from types import FunctionType
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from lrpdsl.backends.search.kernels.data.constructs import CompiledRule, Transcript
from lrpdsl.problem import PlanView, RouteView
from lrpdsl.runtime.compiled.link_only import LinkOnly
from lrpdsl.runtime.compiled.lowering import RowsType, at_address


@intrinsic
def _array(_: Any, rows: Any, count: Any) -> Any:
    """Rows as a read-only array. `numba.carray` would take far longer to compile."""
    kind = types.Array(rows.item, 1, "C", readonly=True)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        size = cgutils.intp_t(context.get_abi_sizeof(context.get_data_type(rows.item)))
        data = builder.bitcast(values[0], array.data.type)
        populate_array(array, data, [values[1]], [size], size, meminfo=None)
        return array._getvalue()

    return kind(rows, types.intp), generate


@intrinsic
def _amount(_: Any, result: Any) -> Any:
    """A rule's result as a float; NaN if it is no number, so that Python is asked why."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if isinstance(result, types.Integer | types.Float | types.Boolean | types.Optional):
            return context.cast(builder, values[0], result, types.float64)
        return context.get_constant(types.float64, math.nan)

    return types.float64(result), generate


@lru_cache(maxsize=32)
def compile_rule(function: Any, of_route: bool, nodes: Any, fleet: Any, settings: Any) -> Any:
    """The C function of `function`, for tables with these NumPy types."""
    meaning = _jitted(function, {})
    as_nodes, as_fleet, as_settings = (
        at_address(RowsType(numba.from_dtype(layout))) for layout in (nodes, fleet, settings)
    )

    def on_route(transcript: Transcript, rule: CompiledRule) -> Any:
        stops = transcript.stop_count
        route = RouteView(
            transcript.depot,
            _array(as_fleet(rule.fleet), rule.vehicle_count)[transcript.vehicle],
            _array(transcript.stops, stops),
            _array(transcript.legs, stops + 1),
            _array(transcript.loads, stops + 1),
            _array(transcript.arrivals, stops + 1),
            _array(transcript.starts, stops),
            transcript.departure,
            transcript.distance,
            transcript.duration,
            _array(as_settings(rule.settings), 1)[0],
        )
        # A C function swallows an exception and returns 0, which would read as "satisfied".
        try:
            return _amount(meaning(route, _array(as_nodes(rule.nodes), rule.node_count)))
        except Exception:
            return math.nan

    def on_plan(transcript: Transcript, rule: CompiledRule) -> Any:
        routes = transcript.route_count
        plan = PlanView(
            _array(transcript.is_open, transcript.depot_count),
            _array(transcript.depot_loads, transcript.depot_count),
            _array(transcript.route_of, rule.node_count),
            _array(transcript.route_depots, routes),
            _array(transcript.route_vehicles, routes),
            _array(transcript.route_loads, routes),
            _array(transcript.route_distances, routes),
            _array(transcript.route_durations, routes),
            _array(as_fleet(rule.fleet), rule.vehicle_count),
            _array(as_settings(rule.settings), 1)[0],
        )
        try:
            return _amount(meaning(plan, _array(as_nodes(rule.nodes), rule.node_count)))
        except Exception:
            return math.nan

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", numba.NumbaWarning)
        signature = types.float64(Transcript.numba_type, CompiledRule.numba_type)
        return numba.cfunc(signature)(on_route if of_route else on_plan)


def names_used(function: Any, within: tuple[Any, ...] = ()) -> set[str]:
    """The attributes and globals that a function, or one that it calls, names."""
    codes = [function.__code__]
    for code in codes:
        codes += filter(inspect.iscode, code.co_consts)
    names = {name for code in codes for name in code.co_names}
    callees = set(_helpers(function).values()) - {function, *within}
    return names.union(*(names_used(callee, (function, *within)) for callee in callees))


def _helpers(function: Any) -> dict[str, Any]:
    """The plain Python functions that `function` calls by a global or enclosing name."""
    used = inspect.getclosurevars(function)
    named = {**used.globals, **used.nonlocals}.items()
    return {name: value for name, value in named if isinstance(value, FunctionType)}


def _jitted(function: Any, done: dict[Any, Any]) -> Any:
    """A compiled copy of `function` that calls compiled copies of its helpers."""
    if function not in done:
        scope = dict(function.__globals__)
        cells = tuple(type(cell)(cell.cell_contents) for cell in function.__closure__ or ())
        copy = FunctionType(function.__code__, scope, None, function.__defaults__, cells)
        inner = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": LinkOnly}
        done[function] = numba.njit(boundscheck=True, forceinline=not done, **inner)(copy)
        enclosed = dict(zip(function.__code__.co_freevars, cells, strict=True))
        for name, callee in _helpers(function).items():
            if name in enclosed:
                enclosed[name].cell_contents = _jitted(callee, done)
            else:
                scope[name] = _jitted(callee, done)
    return done[function]

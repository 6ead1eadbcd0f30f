"""A language for location-routing problems, with checked plans and proved bounds."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lrpdsl.api import SolverFaultWarning, compare, explain, load, loads, solve, sweep, verify
    from lrpdsl.problem import (
        Diagnostic,
        Field,
        Plan,
        PlanView,
        Problem,
        Route,
        RouteView,
        Shipment,
        SpecError,
        Stage,
        Stop,
        SupplyRoute,
        Variant,
        Verdict,
    )
    from lrpdsl.report import Explanation, PlanComparison, Progress, Result, Scenario, Sweep
    from lrpdsl.run.pyomo_model import plan_from, to_pyomo

__version__ = "0.1.0"

__all__ = [
    "Diagnostic",
    "Explanation",
    "Field",
    "Plan",
    "PlanComparison",
    "PlanView",
    "Problem",
    "Progress",
    "Result",
    "Route",
    "RouteView",
    "Scenario",
    "Shipment",
    "SolverFaultWarning",
    "SpecError",
    "Stage",
    "Stop",
    "SupplyRoute",
    "Sweep",
    "Variant",
    "Verdict",
    "compare",
    "explain",
    "load",
    "loads",
    "plan_from",
    "solve",
    "sweep",
    "to_pyomo",
    "verify",
]


def __getattr__(name: str) -> object:
    """Import each name when it is first used, so that `lrpc --help` starts at once."""
    if name == "testing":
        return import_module("lrpdsl.testing")
    if name in __all__:
        for layer in ("problem", "report", "api", "run.pyomo_model"):
            module = import_module(f"lrpdsl.{layer}")
            if name in module.__all__:
                return getattr(module, name)
    raise AttributeError(f"module 'lrpdsl' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "testing"]

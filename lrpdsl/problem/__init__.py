"""The types that every other layer shares."""

from lrpdsl.problem.constants import TOLERANCE
from lrpdsl.problem.errors import Diagnostic, Location, SpecError, did_you_mean, show
from lrpdsl.problem.fields import REQUIRED, UNLIMITED, Field
from lrpdsl.problem.link import Catalog, Incumbent, LeftOutError, Link
from lrpdsl.problem.node_plan import NodePlan, NodeRoute, NodeShipment, NodeSupplyRoute
from lrpdsl.problem.periods import Pattern, Period
from lrpdsl.problem.plan import PeriodPlan, Plan, Route, Shipment, Stop, SupplyRoute
from lrpdsl.problem.problem import Problem, Spans
from lrpdsl.problem.stage import Stage
from lrpdsl.problem.statements import (
    AnySupply,
    DirectSupply,
    Opening,
    Reload,
    RoutedSupply,
    RunDefaults,
    ScenarioName,
    ShuttledSupply,
)
from lrpdsl.problem.table import Floats, Integers, Table
from lrpdsl.problem.tolerances import tolerance_of
from lrpdsl.problem.travel import Travel
from lrpdsl.problem.variant import PLAN_RULES, ROUTE_RULES, Variant
from lrpdsl.problem.verdict import Charge, Schedule, ScheduledPlan, Verdict, Violation
from lrpdsl.problem.views import PlanView, RouteView

__all__ = [
    "PLAN_RULES",
    "REQUIRED",
    "ROUTE_RULES",
    "TOLERANCE",
    "UNLIMITED",
    "AnySupply",
    "Catalog",
    "Charge",
    "Diagnostic",
    "DirectSupply",
    "Field",
    "Floats",
    "Incumbent",
    "Integers",
    "LeftOutError",
    "Link",
    "Location",
    "NodePlan",
    "NodeRoute",
    "NodeShipment",
    "NodeSupplyRoute",
    "Opening",
    "Pattern",
    "Period",
    "PeriodPlan",
    "Plan",
    "PlanView",
    "Problem",
    "Reload",
    "Route",
    "RouteView",
    "RoutedSupply",
    "RunDefaults",
    "ScenarioName",
    "Schedule",
    "ScheduledPlan",
    "Shipment",
    "ShuttledSupply",
    "Spans",
    "SpecError",
    "Stage",
    "Stop",
    "SupplyRoute",
    "Table",
    "Travel",
    "Variant",
    "Verdict",
    "Violation",
    "did_you_mean",
    "show",
    "tolerance_of",
]

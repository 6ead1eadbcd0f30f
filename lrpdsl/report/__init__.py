"""Results, and the forms in which people and programs read them."""

from lrpdsl.report.compared import PlanComparison
from lrpdsl.report.comparison import Scenario
from lrpdsl.report.explanation import Explanation
from lrpdsl.report.proof import finite, gap_between, is_proved, status_of
from lrpdsl.report.record import MethodResult, Progress
from lrpdsl.report.result import Result
from lrpdsl.report.sweep import Sweep

__all__ = [
    "Explanation",
    "MethodResult",
    "PlanComparison",
    "Progress",
    "Result",
    "Scenario",
    "Sweep",
    "finite",
    "gap_between",
    "is_proved",
    "status_of",
]

"""Results, and the forms in which people and programs read them."""

from lrpdsl.report.proof import finite, gap_between, is_proved, status_of
from lrpdsl.report.result import MethodResult, Progress, Result

__all__ = ["MethodResult", "Progress", "Result", "finite", "gap_between", "is_proved", "status_of"]

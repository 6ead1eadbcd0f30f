"""A result, or a sweep, as one HTML file that needs no network."""

from lrpdsl.report.html.report import report_page
from lrpdsl.report.html.sweep import sweep_page

__all__ = ["report_page", "sweep_page"]

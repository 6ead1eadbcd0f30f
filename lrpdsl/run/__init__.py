"""The runner: it introduces the back ends to each other, and shares time and cores among them."""

from lrpdsl.run.api import SolverFaultWarning, load, loads, solve, verify
from lrpdsl.run.sweeping import sweep

__all__ = ["SolverFaultWarning", "load", "loads", "solve", "sweep", "verify"]

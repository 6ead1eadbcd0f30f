"""The exact back end: a compact Pyomo model, solved by HiGHS or by any solver that Pyomo finds."""

from lrpdsl.backends.milp.formulation import DEFAULT, Formulation
from lrpdsl.backends.milp.solving.running import run
from lrpdsl.backends.milp.solving.solvers import check_solver

__all__ = ["DEFAULT", "Formulation", "check_solver", "run"]

"""The exact back end: a compact Pyomo model, solved by HiGHS or by any solver that Pyomo finds."""

from lrpdsl.backends.milp.formulation import DEFAULT, Formulation
from lrpdsl.backends.milp.solvers import check_solver
from lrpdsl.backends.milp.solving.running import run

__all__ = ["DEFAULT", "Formulation", "check_solver", "run"]

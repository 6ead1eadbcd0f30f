"""The choice of a solver: HiGHS directly, or another through Pyomo, each in its own process."""

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from lrpdsl.problem import Diagnostic, SpecError, did_you_mean
from lrpdsl.runtime.highs import Worker

OTHER_SOLVER_SCRIPT = Path(__file__).with_name("other_solver.py")
# Restarts and strong branching cost these models more than they save.
TUNING = {"mip_allow_restart": False, "mip_pscost_minreliable": 0}


def check_solver(name: str) -> None:
    """Raise a SpecError unless the solver can be run."""
    if name == "highs":
        return
    from pyomo.common.log import LoggingIntercept
    from pyomo.environ import SolverFactory

    if name not in SolverFactory:
        hint = did_you_mean(name, SolverFactory) or "try highs, cbc, glpk, scip, gurobi or cplex"
        raise SpecError(Diagnostic(f"Pyomo knows no solver '{name}'", suggestion=hint))
    available = False
    with LoggingIntercept(module="pyomo"), suppress(Exception):  # it warns of what it cannot find
        available = bool(SolverFactory(name).available(exception_flag=False))
    if not available:
        hint = "install it and put it on the PATH, or leave the solver at highs"
        raise SpecError(Diagnostic(f"solver '{name}' is not installed", suggestion=hint))


@contextmanager
def start_solver(
    name: str, threads: int, seed: int
) -> Iterator[tuple[Worker, Callable[[float], dict[str, Any]]]]:
    """The solver's process, and its options given the seconds that are left."""
    if name == "highs":
        with Worker() as worker:
            yield worker, lambda _: {"threads": threads, "random_seed": seed % 2**31, **TUNING}
        return
    check_solver(name)
    with (
        tempfile.TemporaryDirectory(prefix="lrpdsl-", ignore_cleanup_errors=True) as folder,
        Worker(OTHER_SOLVER_SCRIPT) as worker,
    ):
        options = {"solver": name, "folder": folder, "threads": threads, "seed": seed % 2**31}
        yield worker, lambda seconds: options | {"deadline": time.time() + seconds}

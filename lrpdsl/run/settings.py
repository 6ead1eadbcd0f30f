"""The settings of one run: the caller's, then the spec's, then the defaults."""

import math
import os
from collections.abc import Collection, Iterator
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from attrs import asdict, evolve, frozen

from lrpdsl.backends.milp import check_solver
from lrpdsl.problem import Catalog, Diagnostic, Problem, SpecError, did_you_mean

METHODS = ("all", "heuristic", "milp", "bound")
MOST_THREADS = 1024
LARGEST_WHOLE = 2**63 - 1
CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")

# The methods, besides `all`, on which each setting has an effect.
USED_BY = {
    "pipeline": ("heuristic",),
    "iterations": ("heuristic",),
    "scheduler": ("heuristic",),
    "formulation": ("milp",),
    "solver": ("milp",),
    "bound": ("bound",),
    "gap": ("milp", "bound"),
    "seed": ("heuristic", "milp"),
}


@frozen
class RunSettings:
    threads: int
    method: str = "all"
    time_limit: float = 60.0
    gap: float = 0.0
    seed: int = 0
    iterations: int | None = None
    pipeline: str = "default"
    formulation: str = "default"
    bound: str = "default"
    solver: str = "highs"
    scheduler: str | None = None  # of a Dask cluster, on which the heuristic runs too
    writes_files: bool = False  # afterwards, within the same time limit
    given: frozenset[str] = frozenset()  # the names of those that the caller or the spec set

    def asks_for(self, method: str) -> list[str]:
        """The settings that were given and that only `method` can honour."""
        return [name for name in USED_BY if name in self.given and USED_BY[name] == (method,)]

    def using(self, method: str) -> str:
        """The pipeline, formulation or bound that `method` runs."""
        return {"heuristic": self.pipeline, "milp": self.formulation, "bound": self.bound}[method]

    def is_named(self, method: str) -> bool:
        """Whether that was asked for by name, so that its own result is wanted."""
        return self.using(method) != "default"

    def unused(self) -> Iterator[str]:
        """A warning for each setting that was given, and that the method has no use for."""
        for name, methods in USED_BY.items():
            if name in self.given and self.method not in ("all", *methods):
                yield f"{self.quote(name)} has no effect under the method '{self.method}'"

    def quote(self, name: str) -> str:
        return f"the setting {name} = {getattr(self, name)}"


def settle(
    problem: Problem, catalog: Catalog, usual_threads: int = 0, **options: Any
) -> RunSettings:
    """Check `options`, in which None means not given, and fill in the rest."""
    if unknown := options.keys() - {*USED_BY, "method", "time_limit", "threads"}:
        raise TypeError(f"unexpected keyword argument '{min(unknown)}'")
    given = {
        name: value
        for source in (asdict(problem.defaults), options)
        for name, value in source.items()
        if value is not None
    }
    choices: dict[str, Collection[str]] = {
        "method": METHODS,
        "pipeline": {**catalog.pipelines, **problem.pipelines},
        "formulation": catalog.formulations,
        "bound": catalog.bounds,
    }
    if errors := [*_unknown_names(given, choices), *_bad_numbers(given)]:
        raise SpecError(*errors)
    if "solver" in given:
        check_solver(given["solver"])
    given |= {name: int(given[name]) for name in ("threads", "seed", "iterations") if name in given}
    return evolve(RunSettings(usual_threads or available_cores(), given=frozenset(given)), **given)


def available_cores() -> int:
    """The cores that this process may use. A container sees all of its host's, but has a quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota, period = map(int, CPU_QUOTA.read_text().split())
    except (OSError, ValueError):
        return cores or 1
    return min(cores or 1, math.ceil(quota / period))


def _unknown_names(
    given: dict[str, Any], choices: dict[str, Collection[str]]
) -> Iterator[Diagnostic]:
    for kind, names in choices.items():
        if kind in given and (name := str(given[kind])) not in names:
            advice = did_you_mean(name, names) or f"choose from {', '.join(names)}"
            yield Diagnostic(f"there is no {kind} '{name}'", suggestion=advice)


def _bad_numbers(given: dict[str, Any]) -> Iterator[Diagnostic]:
    rules: dict[str, tuple[type, float, float, str]] = {
        "time_limit": (Real, math.ulp(0), 1e9, "a number of seconds above 0, and at most 1e9"),
        "gap": (Real, 0, math.nextafter(1, 0), "a fraction from 0 to below 1, as 0.02 is for 2%"),
        "threads": (Integral, 1, MOST_THREADS, f"a whole number from 1 to {MOST_THREADS}"),
        "seed": (Integral, 0, LARGEST_WHOLE, "a whole number from 0 to 2^63 - 1"),
        "iterations": (Integral, 1, LARGEST_WHOLE, "a whole number from 1 to 2^63 - 1"),
    }
    for name, (kind, least, most, wanted) in rules.items():
        value: Any = given.get(name)
        if value is not None and not (isinstance(value, kind) and least <= given[name] <= most):
            yield Diagnostic(f"the {name.replace('_', ' ')} must be {wanted}, not {value!r}")

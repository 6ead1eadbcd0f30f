"""Times with units need speeds with units: beside 08:00, a bare 45 would be 45 km a minute."""

import math
from collections.abc import Iterator

import numpy as np

from lrpdsl.io.cells import Quantity, as_text
from lrpdsl.language.context import Context
from lrpdsl.language.travel import SPEED
from lrpdsl.problem import Diagnostic, Location, Problem

WINDOW_FIELDS = {
    "hard": {"earliest", "latest"},
    "soft": {"earliest", "latest", "deadline", "late_cost"},
}


def check_time_units(context: Context, problem: Problem, bare_times: bool) -> None:
    """`bare_times` says that the time matrix has numbers in no stated unit."""
    if timed := _timed_setting(context, problem):
        for place, cause, remedy in _without_unit(context, problem, bare_times):
            related = ((timed, "this has a unit"),) if place else ()
            message = f"the spec's times have units, but {cause}"
            context.findings.add(Diagnostic(message, place or timed, remedy, related=related))
    if problem.in_minutes and problem.windows != "none":
        _warn_of_hours(context)


def _warn_of_hours(context: Context) -> None:
    """8.30 and 0830 are numbers, and so minutes, though they were probably meant as 08:30."""
    times = np.array([time for column, _ in context.bare_clocks for time in column])
    if not len(times):
        return
    run_together = 1440 < times.max() <= 2400 and np.isin(times % 100, range(0, 60, 5)).all()
    if times.max() <= 24 or run_together:
        (first, *_), place = context.bare_clocks[0]
        read = as_text(Quantity(first, "clock"))
        message = f"a number without a unit is minutes, so {as_text(first)} is the time {read}"
        context.findings.warn(message, place, "write a time of day like 08:30, or hours like 8.5 h")


def _without_unit(
    context: Context, problem: Problem, bare_times: bool
) -> Iterator[tuple[Location | None, str, str]]:
    origins, vehicles = context.origins, problem.vehicles
    with_unit = {place for _, place in context.timed}
    for name, speed in zip(vehicles.ids, vehicles.speed.tolist(), strict=True):
        setting = context.settings.get(f"vehicle {name}", "speed")
        if setting and speed < math.inf and setting.value_location not in with_unit:
            yield (
                setting.location,
                f"the speed of '{name}' has none",
                f"write it like {speed:g} km/h",
            )
    if "travel.time" in origins:
        if bare_times:
            yield origins["travel.time"], "the time matrix has none", "add time_unit = s, min or h"
    elif "travel.speed" in origins:
        if not context.has_unit(SPEED):
            remedy = f"write it like {problem.travel.speed:g} km/h"
            yield origins["travel.speed"], "the speed has none", remedy
    elif any(f"vehicle.{name}.speed" not in origins for name in vehicles.ids):
        remedy = f"write: travel {problem.travel.kind} {{ speed = 45 km/h }}"
        yield origins.get("travel"), "there is no speed", remedy


def _timed_setting(context: Context, problem: Problem) -> Location | None:
    """The first value with a unit of time that takes effect."""
    vehicles = problem.vehicles
    effective = set(WINDOW_FIELDS.get(problem.windows, ()))
    if np.isfinite(vehicles.max_duration).any():
        effective.add("max_duration")
    if vehicles.time_cost.any():
        effective.add("time_cost")
    if (np.isfinite(vehicles.overtime_after) & (vehicles.overtime_cost > 0)).any():
        effective |= {"overtime_after", "overtime_cost"}
    if effective:  # then so does whatever takes time
        effective |= {"service", "reload_time", "speed"}
    extended = [entry for variant in problem.variants for entry in variant.fields]
    idle = {"depots": not problem.reload.depot, "facilities": not problem.reload.facilities}
    for entry, place in context.timed:
        unused = entry is SPEED or (entry.name == "reload_time" and idle.get(entry.table))
        built_in = entry in context.fields and entry.name in effective and not unused
        if built_in or entry in extended:
            return place
    return None

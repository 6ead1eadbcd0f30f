"""In a spec with units, a bare number must not be mistaken: 45 would be 45 km a minute."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from lrpdsl.language.bind.checks.rule_units import bare_times_in_rules, unit_in_rules
from lrpdsl.language.bind.context import BindContext
from lrpdsl.language.bind.statements.own_travel import way_of
from lrpdsl.language.bind.statements.travel import SPEED
from lrpdsl.language.findings import listed
from lrpdsl.problem import Diagnostic, Location, Problem, show
from lrpdsl.problem.operations import clock
from lrpdsl.problem.values import BadValueError, Quantity, as_text, measure

WINDOW_FIELDS = {
    "hard": {"earliest", "latest", "deadline", "opening_hours"},
    "soft": {"earliest", "latest", "deadline", "opening_hours", "late_cost"},
}
SHIFT_FIELDS = ("max_duration", "overtime_after", "break_after")
TWO_DAYS = 2880

Fault = tuple[Location | None, str, str]  # its place, its cause and the remedy


def check_time_units(context: BindContext, problem: Problem, bare_times: Location | None) -> None:
    """`bare_times` names a time matrix that has numbers in no stated unit."""
    effective = _effective_fields(problem)
    timed = _timed_setting(context, problem, effective) or unit_in_rules(problem)
    has_units, faults = bool(timed) or problem.travel.geographic, list[Fault]()
    if has_units:
        faults += [*_bare_amounts(context, problem), *bare_times_in_rules(problem)]
    if has_units and (timed or effective) and context.travel_kind != "roads" and not context.server:
        faults += _without_speed(context, problem, bare_times)
    for fields, times in context.bare_clocks:
        idle = problem.windows == "none" and fields <= WINDOW_FIELDS["hard"]
        if not fields or (has_units and not idle):  # without a field, they meet a clock time
            faults += _ambiguous_times(times, in_spans="opening_hours" in fields)
    on_globe = problem.travel.geographic and not timed
    reason = "the places have lat and lon" if on_globe else "the spec's times have units"
    for place, cause, remedy in faults:
        related = ((timed, "this has a unit"),) if place and timed else ()
        place = place or timed or problem.depots.given["lat"]
        context.findings.add(Diagnostic(f"{reason}, but {cause}", place, remedy, related=related))


def _bare_amounts(context: BindContext, problem: Problem) -> Iterator[Fault]:
    for declared, amount, place in context.bare:
        name, number = declared.name, show(amount)
        if declared.quantity == "speed":
            yield place, "the speed has no unit", f"write it like {number} km/h, or {number} mph"
        elif declared.quantity == "rate" and (name != "late_cost" or problem.windows == "soft"):
            remedy = f"write {number}/h or {number}/min; for a column, {name} = {name} * 1/h"
            yield place, f"'{name}' has no unit", remedy
        elif name in SHIFT_FIELDS and amount <= 24:
            yield place, f"'{name}' has no unit", f"write {number} h, or {number} min"


def _ambiguous_times(times: Sequence[tuple[float, Location]], in_spans: bool) -> Iterator[Fault]:
    """Bare times of day are minutes only if no other reading fits them all."""
    if not times:
        return
    amount, place = max(times, key=lambda time: time[0])
    readings = {"x * 1 min": amount}
    with suppress(BadValueError):
        as_clock = {time: measure(clock(time))[0] for time, _ in times}
        if as_clock[amount] != amount:
            readings["clock(x)"] = as_clock[amount]
    if amount <= 24:
        readings["x * 1 h"] = amount * 60
    if amount <= 1:  # as a spreadsheet holds a time
        readings["x * 24 h"] = amount * 1440
    if amount > TWO_DAYS:
        readings["x * 1 s"] = amount / 60
    if len(readings) > 1:
        ways = [f"{way} for {as_text(Quantity(time, 'clock'))}" for way, time in readings.items()]
        remedy = f"write it like 08:30, or with x as its column or number, assign {listed(ways)}"
        remedy = "write it like 08:00-12:00" if in_spans else remedy
        yield place, f"the time of day {show(amount)} can be read in several ways", remedy


def _without_speed(
    context: BindContext, problem: Problem, bare_times: Location | None
) -> Iterator[Fault]:
    origins = context.origins
    if bare_times:
        yield bare_times, "the time matrix has no unit", "add time_unit = s, min or h"
    elif "travel.speed" not in origins and any(
        f"vehicle.{name}.speed" not in origins and "time" not in way_of(context, name)
        for name in problem.vehicles.ids
    ):
        remedy = f"write: travel {problem.travel.kind} {{ speed = 45 km/h }}"
        yield origins.get("travel"), "there is no speed", remedy


def _effective_fields(problem: Problem) -> set[str]:
    """The fields of time that bear on a plan."""
    vehicles = problem.vehicles
    effective = set(WINDOW_FIELDS.get(problem.windows, ()))
    if np.isfinite(vehicles.max_duration).any():
        effective.add("max_duration")
    if vehicles.time_cost.any():
        effective.add("time_cost")
    if (np.isfinite(vehicles.overtime_after) & (vehicles.overtime_cost > 0)).any():
        effective |= {"overtime_after", "overtime_cost"}
    return (
        effective | {"service", "reload_time", "speed", "break_after", "break_time"}
        if effective or problem.rules.timed
        else effective
    )


def _timed_setting(context: BindContext, problem: Problem, effective: set[str]) -> Location | None:
    """The first value with a unit of time that takes effect."""
    extended = [entry for variant in problem.variants for entry in variant.fields]
    idle = {"depots": not problem.reload.depot, "facilities": not problem.reload.facilities}
    for entry, place in context.timed:
        unused = entry.name == "reload_time" and idle.get(entry.table)
        built_in = (entry is SPEED or entry in context.fields) and entry.name in effective
        if (built_in and not unused) or entry in extended:
            return place
    return None

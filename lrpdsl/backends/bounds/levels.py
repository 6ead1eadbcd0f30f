"""The whole-number resource that orders pricing: load, time or stops, always rounded down."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.bounds.facts import Facts
from lrpdsl.backends.bounds.kernels.records import SLACK
from lrpdsl.backends.bounds.packing import travel_times
from lrpdsl.problem import Floats

MOST_LOAD_LEVELS = 400
MOST_TIME_LEVELS = 500
# Levels times customers squared, in one pass of the completion bounds.
MOST_WORK = 150_000_000
NEVER = 10**8


class Levels(NamedTuple):
    """Every customer raises the level by at least 1, and no feasible route rises above `top`."""

    timed: bool
    top: int
    steps: NDArray[np.int32]  # by origin, if timed, and by destination
    window: NDArray[np.int32]  # the lowest and the highest level, by node


def choose_levels(facts: Facts, places: np.ndarray, legs: Floats, jobs: np.ndarray) -> Levels:
    """Levels of the resource that seems to restrict one vehicle type's `jobs` most."""
    affordable = max(MOST_WORK // len(places) ** 2, 50)
    by_load = _by_load(facts, places, jobs, min(MOST_LOAD_LEVELS, affordable))
    by_time = _by_time(facts, places, legs, jobs, min(MOST_TIME_LEVELS, affordable // 3))
    if by_time is None:
        return by_load
    among = slice(facts.problem.customer_nodes.start, facts.problem.customer_nodes.stop)
    stops_by_load = by_load.top / by_load.steps[0, among].mean()
    stops_by_time = by_time.top / np.median(by_time.steps[among, among].min(axis=0))
    # Windows rule out far more than the horizon alone does.
    favour = 1 if facts.problem.windows == "none" else 3
    return by_time if stops_by_time <= favour * stops_by_load else by_load


def _by_load(facts: Facts, places: np.ndarray, jobs: np.ndarray, most: int) -> Levels:
    payload, demand = jobs["capacity"].max() + SLACK, places["demand"]
    steps, top = np.ones(len(places)), int(min(len(facts.demand), jobs["max_stops"][0]))
    if not facts.reloads and payload < facts.demand.mean() * top:
        unit = _unit(facts.demand, payload, most)
        steps = np.floor(demand / unit + 1e-9)
        # An order below one unit takes a level all the same, and is given one.
        small = int((steps[facts.problem.customer_nodes] == 0).sum())
        top = int(payload / unit + 1e-5) + small
    window = np.array([[0], [top]], np.int32).repeat(len(places), axis=1)
    return Levels(False, top, steps.clip(1, NEVER).astype(np.int32)[None], window)


def _by_time(
    facts: Facts, places: np.ndarray, legs: Floats, jobs: np.ndarray, most: int
) -> Levels | None:
    problem, job = facts.problem, jobs[0]
    depots, customers = len(jobs), problem.customer_nodes
    among = slice(customers.start, customers.stop)
    ends = jobs["max_duration" if problem.windows == "none" else "latest"]
    last = np.r_[ends, np.minimum(places["last"][depots:], ends.max())] + SLACK
    earliest = np.r_[jobs["earliest"], places["earliest"][depots:]]
    origin = jobs["earliest"].min()
    span = last[among].max() - origin
    if not 0 < span < np.inf or len(customers) < 2:
        return None
    direct = travel_times(legs, job["pace"])
    times = direct.copy()
    for place in [*range(depots * problem.reload.depot), *facts.facilities]:
        by_way_of = direct[among, place, None] + places["service"][place] + direct[place]
        np.minimum(times[among], by_way_of, out=times[among])
    if not job["returns"]:
        times[among, :depots] = 0.0
    times[among] += places["service"][among, None]
    np.fill_diagonal(times, np.inf)
    unit = _unit(times[np.isfinite(times)], span, most)
    steps = np.floor(times / unit + 1e-9).clip(0, NEVER)
    if steps[among, among].min() < 1:
        return None
    # The first step may be nothing, so the depots' levels are put one lower.
    steps[:depots] += 1
    opens = np.floor((earliest - origin) / unit + 1e-9).clip(0, NEVER) + 1
    opens[:depots] -= 1
    closes = np.floor((last - origin) / unit + 1e-5).clip(-1, NEVER // 2) + 1
    window = np.array([opens, closes], np.int32)
    return Levels(True, int(closes[among].max()), steps.astype(np.int32), window)


def _unit(amounts: Floats, span: float, most: int) -> float:
    """A unit of which `span` holds at most `most`; one that divides all `amounts`, if any does."""
    thousandths = amounts.clip(0, 1e12) * 1000
    if np.abs(thousandths - thousandths.round()).max(initial=0.0) < 1e-6:
        divisor = float(np.gcd.reduce(thousandths.round().astype(np.int64))) / 1000
        if divisor * (most + 1) > span:
            return divisor
    return float(span / most)

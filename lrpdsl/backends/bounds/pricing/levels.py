"""The whole-number resource that orders pricing: a load, a sum or time, always rounded down."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lrpdsl.backends.bounds.pricing.kernels.records import SLACK
from lrpdsl.ir import Facts, Model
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
    rises: NDArray[np.int32]  # by origin, if timed, and by destination
    window: NDArray[np.int32]  # the lowest and the highest level, by node
    origin: float = 0.0  # if timed, when level 1 begins
    unit: float = 1.0


def choose_levels(facts: Facts, vehicle: int, fleets: np.ndarray, times: Floats) -> Levels:
    """Levels of the resource that seems to restrict a vehicle type's `fleets` most."""
    model, among = facts.model, slice(facts.model.customers.start, facts.model.customers.stop)
    affordable, count = max(MOST_WORK // len(times) ** 2, 50), len(facts.demand)
    kinds = model.kinds[:, vehicle]
    limits = [(np.ones(count), count)]
    limits += [
        (amounts[kinds].min(axis=0), room[kinds].max()) for amounts, room in facts.route_limits
    ]
    if facts.single_trips:
        limits.append((facts.demand, fleets["capacity"].max()))
        limits += [(load.amounts[among], load.limit[vehicle]) for load in model.loads[1:]]
        if (first := model.loads[0]).pickups is not None:
            limits.append((first.pickups[among], first.limit[vehicle]))
    most = min(MOST_LOAD_LEVELS, affordable)
    sums = [
        _by_sum(amounts, room + SLACK, most, among, len(times))
        for amounts, room in limits
        if room < np.inf
    ]
    stops = [levels.top / levels.rises[0, among].mean() for levels in sums]
    if by_time := _by_time(model, fleets, times, min(MOST_TIME_LEVELS, affordable // 3)):
        # Windows rule out far more than the horizon alone does.
        favour = 3 if model.clock.has_windows else 1
        if by_time.top / np.median(by_time.rises[among, among].min(axis=0)) <= favour * min(stops):
            return by_time
    return sums[np.argmin(stops)]


def _by_sum(amounts: Floats, room: float, most: int, among: slice, size: int) -> Levels:
    unit, rises = level_unit(amounts, room, most), np.ones((1, size), np.int32)
    units = np.floor(amounts / unit + 1e-9)
    # An amount below one unit takes a level all the same, and is given one.
    top = int(room / unit + 1e-5) + int((units == 0).sum())
    rises[0, among] = units.clip(1, NEVER)
    return Levels(False, top, rises, np.array([[0], [top]], np.int32).repeat(size, axis=1))


def _by_time(model: Model, fleets: np.ndarray, times: Floats, most: int) -> Levels | None:
    clock, depots = model.clock, len(fleets)
    among, others = slice(depots, model.customers.stop), slice(depots, len(times))
    ends = fleets["latest" if clock.has_windows else "longest"]
    last = np.r_[ends, np.minimum(clock.closes[others], ends.max())] + SLACK
    earliest, origin = np.r_[fleets["earliest"], clock.opens[others]], fleets["earliest"].min()
    span = last[among].max() - origin
    if not 0 < span < np.inf or len(model.customers) < 2:
        return None
    times = times.copy()
    if not fleets["returns"][0]:
        times[among, :depots] = 0.0
    times[among] += clock.dwell[among, None]
    np.fill_diagonal(times, np.inf)
    unit = level_unit(times[np.isfinite(times)], span, most)
    rises = np.floor(times / unit + 1e-9).clip(0, NEVER)
    if rises[among, among].min() < 1:
        return None
    # The first leg may take no time, so the depots' levels are put one lower.
    rises[:depots] += 1
    opens = np.floor((earliest - origin) / unit + 1e-9).clip(0, NEVER) + 1
    opens[:depots] -= 1
    closes = np.floor((last - origin) / unit + 1e-5).clip(-1, NEVER // 2) + 1
    window = np.array([opens, closes], np.int32)
    return Levels(True, int(closes[among].max()), rises.astype(np.int32), window, origin, unit)


def level_unit(amounts: Floats, span: float, most: int) -> float:
    """A unit of which `span` holds at most `most`; one that divides all `amounts`, if any does."""
    thousandths = amounts.clip(0, 1e12) * 1000
    if np.abs(thousandths - thousandths.round()).max(initial=0.0) < 1e-6:
        divisor = float(np.gcd.reduce(thousandths.round().astype(np.int64))) / 1000
        if divisor * (most + 1) > span:
            return divisor
    return float(span / most)

"""What a route may do between two of its customers or ends: call at stations, and reload."""

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import NONE
from lrpdsl.ir import Model
from lrpdsl.problem import Floats, Integers


def reloads_away(model: Model, depot: int) -> list[int]:
    """Where a route from the depot may reload, other than there."""
    hosts = model.depots if model.reload.any_depot else ()
    return [*(host for host in hosts if host != depot), *model.facilities]


def detour_counts(model: Model) -> tuple[int, int]:
    """How many detours may begin a route, and how many may join two customers."""
    calls = 1 + len(model.stations)
    return calls, calls + (model.reload.depot + len(reloads_away(model, 0))) * calls**2


def detours(model: Model, depot: int, returns: bool) -> Integers:
    """The direct arc, the stations, the reloads, and last the ways to end a route."""
    calls, reload, away = [NONE, *model.stations], model.reload, reloads_away(model, depot)
    last_calls = calls if returns else [NONE]

    def by_way_of(places: list[int], after: list[int]) -> list[tuple[int, int, int]]:
        return [(one, place, other) for place in places for one in calls for other in after]

    table = [(call, NONE, NONE) for call in calls]
    table += by_way_of([depot] * reload.depot + away, calls)
    table += [(call, NONE, NONE) for call in last_calls if reload.depot or not reload.unloading]
    return np.array(table + by_way_of(away * reload.unloading, last_calls), np.int64)


def quickest_times(model: Model, legs: Floats, pace: float) -> Floats:
    """The least time from each node to each other, by any detour."""
    times = legs[:, :, 0] * pace if pace else legs[:, :, 1].copy()
    for places in model.stations, [*model.depots] * model.reload.depot + [*model.facilities]:
        direct = times.copy()
        for place in places:
            by_way_of = direct[:, place, None] + model.clock.dwell[place] + direct[place]
            np.minimum(times, by_way_of, out=times)
    return times

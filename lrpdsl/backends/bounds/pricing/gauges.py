"""The two resources that a path can carry: time within windows, or any limited sum."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels.records import LATE, OVERLOADED, SLACK, TOO_SLOW
from lrpdsl.backends.bounds.pricing.resources import OnBoard
from lrpdsl.backends.bounds.pricing.sums import RouteSums
from lrpdsl.backends.bounds.pricing.tables import KernelTables
from lrpdsl.problem import Floats


class Gauge(NamedTuple):
    steps: Floats  # by arc
    limits: Floats  # by node, the least and the most
    total: float  # the most that the two parts of a route may have together


class Gauges:
    """Each is known by its fault. A sum takes half of a stop on the way in, and half on leaving."""

    def __init__(self, tables: KernelTables, sums: RouteSums, own_legs: list[Floats]) -> None:
        self._tables, self._sums, self._legs = tables, sums, own_legs
        model, clock, faults = tables.model, tables.model.clock, tables.fleets["faults"][0]
        self._resources = {
            int(faults[slot]): each
            for slot, each in tables.by_slot.items()
            if each.is_plain_limit
            or (faults[slot] & tables.trip_faults and not isinstance(each, OnBoard))
        }
        is_even = not tables.fleets["break_time"].any() and clock.gaps is None
        is_free = not (clock.surcharge.charged.any() or clock.longest_rides is not None)
        timing = (
            LATE * (not clock.lateness.charged.any()) if clock.has_windows else TOO_SLOW * is_free
        )
        kinds = timing * is_even, OVERLOADED, *self._resources
        self._kinds = [] if model.reload or model.stations else [*filter(None, kinds)]

    def carried(self, enforced: int) -> tuple[int, int]:
        """The faults that the two gauges rule out, or 0. Only the first can have windows."""
        faults = [fault for fault in self._kinds if fault & enforced]
        first, second, *_ = *faults, 0, 0
        return (first, second) if second or first == LATE else (0, first)

    def of(self, fault: int, number: int, *, is_backward: bool) -> Gauge:
        """For that fleet. Backwards, a time counts negative."""
        fleet, places = self._tables.fleets[number], self._tables.places[number]
        if not fault:
            return Gauge(np.zeros((len(places),) * 2), np.zeros((len(places), 2)), 0.0)
        legs, stops, total = self._amounts(fault, number)
        stops = np.where(np.arange(len(places)) >= fleet["first"], stops, 0.0)
        if not fleet["returns"]:
            legs[:, : fleet["first"]] = 0.0
        if fault == LATE:
            steps, limits = legs + stops[:, None], np.c_[places["opens"], places["closes"] + SLACK]
            limits[fleet["depot"]] = fleet["earliest"], fleet["latest"] + SLACK
            limits = -limits[:, ::-1] if is_backward else limits
        else:
            steps, total = legs + (stops[:, None] + stops) / 2, total + SLACK
            limits = np.c_[np.zeros(len(stops)), total - stops / 2]
        return Gauge(steps.T if is_backward else steps, limits, total)

    def _amounts(self, fault: int, number: int) -> tuple[Floats, Floats, float]:
        """What each leg and each stop adds, and the limit."""
        fleet, places = self._tables.fleets[number], self._tables.places[number]
        legs, kind = self._legs[number % len(self._legs)], self._tables.kinds[number]
        if fault == OVERLOADED:
            return np.zeros(legs.shape[:2]), places["demand"], fleet["capacity"]
        if fault in (LATE, TOO_SLOW):
            times = legs[:, :, 0] * fleet["pace"] if fleet["pace"] else legs[:, :, 1].copy()
            return times, places["dwell"], 0.0 if fault == LATE else fleet["longest"]
        resource, nodes = self._resources[fault], np.arange(len(places))
        (track,) = resource.tracks
        limit = min(resource.limit[kind], track.stops["limit"][kind].max()) - track.start[kind]
        on_legs = self._sums.on_legs(track, kind, nodes[:, None], nodes)
        return on_legs, track.stops["adds"][kind, nodes], limit

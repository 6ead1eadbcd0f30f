"""What the shape of a model says of how to price it."""

import numpy as np

from lrpdsl.backends.bounds.pricing.gauges import Gauges
from lrpdsl.backends.bounds.pricing.kernels.records import LATE, TOO_SLOW
from lrpdsl.backends.bounds.pricing.sums import RouteSums
from lrpdsl.backends.bounds.pricing.tables import KernelTables
from lrpdsl.problem import Floats


def likely_faults(tables: KernelTables, gauges: Gauges) -> int:
    """What to enforce from the start; the rest waits until the master's routes break it."""
    model, clock = tables.model, tables.model.clock
    paid = bool(tables.fleets["waiting_cost"].any() or clock.surcharge.charged.any())
    untimed = not tables.fleets["timed"].all()
    others = tables.by_slot or clock.departures_matter or model.reload or model.stations
    is_free = gauges.carried(LATE)[0] and not others
    late = clock.has_windows and bool(is_free or paid or untimed or clock.lateness.charged.any())
    return LATE * late | TOO_SLOW * paid | tables.priced_faults


def is_reversible(sums: RouteSums, ways: Floats) -> bool:
    """Whether a route and its reverse are alike to every row, cost and limit."""
    model = sums.model
    tracks = [*sums.tracks, *(track for each in model.resources for track in each.tracks)]
    timed = model.clock.has_windows or model.clock.longest_rides is not None
    return bool(
        not (timed or model.reload or model.stations)
        and model.vehicles.returns.all()
        and model.loads[0].pickups is None
        and all(track.is_reversible for track in tracks)
        and np.array_equal(ways, ways.swapaxes(1, 2))
    )

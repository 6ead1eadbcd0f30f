"""A row on the routes' time, for where pricing sees too little of it."""

import numpy as np
from attrs import evolve

from lrpdsl.backends.bounds.distances import least_paces
from lrpdsl.ir import Model, PlanRow, Track
from lrpdsl.problem import Floats


def longest_days(model: Model) -> Floats:
    """By type, a duration that no route exceeds."""
    clock = model.clock
    closes = np.where(model.vehicles.returns, clock.closes[model.depots, None], np.inf)
    opens = np.maximum(clock.opens[model.depots, None], clock.shift_opens)
    spans = (np.minimum(closes, clock.shift_closes) - opens).max(axis=0).clip(0, clock.longest)
    return np.asarray(spans + 2 * clock.tolerance)


def with_workload(model: Model) -> Model:
    """All driving and dwelling fits the routes' hours. Levels count no time for a reload."""
    if not (model.reload and np.isfinite(spans := longest_days(model)).all()):
        return model
    rooms = model.by_kind(spans)
    track = evolve(Track.adding(len(rooms), model.node_count, stop=model.clock.dwell), start=-rooms)
    track.legs["per_distance"][:, 0, 0] = model.by_kind(least_paces(model))
    return evolve(model, rows=(*model.rows, PlanRow("workload", upper=0.0, driven=track)))

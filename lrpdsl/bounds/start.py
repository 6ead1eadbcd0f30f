"""The first routes and the first duals."""

import numpy as np

from lrpdsl.bounds.context import Context
from lrpdsl.bounds.master import Snapshot
from lrpdsl.problem import NodeRoute


def first_snapshot(context: Context) -> Snapshot:
    """A route for each customer alone, and a guess at what serving each one costs."""
    skeleton, network, facts = context.skeleton, context.network, context.network.facts
    customers, depots = network.customers, len(facts.room)
    trips = network.distances[:depots, customers] + network.distances[customers, :depots].T
    trips[~facts.may_open] = np.inf
    vehicle = int(facts.payload.argmax())
    routes = [
        NodeRoute(depot, vehicle, (customer,))
        for depot, customer in zip(trips.argmin(axis=0).tolist(), customers, strict=True)
        if np.isfinite(trips[depot, customer - depots])
    ]
    rows = [*skeleton.rows, *skeleton.first_rows]
    center = np.zeros(len(rows))
    arrivals = network.distances[:, customers].min(axis=0)
    lengths = 0.5 * arrivals + 0.5 * trips.min(axis=0) * facts.demand / facts.payload.max()
    rate = network.jobs["distance_cost"].min()
    center[len(skeleton.rows) :][: len(customers)] = rate * np.nan_to_num(lengths, posinf=0.0)
    return Snapshot(rows, routes, center)

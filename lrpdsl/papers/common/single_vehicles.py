"""The vehicles of a formulation that gives each its own arcs."""

import numpy as np

from lrpdsl.ir import Facts, Model


def single_vehicles(model: Model, *, by_depot: bool = False) -> list[tuple[int, int | None, int]]:
    """Each one's type, its depot if it belongs to one, and its number among its like."""
    depots = np.flatnonzero(Facts(model).usable_depots).tolist() if by_depot else [None]
    fleet = []
    for vehicle, count in enumerate(model.fleet_counts.tolist()):
        for depot in depots:
            at_depot = count if depot is None else model.sites.most_routes[depot]
            most = int(min(count, at_depot, len(model.customers)))
            fleet += [(vehicle, depot, number) for number in range(most)]
    return fleet

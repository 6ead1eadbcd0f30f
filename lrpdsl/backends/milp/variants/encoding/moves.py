"""The steps that routes are made of, each of which is one binary variable of the MILP."""

import numpy as np
from attrs import astuple, frozen
from numpy.typing import ArrayLike, NDArray

from lrpdsl.backends.milp.variants.counting import usable_depots, usable_vehicles
from lrpdsl.problem import TOLERANCE, Floats, Integers, Problem

DIRECT = -1
Mask = NDArray[np.bool_]


@frozen(eq=False)
class Moves:
    """A move takes a vehicle from a depot or customer to the next customer, or home.

    A reload is part of the move between two customers, so a place can be visited any number
    of times with no copies of it.
    """

    vehicle: Integers
    origin: Integers
    end: Integers
    via: Integers  # where it reloads, or DIRECT
    distance: Floats
    time: Floats  # from the start of service at the origin to the arrival at the end
    is_driven: Mask  # not so the way home of a vehicle that does not return

    def __len__(self) -> int:
        return len(self.vehicle)

    def only(self, kept: Mask) -> "Moves":
        return Moves(*(column[kept] for column in astuple(self, recurse=False)))


def reload_places(problem: Problem) -> list[int]:
    depots = np.flatnonzero(usable_depots(problem)).tolist() if problem.reload.depot else []
    return [*depots, *(problem.facility_nodes if problem.reload.facilities else ())]


def _ways_home(problem: Problem) -> list[int]:
    reload = problem.reload
    if not reload.unloading:
        return [DIRECT]
    return [DIRECT] * reload.depot + [*problem.facility_nodes] * reload.facilities


def count_moves(problem: Problem) -> int:
    """How many moves there are before any is ruled out."""
    customers, depots = len(problem.customers), int(usable_depots(problem).sum())
    between = customers * (customers - 1) * (1 + len(reload_places(problem)))
    out_and_home = customers * depots * (1 + len(_ways_home(problem)))
    return int(usable_vehicles(problem).sum()) * (between + out_and_home)


def all_moves(problem: Problem) -> Moves:
    """Every move that takes no forbidden arc."""
    vehicles = np.flatnonzero(usable_vehicles(problem))
    depots, customers = np.flatnonzero(usable_depots(problem)), np.array(problem.customer_nodes)
    kinds = [
        _product(vehicles, depots, customers, [DIRECT]),
        _product(vehicles, customers, customers, [DIRECT, *reload_places(problem)]),
        _product(vehicles, customers, depots, _ways_home(problem)),
    ]
    columns = np.concatenate(kinds, axis=1)
    vehicle, origin, end, via = columns[:, columns[1] != columns[2]]
    reloads, travel, nodes = via != DIRECT, problem.travel, problem.nodes
    first_end = np.where(reloads, via, end)
    distance, drive = (
        travel.distances(origin, first_end) + 0.0,
        travel.times(origin, first_end) + 0.0,
    )
    distance[reloads] += travel.distances(via[reloads], end[reloads])
    drive[reloads] += travel.times(via[reloads], end[reloads])
    is_driven = problem.vehicles.returns[vehicle] | ~nodes.is_depot[end]
    distance[~is_driven] = drive[~is_driven] = 0.0
    speed = problem.vehicles.speed[vehicle]
    own = np.isfinite(speed + drive)
    drive[own] = distance[own] / speed[own]
    time = nodes.service[origin] + drive + nodes.reload_time[via] * reloads
    moves = Moves(vehicle, origin, end, via, distance, time, is_driven)
    return moves.only(np.isfinite(distance + time))


def fitting(moves: Moves, by_node: Floats, by_vehicle: Floats) -> Mask:
    """The moves whose two orders fit the vehicle: together, unless it reloads between them."""
    here, there = by_node[moves.origin], by_node[moves.end]
    load = np.where(moves.via == DIRECT, here + there, np.maximum(here, there))
    return np.asarray(load <= by_vehicle[moves.vehicle] + TOLERANCE)


def _product(*choices: ArrayLike) -> Integers:
    grids = np.meshgrid(*(np.asarray(each, np.int64) for each in choices), indexing="ij")
    return np.array([grid.ravel() for grid in grids])


def grace(*amounts: ArrayLike) -> float:
    """What to add to a limit on sums of `amounts`, for the language's tolerance.

    Sums of round numbers cannot fall within the tolerance of a limit, and round coefficients
    give the solver stronger cuts.
    """
    millionths = np.concatenate([np.ravel(each) for each in amounts]) * 1e6
    millionths = millionths[np.isfinite(millionths)]
    is_round = (np.abs(millionths - np.round(millionths)) < 1e-4).all()
    return 0.0 if is_round else 0.95 * TOLERANCE


def load_grace(problem: Problem) -> float:
    trucks = [getattr(problem.supply, "capacity", 0.0)]
    nodes = problem.nodes
    return grace(nodes.demand, nodes.capacity, nodes.min_load, problem.vehicles.capacity, trucks)

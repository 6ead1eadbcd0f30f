"""The steps that routes are made of, each of which is one binary variable of the MILP."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from attrs import astuple, evolve, frozen

from lrpdsl.backends.milp.moves.shares import first_visits, least_shares
from lrpdsl.ir import Facts, Load, Mask, Model
from lrpdsl.problem import TOLERANCE, Floats, Integers

NOWHERE = -1


@frozen(eq=False)
class Moves:
    """A move takes a vehicle from a depot or customer to the next customer, or home.

    Reloads and calls at stations are part of the move, so a place can be visited any number of
    times with no copies of it.
    """

    kind: Integers  # of route
    vehicle: Integers
    places: Integers  # origin, station, reload, station, end; the middle three may be NOWHERE
    departs: Mask
    homeward: Mask
    time: Floats  # from the start of service at the origin to the arrival at the end
    cost: Floats  # of driving and of its stops
    # These two have no columns without breaks; see `breaks.py`.
    resting: Floats  # by leg, the part of `time` that is breaks
    stint: Floats  # its least and most at the origin, and what the move adds to it

    def __len__(self) -> int:
        return len(self.kind)

    def only(self, kept: Mask | Integers) -> "Moves":
        return Moves(*(column[kept] for column in astuple(self, recurse=False)))

    @property
    def origin(self) -> Integers:
        return self.places[:, 0]

    @property
    def via(self) -> Integers:
        return self.places[:, 2]

    @property
    def end(self) -> Integers:
        return self.places[:, 4]


class Legs(NamedTuple):
    """One leg of each of some moves."""

    moves: Integers
    origin: Integers
    end: Integers
    distance: Floats
    time: Floats  # of driving
    stops: Mask  # whether it ends at a stop, not at the route's end


def legs(model: Model, moves: Moves) -> Iterator[Legs]:
    """In the order of driving. A vehicle that does not return has none on its way home."""
    here, driven = moves.origin.copy(), model.vehicles.returns[moves.vehicle] | ~moves.homeward
    for position in range(1, 5):
        rows = np.flatnonzero(driven & (moves.places[:, position] != NOWHERE))
        origin, end = here[rows], moves.places[rows, position]
        distance, time = model.travel.arcs(moves.vehicle[rows], origin, end)
        speed = model.vehicles.speed[moves.vehicle[rows]]
        time = np.divide(distance, speed, out=time + 0.0, where=np.isfinite(speed + time))
        yield Legs(rows, origin, end, distance, time, ~moves.homeward[rows] | (position < 4))
        here[rows] = end


def _shapes(facts: Facts) -> Iterator[tuple[Sequence[int], ...]]:
    """The choices for the kind and the five places, in each shape of move."""
    model, reload, none = facts.model, facts.model.reload, [NOWHERE]
    customers, calls = model.customers, [NOWHERE, *model.stations]
    hosts = np.flatnonzero(facts.loading_depots & reload.any_depot).tolist()
    for kind in np.unique(model.kinds).tolist():
        vehicle = kind % len(model.vehicles)
        based = facts.usable_depots & model.filter.bases[vehicle] & facts.usable_vehicles[vehicle]
        depots = np.flatnonzero(based & (model.kinds[:, vehicle] == kind)).tolist()
        allowed = model.filter.vehicles[:, vehicle] & model.filter.depots[:, depots].any(axis=1)
        own = (np.flatnonzero(allowed) + customers.start).tolist()
        yield [kind], depots, calls, none, none, own
        yield [kind], own, calls, none, none, own
        yield [kind], own, calls, [*(hosts or depots * reload.depot), *model.facilities], calls, own
        if reload.depot or not reload.unloading:
            yield (
                [kind],
                own,
                calls if model.vehicles.returns[vehicle] else none,
                none,
                none,
                depots,
            )
        if reload.unloading:
            yield [kind], own, calls, [*hosts, *model.facilities], calls, depots


def count_moves(facts: Facts) -> int:
    """About how many moves there are before any is ruled out."""
    return sum(math.prod(map(len, shape)) for shape in _shapes(facts))


def all_moves(facts: Facts) -> Moves:
    """Every move that takes no forbidden arc, and whose two orders fit the vehicle."""
    model = facts.model
    table = np.concatenate([_product(shape) for shape in _shapes(facts)])
    origin, via, end, firsts = *table[:, 1::2].T, first_visits(model)
    # Two visits of one order need a reload between them.
    is_twice = np.where(via == NOWHERE, firsts[origin] == firsts[end], origin == end)
    table = table[~is_twice & (via != end)]
    kind, places, is_depot = table[:, 0], table[:, 1:], model.among(model.depots)
    vehicle, (origin, _, via, _, end) = kind % len(model.vehicles), places.T
    distance, time, cost = np.zeros((3, len(kind)))
    ends, unused = (is_depot[origin], is_depot[end]), np.zeros((2, len(kind), 0))
    moves = Moves(kind, vehicle, places, *ends, time, cost, unused[0], unused[1])
    time += model.clock.dwell[origin] * ~moves.departs
    for leg in legs(model, moves):
        distance[leg.moves] += leg.distance
        time[leg.moves] += leg.time + model.clock.dwell[leg.end] * (leg.end != end[leg.moves])
        cost[leg.moves] += model.places.visit_cost[leg.end]
    kept = np.isfinite(distance + time)
    for load in model.loads:
        kept &= _least_on_board(model, moves, load) <= load.limit[vehicle] + TOLERANCE
    driving = model.vehicles.distance_cost[vehicle] * np.where(kept, distance, 0.0)
    return evolve(moves, cost=cost + driving).only(kept)


def _least_on_board(model: Model, moves: Moves, load: Load) -> Floats:
    """By move, what its two visits alone put on board at the fullest."""
    shares = least_shares(model)
    left = load.amounts * shares
    back = left if load.pickups is None else load.pickups * shares
    pairs = [(left, left)] if load.pickups is None else [(left, left), (back, left), (back, back)]
    most = np.zeros(len(moves))
    for first, second in pairs:
        here, there = first[moves.origin], second[moves.end]
        together = np.where(moves.via == NOWHERE, here + there, np.maximum(here, there))
        most = np.maximum(most, together)
    return most


def _product(choices: Sequence[Sequence[int]]) -> Integers:
    grids = np.meshgrid(*(np.asarray(each, np.int64) for each in choices), indexing="ij")
    return np.stack([grid.ravel() for grid in grids], axis=1)

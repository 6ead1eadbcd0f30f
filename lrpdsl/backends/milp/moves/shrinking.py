"""Smaller numbers for an order or a pause that dwarfs the rest. The same plans are valid.

A solver's tolerances are absolute, so it cannot tell 1e9 + 1 from 1e9 in a row.
"""

import math
from collections.abc import Callable

import numpy as np
from attrs import evolve
from numpy.typing import ArrayLike

from lrpdsl.backends.milp.moves.shares import shared_visits
from lrpdsl.backends.milp.moves.timing import longest_span, moments
from lrpdsl.ir import Load, Model
from lrpdsl.passes.shifting import most_work
from lrpdsl.problem import DirectSupply, Floats, ShuttledSupply

DWARFED = 1024  # times as large as all that is smaller


def shrink_orders(model: Model) -> Model:
    first, sites, supply = model.loads[0], model.sites, model.supply
    if shared_visits(model):  # a part of an order may have any size
        return model
    further = (_shrunk(load, _smaller_orders(load.amounts)) for load in model.loads[1:])
    model = evolve(model, loads=(first, *further))
    # The true orders would have to be followed through these.
    by_rows = any(row.loads for row in model.rows)
    by_trips = (model.facilities or model.reload.any_depot) and sites.unit_cost.any()
    collects = first.pickups is not None
    if by_rows or by_trips or collects or isinstance(supply, DirectSupply | ShuttledSupply):
        return model
    smaller = _smaller_orders(first.amounts)
    return evolve(
        model,
        loads=(_shrunk(first, smaller), *model.loads[1:]),
        sites=evolve(sites, capacity=smaller(sites.capacity), least_load=smaller(sites.least_load)),
        places=evolve(model.places, stock=smaller(model.places.stock)),
        supply=supply and evolve(supply, capacity=float(smaller(supply.capacity))),
    )


def _shrunk(load: Load, smaller: Callable[[ArrayLike], Floats]) -> Load:
    return evolve(load, amounts=smaller(load.amounts), limit=smaller(load.limit))


def _smaller_orders(amounts: Floats) -> Callable[[ArrayLike], Floats]:
    """A map that keeps every sum of the amounts on its side of any limit.

    If the large ones are multiples of one unit, a sum is some units and a rest, which is at most
    all the small ones. So any unit that is above that rest serves as well.
    """
    sizes = np.sort(amounts[amounts > 0])
    below = np.ceil(np.cumsum(sizes)[:-1]) + 1
    for gap in np.flatnonzero(sizes[1:] > DWARFED * below).tolist():
        large, rest = sizes[gap + 1 :], below[gap]
        are_whole = (large % 1 == 0).all()
        unit = math.gcd(*map(int, large)) if are_whole else large[0] * (large[0] == large[-1])
        if unit > DWARFED * rest:
            break
    else:
        return np.asarray

    @np.errstate(invalid="ignore")
    def smaller(numbers: ArrayLike) -> Floats:
        # One that falls just short of a whole unit stays as near to it.
        units = np.floor(np.add(numbers, 1) / unit)
        shrunk = units * 2 * (rest + 1) + np.minimum(numbers - units * unit, rest)
        return np.where(np.isinf(numbers), math.inf, shrunk)

    return smaller


def shrink_pauses(model: Model) -> Model:
    """Shorten each stretch in which nothing opens or closes, as far as nothing can tell."""
    clock = model.clock
    if not clock.has_windows or (span := longest_span(clock)) == math.inf:
        return model
    marks, enough = moments(clock), math.ceil(2 * (most_work(model) + span)) + 1
    pauses = np.diff(marks, prepend=marks[0])
    dropped = np.cumsum(np.where(pauses > 4 * enough, np.floor(pauses) - enough, 0.0))

    def earlier(times: Floats) -> Floats:
        shifts = dropped - dropped[marks.searchsorted(0.0)]
        return np.asarray(times - shifts[marks.searchsorted(times).clip(max=len(marks) - 1)])

    names = "opens", "closes", "shift_opens", "shift_closes"
    return model.amend(
        "clock",
        lateness=evolve(clock.lateness, thresholds=earlier(clock.lateness.thresholds)),
        gaps=None if clock.gaps is None else earlier(clock.gaps),
        **{name: earlier(getattr(clock, name)) for name in names},
    )

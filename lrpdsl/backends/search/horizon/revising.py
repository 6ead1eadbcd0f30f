"""Changing one shared decision at a time, and then improving the routes under the best terms."""

import math
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np
from attrs import evolve

from lrpdsl.backends.search.depot_sets import DepotSet, DepotSets
from lrpdsl.backends.search.horizon.networks import around, enough, standing
from lrpdsl.backends.search.horizon.terms import Terms
from lrpdsl.backends.search.horizon.workshop import Draft, Workshop

TRIAL_HEAT, POLISH_HEAT = (0.3, 0.03), (0.6, 0.02)
TRIAL_EFFORT = 30  # iterations for each customer
FEWEST_TRIALS = 12
TRIED_SHARE = 0.15  # of the neighbouring sets, those with the best estimates
RIVALS = 8
SMALL = 60  # visits in all, up to which estimates are rough, and a trial can start afresh
PATIENCE = 4  # fruitless runs before one starts from nothing
STEPS = 8  # in a long run, after each of which the plan can be handed in


def revise(shop: Workshop, sets: DepotSets, start: Draft) -> Draft:
    budget, sharing, small = shop.budget, shop.sharing, shop.size <= SMALL
    networks, present = _Networks(sets, small), start
    changes: list[Callable[[Workshop, Draft], Terms]] = [networks.next] * sets.has_choice
    changes += [_other_fleet] * 2 * bool(sharing.owned.any())
    changes += [_other_places] * bool(sharing.horizon.place_cost.any())
    length = min(TRIAL_EFFORT * shop.size, budget.iterations_left() // FEWEST_TRIALS) + 1
    fruitless = 0
    while changes and present.terms.depots and budget.iterations_left():
        terms, origin = changes[shop.random.integers(len(changes))](shop, present), present
        if small and shop.random.random() < 1 / PATIENCE:
            origin = shop.build(terms.depots)
        trial = shop.attempt(origin, terms, length, TRIAL_HEAT, local=not small)
        if np.isnan(terms.fleet).any() and sharing.owned.any():
            trial = _thinned(shop, trial, present, length)
        fruitless = 0 if trial.standing < present.standing else fruitless + 1
        if trial.standing <= present.standing:
            present = trial
        elif small and fruitless % (3 * PATIENCE) == 0:
            # A worse plan may lie one change from a better one.
            present = trial if shop.random.random() < 0.5 else shop.best or trial
    return shop.best or present


def polish(shop: Workshop, start: Draft) -> Draft:
    """Long runs, in which customers change their patterns and depots."""
    budget, present, fruitless = shop.budget, start, 0
    useful = enough(shop) * min(len(shop.days), 4)
    while present.terms.depots and (left := budget.iterations_left()):
        runs, record = max(1, round(left / useful)), shop.best
        end = budget.iterations + left // runs
        hot, cold = POLISH_HEAT[0] * (1 + fruitless % PATIENCE), POLISH_HEAT[1]
        heats, terms = np.geomspace(hot, cold, STEPS + 1), present.terms
        for step in range(STEPS):
            left = end - budget.iterations if runs > 1 else budget.iterations_left()
            length = math.ceil(left / (STEPS - step))
            present = shop.attempt(
                present, terms, length, (heats[step], heats[step + 1]), last=True
            )
        fruitless = fruitless + 1 if shop.best is record else 0
        present = shop.best or present
        if fruitless % PATIENCE == PATIENCE - 1 and budget.iterations_left():
            present = evolve(shop.build(present.terms.depots), terms=present.terms)
    return shop.best or present


class _Networks:
    """Neighbouring sets of depots, the most promising first. Earlier tries count against one."""

    def __init__(self, sets: DepotSets, small: bool) -> None:
        self._sets, self._share = sets, 1.0 if small else TRIED_SHARE
        # A small study can afford to try again the good sets that are not neighbours.
        self._rivals = sets.best(RIVALS, 0, lambda: True) if small and sets.has_choice else []
        self._tries, self._waiting = Counter[DepotSet](), iter(list[DepotSet]())

    def next(self, shop: Workshop, present: Draft) -> Terms:
        depots = present.terms.depots
        for _ in range(2):
            for change in self._waiting:
                if self._sets.allows(depots ^ change):
                    self._tries[change] += 1
                    return _moved(present.terms, depots ^ change, shop.random.random() < 0.5)
            self._waiting = self._changes(present)
        return present.terms

    def _changes(self, present: Draft) -> Iterator[DepotSet]:
        depots = present.terms.depots
        others = dict.fromkeys([*self._rivals, *around(self._sets, [present])])
        changes = [each ^ depots for each in others if each != depots]
        count = math.ceil(self._share * len(changes))
        ranks = {each: rank + count * self._tries[each] / 2 for rank, each in enumerate(changes)}
        return iter(sorted(changes, key=ranks.__getitem__)[:count])


def _moved(terms: Terms, depots: DepotSet, with_fleet: bool) -> Terms:
    """A depot that takes the place of another may take over its vehicles."""
    closed, opened = sorted(terms.depots - depots), sorted(depots - terms.depots)
    if not (with_fleet and len(closed) == len(opened)):
        return terms.at(depots)
    fleet = terms.fleet.copy()
    fleet[opened], fleet[closed] = fleet[closed], 0
    return evolve(terms, depots=depots, fleet=fleet)


def _thinned(shop: Workshop, trial: Draft, rival: Draft, length: int) -> Draft:
    """While it is within a vehicle or two of its rival, try to own fewer."""
    dearest = shop.sharing.horizon.owning_cost.max()
    for _ in range(len(trial.terms.depots)):
        if not 0 <= trial.standing - rival.standing < 2 * dearest:
            break
        fewer = evolve(trial.terms, fleet=_one_fewer(shop, trial))
        trial = min(trial, shop.attempt(trial, fewer, length // 2, TRIAL_HEAT), key=standing)
    return trial


def _one_fewer(shop: Workshop, draft: Draft) -> np.ndarray:
    """The fewer days need a vehicle, the likelier it is the one to go."""
    fleet = draft.terms.fleet.copy()
    needing = np.sum([usage.sent == fleet for usage in draft.usages], axis=0)
    odds = (shop.sharing.owned * (fleet > 0) / needing).ravel()
    if odds.any():
        fleet.flat[shop.random.choice(len(odds), p=odds / odds.sum())] -= 1
    return fleet


def _other_fleet(shop: Workshop, present: Draft) -> Terms:
    """One vehicle fewer, one more or both; or all open to question, perhaps but for one type."""
    terms, draw = present.terms, shop.random.random()
    if draw < 0.2:
        fleet, kinds = np.full(terms.fleet.shape, np.nan), terms.fleet.shape[1]
        if kinds > 1 and draw > 0.07:
            fleet[shop.random.choice(sorted(terms.depots)), shop.random.integers(kinds)] = 0
        return evolve(terms, fleet=fleet)
    fleet = _one_fewer(shop, present) if draw < 0.85 else terms.fleet.copy()
    if draw > 0.6:
        depot = shop.random.choice(sorted(terms.depots))
        fleet[depot, shop.random.choice(np.flatnonzero(shop.sharing.owned[depot]))] += 1
    return evolve(terms, fleet=fleet)


def _other_places(shop: Workshop, present: Draft) -> Terms:
    places, paid = present.terms.places.copy(), np.flatnonzero(shop.sharing.horizon.place_cost)
    places[shop.random.choice(paid, shop.random.integers(1, 3))] ^= True
    return evolve(present.terms, places=places)

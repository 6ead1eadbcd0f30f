"""The bound that shares prove: a location problem in which each visit costs its share."""

from collections.abc import Iterable, Sequence

import numpy as np

from lrpdsl.backends.bounds.choices import Choices
from lrpdsl.backends.bounds.quick.location import LocationRelaxation, short_lists
from lrpdsl.backends.bounds.study import Study
from lrpdsl.problem import Floats

TO_GAIN = 0.002


def prove(
    study: Study,
    choices: Choices,
    shares: Floats,
    start: Floats,
    constants: Sequence[float],
    steps: Iterable[int],
) -> float:
    """No plan's routes cost less than their visits' `shares`, by depot, and the `constants`.

    `start` has first multipliers for the location problem.
    """
    worth = start[: len(shares)]
    if study.fixed_territories:
        # A customer's visits come from one depot, so they may pool what they cost there.
        groups = study.territory_groups
        sums = np.zeros((groups.max() + 1, shares.shape[1]))
        np.add.at(sums, groups, shares - worth[:, None])
        shares = worth[:, None] + (sums / np.bincount(groups)[:, None])[groups]
    if np.isnan(shares).any() or not np.isfinite(start).all():
        return -np.inf
    listed, costs, beyond = short_lists(shares)
    beyond[choices.visits] = np.minimum(beyond, worth)[choices.visits]
    located = LocationRelaxation(study.days, listed, costs, beyond).bound(steps, start, TO_GAIN)
    terms = np.array([located, -choices.overpaid(worth), study.cost_if_all_closed, *constants])
    bound = terms.sum() - 1e-12 * (np.abs(terms).sum() + np.abs(worth).sum())
    return float(bound) if np.isfinite(bound) else -np.inf

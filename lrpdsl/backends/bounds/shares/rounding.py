"""Trips pay for a part of a vehicle, but a plan has a whole number of them."""

import math

from lrpdsl.backends.bounds.shares.annealing import Annealing
from lrpdsl.backends.bounds.shares.schedule import Schedule
from lrpdsl.backends.bounds.shares.trips import DayTrips
from lrpdsl.backends.bounds.study import Study
from lrpdsl.problem import Link

MOST_VISITS = 300  # beyond which one vehicle is worth less than the time
STEEPEST = 20.0


def rounded_bound(
    study: Study, days: list[DayTrips], link: Link, seconds: float, steps: int
) -> float:
    """The shares' bound, or for one day and type, the lesser with more and with fewer routes."""
    day, spare = days[0], link.remaining() - seconds
    rounds = (
        len(days) == len(day.limits) == 1 and day.pays_by_time and len(day.nodes) <= MOST_VISITS
    )
    annealing = Annealing(study, days, link, link.offer_bound)
    bound = annealing.run(Schedule(days, seconds / (3 if rounds else 1)), steps)
    if not (rounds and 0 < annealing.workdays < math.inf):
        return bound
    fewer, fraction = divmod(annealing.workdays, 1)
    cases = [(0.0, fewer + 1), (min(1 + 2 * (1 - fraction) / (fraction or 1), STEEPEST), fewer)]
    least = math.inf
    for number, case in enumerate(cases):
        own, left = [DayTrips(day.facts, study.owning_cost, *case)], link.remaining() - spare
        if left <= 0:
            return bound
        annealing = Annealing(study, own, link, lambda _: None)
        least = min(least, annealing.run(Schedule(own, left / (len(cases) - number)), steps))
        if least <= bound:
            return bound
    link.offer_bound(least)
    return least
